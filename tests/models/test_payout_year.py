import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pensionrisk import barrier, containers
from pensionrisk.payout_year import Market, ThetaAboveOne, solve

pytestmark = pytest.mark.filterwarnings("ignore::pensionrisk.payout_year.ThetaAboveOne")


def walk(standard, buffer=1):
    start = np.log(buffer * standard.minimum_ratio)
    return start, *standard.market.portfolio(standard.weight), standard.years


def test_a_simulated_container_keeps_both_promises():
    paths = barrier.simulate(*walk(solve(10)), checks=5, paths=200_000)
    assert paths.touched.mean() == pytest.approx(0.7, abs=0.004)
    assert paths.final[paths.final < 1].mean() == pytest.approx(0.8, abs=0.002)


@given(st.floats(0.5, 80), st.floats(0.5, 0.99), st.floats(0.75, 0.995))
def test_the_recovery_standard_meets_its_conditions(years, attain, recovery):
    found = walk(solve(years, attain, recovery))
    assert barrier.hit_probability(*found) == pytest.approx(attain)
    assert barrier.recovery(*found) == pytest.approx(recovery)


@given(st.floats(5, 80), st.floats(0.5, 0.9), st.floats(0.05, 0.4))
def test_the_floor_standard_meets_its_conditions(years, attain, breach):
    standard = solve(years, attain, breach=breach, target_ratio=1.3)
    assert barrier.hit_probability(*walk(standard)) == pytest.approx(attain)
    assert barrier.hit_probability(*walk(standard, 1.3)) == pytest.approx(breach)


def test_with_both_limits_the_tighter_binds():
    assert solve(10, 0.7, 0.95, breach=0.4).weight == pytest.approx(solve(10, 0.7, 0.95).weight)


def test_it_says_when_theta_exceeds_one():
    with pytest.warns(ThetaAboveOne, match="θ = 1.09"):
        solve(5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"years": 1, "recovery": 0.1}, "no solution"),
        ({"years": 10, "market": Market(risky_return=0.05)}, "no solution"),
        ({"years": 0}, "years"),
        ({"years": 10, "attain": 70}, "attain"),
        ({"years": 10, "recovery": 1}, "recovery"),
        ({"years": 10, "breach": 0.2, "target_ratio": 1}, "target_ratio"),
    ],
)
def test_it_says_why_it_cannot_solve(arguments, message):
    with pytest.raises(ValueError, match=message):
        solve(**arguments)


def test_each_container_holds_its_benefit_discounted_at_its_own_rate():
    table = containers.requirements(pd.Series(100.0, [0, 10, 30]), recovery=[0.9, 0.8, 0.7])
    discounted = 100 * np.exp(-table.discount_rate * table.index)
    assert table.required.to_numpy() == pytest.approx(discounted.to_numpy())
    assert list(table.weight) == [0, solve(10).weight, solve(30, recovery=0.7).weight]


@given(st.lists(st.tuples(st.floats(0, 100), st.floats(0, 100)), min_size=1, max_size=20))
def test_ring_fencing_conserves_money_deepens_nothing_and_leaves_no_help_unused(pairs):
    assets, required = np.array(pairs).T
    after = containers.ring_fence(assets, required)
    assert after.sum() == pytest.approx(assets.sum())
    assert (after >= np.minimum(assets, required) - 1e-9).all()
    assert min((after - required).max(), (required - after).max()) < 1e-9


def test_by_default_no_container_borrows_and_calendar_years_are_refused():
    assert containers.requirements(pd.Series(1.0, [0.5, 1, 20, 90])).weight.max() < 1
    with pytest.raises(ValueError, match="years from today"):
        containers.requirements(pd.Series(1.0, [2030]))


def test_the_soonest_shortfall_is_filled_first():
    assert containers.ring_fence([8, 5, 14], [10, 10, 10]) == pytest.approx([10, 7, 10])
