import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st

from pensionrisk import merton

leverages, volatilities, horizons = st.floats(0.2, 5), st.floats(0.05, 0.6), st.floats(0.5, 50)


@given(leverages, volatilities, horizons)
def test_the_bond_is_a_safe_bond_less_quantlibs_put(d, sigma, years):
    put = ql.blackFormula(ql.Option.Put, 1, 1 / d, sigma * years**0.5)
    assert np.exp(-years * merton.risk_premium(d, sigma, years)) == pytest.approx(1 - put)
    chance = ql.blackFormulaCashItmProbability(ql.Option.Put, 1, 1 / d, sigma * years**0.5)
    assert merton.default_probability(d, sigma, years) == pytest.approx(chance, abs=1e-12)


def test_two_cells_of_mertons_own_table():
    premia = merton.risk_premium([1, 1.5], 0.03**0.5, 2)  # Merton (1974), Table I
    assert premia == pytest.approx([0.0513, 0.2058], abs=5e-5)


def test_without_volatility_only_insolvency_is_priced():
    assert merton.risk_premium([0.5, 1, 2], 0, 10) == pytest.approx([0, 0, np.log(2) / 10])
    assert list(merton.default_probability([0.5, 1, 2], 0, 10)) == [0, 0, 1]


@pytest.mark.parametrize("sigma", [1e-300, 0.2, 3])
def test_extreme_leverage_does_not_overflow(sigma):
    premia = merton.risk_premium([1e-308, 1e308], sigma, 30)
    assert premia == pytest.approx([0, np.log(1e308) / 30])


@given(st.floats(0.7, 1.4), st.floats(0.1, 0.5), st.floats(5, 40))
def test_the_inverses_recover_the_borrower(d, sigma, years):
    premium = merton.risk_premium(d, sigma, years)
    assert merton.implied_volatility(premium, d, years) == pytest.approx(sigma)
    chance = merton.default_probability(d, sigma, years)
    assert merton.calibrate(chance, premium, years) == pytest.approx((d, sigma))


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (merton.risk_premium, (0, 0.2, 10), "leverage"),
        (merton.risk_premium, (1, 20, 10), "volatility"),
        (merton.risk_premium, (1, [0.2, np.nan], 10), "volatility"),
        (merton.risk_premium, (1, 0.2, -1), "years"),
        (merton.implied_volatility, (0.01, 3, 30), "no volatility"),
        (merton.calibrate, (0.01, 0.05, 30), "too high"),
    ],
)
def test_bad_input_is_named(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
