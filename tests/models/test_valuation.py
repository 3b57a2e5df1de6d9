from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pensionrisk import datasets, display, monte_carlo, valuation
from pensionrisk.earnings import Economy
from pensionrisk.funding import Career
from pensionrisk.mortality import Mortality
from pensionrisk.portability import Job
from pensionrisk.turnover import Turnover
from pensionrisk.valuation import Plan

ALCOA = pd.read_csv(datasets.path("inputs/alcoa.csv"))
CERTAIN = Plan(
    turnover=Turnover((0,), (0,)), mortality=Mortality((0,) * 85), bankruptcy=0, timing="end"
)
RICH_ECONOMY = Economy(
    inflation=0.03, wage_trend=0.01, age_profile=((25, 1), (50, 2)), dividend_yield=0.03
)
RICH_PLAN = Plan(vesting_years=5, retirement_age=63, pension_increase=0.01, timing="start")
rates = st.floats(-0.02, 0.06)


def member(**columns):
    return pd.DataFrame([{"age": 45, "service": 10, "salary": 1.0} | columns])


def worth(members, *arguments, **options):
    return valuation.value(members, *arguments, **options).present_value.to_numpy()


@given(st.builds(Career, rates, rates, rates, rates), st.sampled_from(["ABO", "PBO"]))
def test_without_risk_it_is_kopckes_model(career, measure):
    staff = pd.DataFrame({"age": range(36, 66), "service": range(1, 31), "salary": 1.0})
    economy = Economy.from_nominal(career.interest, career.wage_growth, career.inflation)
    values = worth(staff, economy, measure, replace(CERTAIN, accrual=0.5 / 30))
    assert values == pytest.approx(career.assets()[measure].to_numpy())


def test_turnover_and_vesting_cost_what_fores_worker_expects_to_lose():
    economy, plan = Economy.from_nominal(0.06, 0.04), replace(CERTAIN, vesting_years=5)
    young = member(age=37, service=2)
    mobile = worth(young, economy, "PBO", replace(plan, turnover=Turnover()))
    expected = Job().expected_recovery(2, Turnover())
    assert mobile / worth(young, economy, "PBO", plan) == pytest.approx(expected)


@pytest.mark.parametrize("measure", ["ABO", "PBO", "broad PBO"])
@pytest.mark.parametrize(("economy", "plan"), [(Economy(), Plan()), (RICH_ECONOMY, RICH_PLAN)])
def test_the_two_engines_agree(measure, economy, plan):
    exact = valuation.value(ALCOA[1::5], economy, measure, plan)
    simulated = monte_carlo.value(ALCOA[1::5], economy, measure, plan, paths=35_000)
    gap = (exact - simulated[exact.columns]).abs()
    assert (gap.present_value <= 4 * simulated.value_error).all()
    assert (gap.stock_share <= 4 * simulated.share_error + 1e-9).all()
    assert gap.discount_rate.max() < 3e-4


def test_the_simulations_standard_errors_are_its_real_scatter():
    runs = pd.concat(monte_carlo.value(member(), paths=1000, seed=seed) for seed in range(100))
    assert runs.present_value.std() == pytest.approx(runs.value_error.mean(), rel=0.25)
    assert runs.stock_share.std() == pytest.approx(runs.share_error.mean(), rel=0.25)


@pytest.mark.parametrize(("gamma", "column"), [(0.1, "value"), (0.2, "value, γ = 0.2")])
def test_table_a1_is_met_within_two_percent_rms(gamma, column):
    printed = display.Paper("lucas-zeldes").printed("Table A1")[column].to_numpy()
    errors = worth(ALCOA, Economy(capital_reversion=gamma)) / printed - 1
    assert np.sqrt(np.mean(errors**2)) < 0.02


