"""The pension that a member can expect. The sums depend on age alone, so each is done once."""

import numpy as np
from numpy.typing import NDArray

from ._checks import Floats
from ._members import Members
from ._plan import Plan
from .earnings import Economy


def table_ages(plan: Plan) -> NDArray[np.int_]:
    return np.arange(plan.mortality.first_age, plan.mortality.last_age + 1)


def exit_chances(plan: Plan) -> Floats:
    """The chance of leaving after t years (columns) at each age (rows), ignoring death.

    Those at or past retirement age leave at once.
    """
    age, t = table_ages(plan)[:, None], np.arange(plan.retirement_age + 1)
    quits = (t > 0) * plan.turnover.rate(np.maximum(age + t - 1, 0))
    leave = np.where(age + t >= plan.retirement_age, 1, quits)
    return -np.diff(np.cumprod(1 - leave, axis=1), axis=1, prepend=1)


def exit_weights(plan: Plan, economy: Economy, measure: str) -> Floats:
    """Each exit's chance, with the sponsor still solvent, times the raises that are certain."""
    age, t = table_ages(plan)[:, None], np.arange(plan.retirement_age + 1)
    raises = 1 if measure == "ABO" else economy.sure_raises(age, t)
    return exit_chances(plan) * (1 - plan.bankruptcy) ** t * raises


def service_years(
    members: Members,
    rows: NDArray[np.intp],
    weights: Floats,
    plan: Plan,
    *,
    past: Floats | float,
    future: bool,
) -> Floats:
    """``sum(weights[age, t] * years credited)`` over the exits t that come after vesting.

    The years credited are ``past``, plus t if ``future`` service counts.
    """
    t = np.arange(weights.shape[1])
    position = rows * len(t)
    if plan.vesting_years:
        to_retire = np.maximum(plan.retirement_age - table_ages(plan), 0)[rows]
        to_vest = np.ceil(plan.vesting_years - members.service - 1e-9)
        position += np.clip(to_vest, 0, to_retire).astype(np.intp)

    def from_vesting_on(terms: Floats) -> Floats:
        return np.cumsum(terms[:, ::-1], axis=1)[:, ::-1].ravel()[position]

    credited = past * from_vesting_on(weights)
    return credited + from_vesting_on(weights * t) if future else credited


def actives_value(
    members: Members, worth: Floats, plan: Plan, *, past: Floats | float, future: bool
) -> Floats:
    """Each active member's value, given the ``worth`` of a dollar of pension by age and exit."""
    return members.earning * sum(
        share * service_years(members, rows, worth, plan, past=past, future=future)
        for rows, share in members.birthdays
    )
