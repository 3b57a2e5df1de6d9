import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st

from pensionrisk.guarantee import Model, cushion, one_period, simulate


def sponsor(funded_ratio=0.8, cushion=0.2, **others):
    columns = {"liability": 1.0, "funded_ratio": funded_ratio, "cushion": cushion}
    return pd.DataFrame([columns | others])


@pytest.mark.parametrize("risk_neutral", [True, False])
@pytest.mark.parametrize(
    "model", [Model(), Model(correlation=-0.6, stock_share=1), Model(stock_share=0)]
)
def test_one_year_of_simulation_agrees_with_the_closed_form(model, risk_neutral):
    claims = simulate(sponsor(1.1), 1, model, paths=400_000, risk_neutral=risk_neutral).claims[
        "all"
    ]
    exact = one_period(1.1, 0.2, 1, model, risk_neutral=risk_neutral)
    assert claims.mean() == pytest.approx(exact, abs=4 * claims.sem())


@given(st.floats(0.2, 2), st.floats(0.5, 30))
def test_with_distress_certain_it_is_quantlibs_put(funded, years):
    put = ql.blackFormula(ql.Option.Put, 1.2, funded, 0.18 * years**0.5)
    assert one_period(funded, -100, years, Model(stock_share=1)) == pytest.approx(put, abs=1e-9)


def test_the_closed_form_broadcasts_and_has_its_limits():
    values = one_period([0, 0.8, 10], [[-100], [100]], 1, Model(stock_share=0))
    assert values == pytest.approx(np.array([[1.2, 0.4, 0], [0, 0, 0]]))


@pytest.mark.parametrize("chance", [0.024, 0.4])
def test_a_cushion_gives_the_chance_of_distress_that_it_was_made_for(chance):
    model = Model(stock_share=0, termination_jump=1)  # so that every claim is exactly 1
    run = simulate(sponsor(1, cushion(chance, 10)), 10, model, paths=200_000, risk_neutral=False)
    assert run.claims["all"].mean() == pytest.approx(chance, rel=0.1)  # as its docstring says


def test_a_safe_sponsor_pays_premiums_on_a_gap_that_closes_geometrically():
    model = Model(stock_share=0, catch_up=0.25, understatement=0.1, flat_premium=0.001)
    run = simulate(sponsor(0.5, 100), 3, model, paths=50).mean()
    assert run["net", "all"] == pytest.approx(-0.003 - 0.009 * 0.4 * (1 + 0.75 + 0.75**2))


def test_a_failed_sponsor_claims_once_and_groups_are_kept_apart():
    pair = pd.concat(
        [sponsor(0.8, -100, group="gone", liability=5), sponsor(0.8, 100, group="safe")]
    )
    run = simulate(pair, 10, Model(stock_share=0), paths=50).mean()
    assert list(run["claims"]) == pytest.approx([5 * 0.4, 0])


def test_policies_and_horizons_share_their_shocks():
    base = simulate(sponsor(), 5).claims["all"]
    assert (simulate(sponsor(), 6).claims["all"] >= base).all()
    capped = simulate(sponsor(), 5, replace(Model(), stock_share=0.5)).claims["all"]
    assert (base - capped).sem() < base.sem() / 3


def test_memory_does_not_grow_with_the_paths():
    def peak(paths):
        tracemalloc.start()
        simulate(many, 1, paths=paths)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    many = pd.concat([sponsor()] * 1179)
    assert peak(20_000) < 1.2 * peak(2_000) < 20e6


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: Model(stock_share=70), "stock_share"),
        (lambda: Model(correlation=1), "correlation"),
        (lambda: simulate(sponsor().drop(columns="cushion"), 1), "cushion"),
        (lambda: simulate(sponsor(np.nan), 1), "funded_ratio"),
        (lambda: simulate(sponsor(), 1, paths=75), "paths"),
        (lambda: cushion(2.4, 10), "default_probability"),
    ],
)
def test_bad_input_is_named(call, name):
    with pytest.raises(ValueError, match=name):
        call()
