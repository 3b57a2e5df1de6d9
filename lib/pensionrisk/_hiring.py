"""The pensions of future hires. Each job that falls vacant is filled at the plan's hire age."""

import numpy as np

from ._checks import Floats
from ._pensions import exit_chances, exit_weights, table_ages
from ._plan import Plan
from .earnings import Economy


def _hires(plan: Plan) -> Floats:
    """Expected hires into one job in each year (columns), by its holder's age today (rows)."""
    chances = np.pad(exit_chances(plan), ((0, 0), (0, plan.hiring_years)))[:, : plan.hiring_years]
    alive = plan.mortality.survival(table_ages(plan)[:, None], np.arange(plan.hiring_years))
    hires = -np.diff((1 - np.cumsum(chances, axis=1)) * alive, axis=1, prepend=1)
    tenure = hires[plan.hire_age - plan.mortality.first_age].copy()
    for year in range(plan.hiring_years):  # each hire leaves in turn, and is replaced
        hires[:, year + 1 :] += np.outer(hires[:, year], tenure[1 : plan.hiring_years - year])
    return hires


def successors(plan: Plan, economy: Economy, wages: Floats) -> Floats:
    """Present values by today's age (rows) and year of hire, per dollar of yearly accrual.

    A successor earns the job's pay, moved along the age profile to the hire age.
    """
    if not plan.mortality.first_age <= plan.hire_age < plan.retirement_age:
        raise ValueError("hire_age must be within the mortality table and below retirement_age")
    weights = exit_weights(plan, economy, "broad PBO")[plan.hire_age - plan.mortality.first_age]
    t, year = np.arange(len(weights)), np.arange(plan.hiring_years)
    vested = t >= min(plan.vesting_years, plan.retirement_age - plan.hire_age)
    pension = wages[year[:, None] + t] @ (weights * t * vested)
    wait = (1 - plan.bankruptcy) ** year * np.exp(
        (economy.wage_trend - economy.riskless_rate) * year
    )
    pay = economy.relative_pay(plan.hire_age) / economy.relative_pay(table_ages(plan))
    return (
        pay[:, None] * _hires(plan) * wait * pension * plan.annuity(plan.hire_age, economy.interest)
    )
