import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import lognorm

from pensionrisk import barrier
from pensionrisk.payout_year import Market

starts = st.floats(0.01, 1) | st.floats(-1, -0.01)
walks = st.tuples(starts, st.floats(-0.05, 0.08), st.floats(0.05, 0.4), st.integers(1, 40))


def one_touch(start, excess_return, volatility, years):
    """QuantLib's price of 1 paid on a touch. With no interest, that is a probability."""
    today, days = ql.Settings.instance().evaluationDate, ql.Actual365Fixed()

    def curve(rate):
        return ql.YieldTermStructureHandle(ql.FlatForward(today, rate, days))

    surface = ql.BlackConstantVol(today, ql.NullCalendar(), volatility, days)
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(np.exp(start))),
        curve(-excess_return),
        curve(0.0),
        ql.BlackVolTermStructureHandle(surface),
    )
    payoff = ql.CashOrNothingPayoff(ql.Option.Call if start < 0 else ql.Option.Put, 1, 1)
    option = ql.VanillaOption(payoff, ql.AmericanExercise(today, today + 365 * years, True))
    option.setPricingEngine(ql.AnalyticDigitalAmericanEngine(process))
    return option.NPV()


@given(walks)
def test_hit_probability_agrees_with_quantlib_from_either_side(walk):
    assert barrier.hit_probability(*walk) == pytest.approx(one_touch(*walk), abs=1e-6)


def test_quantlib_confirms_that_shimizus_first_solution_overshoots_70_percent():
    mu, sigma = Market().portfolio(0.74)
    assert one_touch(-0.49 * mu * 10, mu, sigma, 10) == pytest.approx(0.849, abs=5e-4)


def test_haugs_one_touch_example():
    assert barrier.hit_probability(np.log(1.05), 0.1, 0.2, 0.5) == pytest.approx(0.6560, abs=5e-5)


@pytest.mark.parametrize("start", [-0.3, 0.2])
def test_the_simulation_agrees_with_the_closed_forms(start):
    walk = (start, 0.02, 0.1, 10)
    paths = barrier.simulate(*walk, checks=3, paths=200_000)
    short = paths.final[paths.final < 1]
    for sample, exact in [
        (paths.touched, barrier.hit_probability(*walk)),
        (paths.final >= 1, barrier.end_probability(*walk)),
        (short, barrier.recovery(*walk)),
    ]:
        assert sample.mean() == pytest.approx(exact, abs=4 * sample.sem())
    assert paths.touched[paths.seen].all()


def test_monthly_checks_act_like_a_barrier_moved_by_the_continuity_correction():
    seen = barrier.simulate(-0.2, 0.02, 0.1, 10, checks=120, paths=50_000).seen
    moved = barrier.hit_probability(-0.2 - 0.5826 * 0.1 / 12**0.5, 0.02, 0.1, 10)
    assert seen.mean() == pytest.approx(moved, abs=4 * seen.sem())


def test_recovery_is_a_conditional_mean():
    ratio = lognorm(0.1 * 10**0.5, scale=np.exp(0.4 + 0.015 * 10))
    assert barrier.recovery(0.4, 0.02, 0.1, 10) == pytest.approx(
        ratio.expect(ub=1, conditional=True)
    )


@pytest.mark.parametrize("volatility", [0, 1e-200, 1e-12, 1e-5])
def test_tiny_volatility_over_eighty_years_gives_the_certain_outcome(volatility):
    walk = (np.array([-3, -1, 1, 3, 1]), np.array([0.03, 0.03, -0.03, -0.03, 0.03]), volatility, 80)
    assert barrier.hit_probability(*walk) == pytest.approx([0, 1, 1, 0, 0])
    assert barrier.end_probability(*walk) == pytest.approx([0, 1, 0, 1, 1])
    assert barrier.recovery(*walk) == pytest.approx(np.exp([-0.6, 0, -1.4, 0, 0]))


def test_a_start_on_the_barrier_has_touched_it_and_no_time_means_no_touch():
    assert list(barrier.hit_probability([0, -0.1], 0.03, 0.1, 0)) == [1, 0]


@pytest.mark.parametrize(
    ("walk", "name"),
    [
        ((np.nan, 0.03, 0.1, 1), "start"),
        ((-1, 3, 0.1, 1), "excess_return"),
        ((-1, 0.03, 14, 1), "volatility"),
        ((-1, 0.03, 0.1, -1), "years"),
    ],
)
def test_bad_input_is_named(walk, name):
    with pytest.raises(ValueError, match=name):
        barrier.hit_probability(*walk)
