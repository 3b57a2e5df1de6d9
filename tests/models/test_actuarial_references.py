"""Published answers, and peer libraries, for annuities, contributions and discounting."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from actuarialmath import SULT
from hypothesis import given
from hypothesis import strategies as st

from pensionrisk import census, contributions, curves, datasets, valuation
from pensionrisk.earnings import Economy
from pensionrisk.funding import Career
from pensionrisk.mortality import Mortality
from pensionrisk.turnover import Turnover
from pensionrisk.valuation import Plan

RECORDS = Path(__file__).parents[3] / "shared/data"
needs_records = pytest.mark.skipif(not RECORDS.exists(), reason="the records are not distributed")
STAYERS = {"turnover": Turnover((0,), (0,)), "bankruptcy": 0}
TWENTY_YEARS = {"mortality": Mortality((0,) * 85), "timing": "end", **STAYERS}


def test_the_annuity_due_on_the_standard_ultimate_life_table():
    age = np.arange(130)
    force = 0.00022 + 2.7e-6 * 1.124**age * (1.124 - 1) / np.log(1.124)  # Makeham's law
    plan = Plan(mortality=Mortality(tuple(-np.expm1(-force))), timing="start")
    assert plan.annuity(65, 0.05) == pytest.approx(13.5498, abs=5e-5)
    assert plan.annuity(40, 0.05) == pytest.approx(SULT().deferred_annuity(40, u=25), abs=1e-4)


def test_the_annuity_due_on_rp_2000():
    plan = Plan(mortality=datasets.mortality("RP-2000", "male"), timing="start")
    assert plan.annuity(65, 0.05) == pytest.approx(11.578648, abs=5e-7)


def test_the_texas_pension_review_boards_example():
    # "Understanding the Basics of Actuarial Methods" (2013). Its 7% interest is inferred.
    economy, plan = Economy.from_nominal(0.07, 0.03), Plan(**TWENTY_YEARS)
    final_pay = 330_858 / (30 * plan.accrual * plan.annuity(65, 0.07))
    her = pd.DataFrame(
        {"age": [45, 55], "service": [10, 20], "salary": final_pay / 1.03 ** np.array([20, 10])}
    )
    projected = valuation.value(her, economy, "PBO", plan).present_value
    assert list(projected) == pytest.approx([28_500, 112_128], abs=1)
    entry_age = contributions.entry_age_liability(her, economy, plan)
    assert list(entry_age) == pytest.approx([39_769, 131_678], abs=1)


@needs_records
def test_the_pension_example_of_the_r_package_lifecontingencies():
    alive = pd.read_csv(RECORDS / "lifecontingencies_SIM81_lx.csv").lx
    table = Mortality(tuple(1 - alive.shift(-1, fill_value=0) / alive))
    plan = Plan(accrual=1 / 60, pension_increase=0.03, timing="start", mortality=table, **STAYERS)
    staff = pd.DataFrame({"age": range(25, 65), "service": range(40), "salary": 1 / 1.06})
    rates = contributions.normal_costs(staff, Economy.from_nominal(0.08, 0.06), plan)
    assert list(rates.iloc[0]) == pytest.approx([0.005822138, 0.05649516, 0.08319755], rel=1e-6)
    theirs = pd.read_csv(RECORDS / "lifecontingencies_pensionfunding_outputs.csv")[:40]
    assert rates[["ABO", "PBO"]].to_numpy() == pytest.approx(theirs[["CUM", "PUM"]].to_numpy())


@given(st.builds(Career, *[st.floats(-0.02, 0.06)] * 4))
def test_contributions_and_the_entry_age_fund_are_kopckes(career):
    staff = pd.DataFrame({"age": range(35, 66), "service": range(31), "salary": 1.0})
    economy = Economy.from_nominal(career.interest, career.wage_growth)
    plan = Plan(accrual=0.5 / 30, **TWENTY_YEARS)
    costs = contributions.normal_costs(staff, economy, plan).to_numpy()
    at_year_end = costs * (1 + career.interest) / (1 + career.wage_growth)
    assert at_year_end[:-1] == pytest.approx(career.contribution_rates().to_numpy(), abs=1e-9)
    assert not costs[-1].any()
    held = contributions.entry_age_liability(staff, economy, plan).to_numpy()
    assert held == pytest.approx([0, *career.assets().CCR], abs=1e-9)


def test_with_turnover_a_new_hire_needs_no_fund_and_a_retiree_no_contribution():
    members = pd.DataFrame({"status": ["active", "retired"], "age": [30, 60], "service": 0})
    members, plan = members.assign(salary=1.0, benefit=1.0), Plan(vesting_years=5)
    assert contributions.entry_age_liability(members, plan=plan)[0] == pytest.approx(0, abs=1e-12)
    assert list(contributions.normal_costs(members, plan=plan).sum(axis=1) > 0) == [True, False]


@needs_records
def test_fords_projected_benefits_at_its_segment_rates():
    payments = pd.read_csv(RECORDS / "ford_general_2024_projected_benefits.csv").total
    value = payments @ curves.segments([0.0475, 0.0487, 0.0559], np.arange(50) + 0.5)
    assert value / 1e6 == pytest.approx(12_369.5, abs=0.05)


def test_a_payment_on_a_segments_edge_belongs_to_the_later_one():
    factors = curves.segments([0.01, 0.02, 0.03], [4.5, 5, 20])
    assert factors == pytest.approx([1.01**-4.5, 1.02**-5, 1.03**-20])


@given(st.floats(-0.005, 0.1), st.lists(st.floats(-0.002, 0.002), min_size=8, max_size=8))
def test_the_zero_curve_reprices_its_bonds_to_par(level, steps):
    par = pd.Series(level + np.cumsum(steps), index=[0.25, 0.5, 1, 2, 5, 10, 20, 30])
    assert curves.from_par_yields(par, 0.25) * (1 + par[0.25] / 4) == pytest.approx(1)
    for maturity, coupon in par[0.5:].items():
        factors = curves.from_par_yields(par, np.arange(0.5, maturity + 0.1, 0.5))
        assert coupon / 2 * factors.sum() + factors[-1] == pytest.approx(1)


@needs_records
@pytest.mark.parametrize(
    ("years", "date"), [("1990_2024", "2004-06-30"), ("1990_2024", "2023-10-19"), ("2026", None)]
)
def test_a_curve_from_the_treasurys_file_reprices_that_days_bonds(years, date):
    par = census.read_yields(RECORDS / f"treasury_par_yield_{years}.csv", date)
    for maturity, coupon in par[0.5:].items():
        factors = curves.from_par_yields(par, np.arange(0.5, maturity + 0.1, 0.5))
        assert coupon / 2 * factors.sum() + factors[-1] == pytest.approx(1)


def test_a_flat_par_curve_stays_flat_beyond_its_end():
    factors = curves.from_par_yields(pd.Series(0.04, index=[1, 30]), [0, 7.25, 80])
    assert factors == pytest.approx(1.02 ** (-2 * np.array([0, 7.25, 80])))


def test_duration_agrees_with_quantlib():
    today, years = ql.Settings.instance().evaluationDate, np.arange(1, 21)
    leg = [ql.SimpleCashFlow(float(t), today + 365 * int(t)) for t in years]
    rate = ql.InterestRate(0.05, ql.Actual365Fixed(), ql.Compounded, ql.Annual)
    theirs = ql.CashFlows.duration(leg, rate, ql.Duration.Macaulay, False)
    assert curves.duration(pd.Series(years * curves.flat(0.05, years), years)) == pytest.approx(
        theirs
    )


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: curves.segments([4.75, 4.87, 5.59], 1), "rates"),
        (lambda: curves.segments([0.04], 1), "three"),
        (lambda: curves.from_par_yields(pd.Series([4.5], [10]), 1), "par_yields"),
        (lambda: datasets.mortality("RP-2014"), "table"),
        (lambda: Mortality.from_rates(pd.Series(0.01, [60, 65])), "consecutive"),
        (lambda: Mortality.from_rates(pd.Series(0.01, range(20, 81))), "stop at age 80"),
        (lambda: Mortality((0.1, 20)), "rates"),
        (lambda: datasets.mortality().survival(10, 1), "age"),
    ],
)
def test_bad_input_is_named(call, name):
    with pytest.raises(ValueError, match=name):
        call()
