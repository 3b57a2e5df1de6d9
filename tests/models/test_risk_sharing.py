import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st

from pensionrisk import options, risk_sharing

RETURNS = np.expm1(np.random.default_rng(0).normal(-0.005, 0.1, (10, 20_000)))  # risk-neutral


@given(st.floats(-0.05, 0.049), st.floats(0.05, 0.4), st.floats(1, 40))
def test_quantlib_prices_the_fair_collar_at_zero(floor, volatility, years):
    cap = options.fair_cap(floor, 0.05, volatility, years)
    low, high = np.exp((np.array([floor, cap]) - 0.05) * years)
    put = ql.blackFormula(ql.Option.Put, low, 1, volatility * years**0.5)
    assert ql.blackFormula(ql.Option.Call, high, 1, volatility * years**0.5) == pytest.approx(put)
    assert options.put(low, volatility, years) == pytest.approx(put)


def test_a_riskless_floor_has_a_riskless_cap_and_a_higher_one_has_none():
    assert options.fair_cap(0.05, 0.05, 0.2, 20) == pytest.approx(0.05)
    with pytest.raises(ValueError, match="floor"):
        options.fair_cap(0.06, 0.05, 0.2, 20)


def test_a_fund_on_target_indexes_in_full_and_a_ruined_one_never_does():
    outcome = risk_sharing.conditional_indexation([[0, -1], [0, 0]], 0.02)
    assert outcome.to_numpy() == pytest.approx(np.array([[1, 0], [1.02**-2, 1.02**-2]]))


def test_without_inflation_indexation_is_a_fixed_benefit():
    fixed = risk_sharing.minimum_plus_variable(RETURNS, 1, 1).to_numpy()
    assert np.allclose(risk_sharing.conditional_indexation(RETURNS, 0), fixed)


def test_with_no_maximum_the_benefit_is_worth_the_contribution_plus_the_top_ups():
    outcome = risk_sharing.minimum_plus_variable(RETURNS, 0.9, 1e9)
    net = outcome.benefit - outcome.top_ups
    assert net.mean() == pytest.approx(1, abs=4 * net.sem())