def test_future_hires_are_a_chain_of_careers_when_nobody_quits():
    plan, economy = replace(CERTAIN, hire_age=35, hiring_years=60), Economy()
    found = valuation.value(member(), economy, "all-inclusive PBO", plan).iloc[0]
    ends, service = np.array([20, 50, 80]), 30  # her own retirement, then two successors'
    lump = 0.02 * service * plan.annuity(65, economy.interest)
    neutral, actual = (economy.expected_wages(80, risk_neutral=q)[ends] for q in (True, False))
    discounted = lump * np.exp(-0.02 * ends)
    assert found.present_value == pytest.approx(discounted @ neutral)
    assert found.stock_share * found.present_value == pytest.approx(
        discounted @ economy.stock_exposure(80)[ends]
    )
    assert lump * actual @ np.exp(-found.discount_rate * ends) == pytest.approx(found.present_value)


def test_with_level_turnover_a_job_is_refilled_at_that_rate():
    plan = replace(CERTAIN, turnover=Turnover((0,), (0.1,)), hiring_years=15)
    economy = Economy.from_nominal(0.05, 0)
    later = worth(member(), economy, "all-inclusive PBO", plan) - worth(
        member(), economy, plan=plan
    )
    hire = worth(member(age=27, service=0), economy, plan=plan)
    assert later == pytest.approx(0.1 * hire * (1.05 ** -np.arange(1, 15)).sum())


@given(st.floats(18, 110), st.floats(0, 18), st.sampled_from(["active", "deferred", "retired"]))
def test_cash_flows_add_up_to_the_value_and_wider_measures_cost_more(age, service, status):
    one = member(age=age, service=service, status=status, benefit=0.3, count=7)
    economy = replace(RICH_ECONOMY, dividend_yield=0.02)
    values = [worth(one, economy, measure, RICH_PLAN)[0] for measure in valuation.MEASURES]
    assert np.all(np.diff(values) >= -1e-12)
    for measure, value in zip(valuation.MEASURES[:3], values):
        flows = valuation.cash_flows(one, economy, measure, RICH_PLAN)
        assert flows @ (1 + economy.interest) ** -flows.index.to_numpy() == pytest.approx(7 * value)


def test_those_who_have_left_hold_bonds_and_late_actives_retire_now():
    members = pd.DataFrame(
        {"status": ["deferred", "retired", "active"], "age": [55, 55, 70], "service": 10}
    ).assign(salary=5.0, benefit=1.0)
    values = valuation.value(members, Economy.from_nominal(0, 0), plan=CERTAIN)
    assert values.to_numpy() == pytest.approx(np.array([[20, 0, 0], [30, 0, 0], [15, 0, 0]]))


def test_a_fractional_age_lies_between_its_birthdays():
    low, middle, high = worth(pd.concat([member(age=age) for age in (64, 64.25, 65)]))
    assert middle == pytest.approx(0.75 * low + 0.25 * high)


def test_nothing_owed_and_nobody_there_give_no_nan():
    assert list(valuation.value(member(service=0), measure="PBO").iloc[0]) == [0, 0, 0.02]
    assert valuation.value(ALCOA[:0]).empty


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: worth(member().drop(columns="salary")), "no column salary"),
        (lambda: worth(member(salary=np.nan)), "row 0, column salary"),
        (lambda: worth(member(salary="lots")), "column salary"),
        (lambda: worth(member(service=50)), "column service"),
        (lambda: worth(member(age=1975)), "column age"),
        (lambda: worth(member(status="gone")), "column status"),
        (lambda: worth(member(status="retired")), "benefit"),
        (lambda: worth(member(count=-1)), "column count"),
        (lambda: worth(member(), measure="pbo"), "measure"),
        (lambda: monte_carlo.value(member(age=45.5)), "whole ages"),
        (lambda: worth(member(), Economy(payout_rate=0.5, capital_reversion=0)), "negative"),
        (lambda: Plan(accrual=1), "accrual"),
        (lambda: Plan(timing="monthly"), "timing"),
        (lambda: Plan(retirement_age=120), "retirement_age"),
        (lambda: Economy(stock_return=5), "stock_return"),
        (lambda: Economy(age_profile=((50, 1), (25, 2))), "age_profile"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
