"""Kopcke's three funding strategies, for a real list of members.

A member's ``salary`` is the pay of the year just ended. Contributions are valued today.
"""

import numpy as np
import pandas as pd

from ._checks import Floats
from ._members import Members, read_members
from ._pensions import actives_value, exit_chances, exit_weights, table_ages
from ._plan import Plan
from .earnings import Economy
from .valuation import value

__all__ = ["entry_age_liability", "normal_costs"]


def normal_costs(
    members: pd.DataFrame, economy: Economy = Economy(), plan: Plan = Plan()
) -> pd.DataFrame:
    """The cost per member of the coming year's service, under "ABO", "PBO" and "CCR".

    The PBO buys one more year of the final pension. The ABO buys a year at the new pay, and lifts
    the earlier years to it. The CCR is the level share of pay that funds a career from its start.
    """
    people = read_members(members, plan)
    wages = economy.expected_wages(plan.retirement_age, risk_neutral=True)
    raised = wages[1] * economy.sure_raises(people.age, 1)
    costs = {
        "ABO": _one_year(people, economy, plan, "ABO", np.ones_like(wages))
        * ((people.service + 1) * raised - people.service),
        "PBO": _one_year(people, economy, plan, "PBO", wages),
        "CCR": _level_rate(people, economy, plan) * people.earning * raised,
    }
    part_of_year = np.clip(plan.retirement_age - people.age, 0, 1)
    return pd.DataFrame(costs, index=members.index).mul(part_of_year, axis=0)


def entry_age_liability(
    members: pd.DataFrame, economy: Economy = Economy(), plan: Plan = Plan()
) -> pd.Series:
    """The assets that the CCR should hold per member: the broad PBO, less contributions to come."""
    people = read_members(members, plan)
    to_come = people.earning * np.interp(people.age, table_ages(plan), _pay_to_come(economy, plan))
    promised = value(members, economy, "broad PBO", plan)["present_value"]
    return promised - _level_rate(people, economy, plan) * to_come


def _one_year(people: Members, economy: Economy, plan: Plan, measure: str, wages: Floats) -> Floats:
    """The value of the pension from one year of service."""
    annuity = plan.annuity(table_ages(plan), economy.interest)
    terms = exit_weights(plan, economy, measure) * wages * annuity[:, None]
    return actives_value(people, terms, plan, past=1.0, future=False)


def _pay_to_come(economy: Economy, plan: Plan) -> Floats:
    """By age, all future pay per dollar of salary, valued as if paid at the start of each year."""
    age, t = table_ages(plan)[:, None], np.arange(plan.retirement_age + 1)
    employed = (1 - np.cumsum(exit_chances(plan), axis=1)) * plan.mortality.survival(age, t)
    wages = economy.expected_wages(len(t), risk_neutral=True)[1:] * economy.sure_raises(age, t + 1)
    return (employed * wages) @ ((1 - plan.bankruptcy) / (1 + economy.interest)) ** t


def _level_rate(people: Members, economy: Economy, plan: Plan) -> Floats:
    """Each member's constant rate per unit of accrual, as set on the day that they were hired."""
    ages = np.arange(plan.mortality.first_age, plan.retirement_age)
    if not (ages.size and plan.accrual):
        return np.zeros(len(people.age))
    hires = pd.DataFrame({"age": ages, "service": 0, "salary": 1 / plan.accrual})
    promised = value(hires, economy, "broad PBO", plan)["present_value"]
    rates = promised / _pay_to_come(economy, plan)[: len(ages)]
    return np.interp(people.age - people.service, ages, rates)
