"""The market value of a pension promise, its hedge, and the discount rate that they imply.

``members`` is a DataFrame with ``age``, ``service`` and ``salary``. Its optional ``status`` is
"active", "deferred" or "retired"; the last two give their yearly ``benefit``. ``count`` defaults
to 1. Values at fractional ages are interpolated between birthdays. Active members past retirement
age retire now, and anyone beyond the mortality table is valued at its last year.
"""

import numpy as np
import pandas as pd

from . import _checks as check
from ._checks import Floats
from ._hiring import successors
from ._members import read_members
from ._pensions import actives_value, exit_weights, service_years, table_ages
from ._plan import Plan
from .earnings import Economy

__all__ = ["MEASURES", "Plan", "cash_flows", "total", "value"]

MEASURES = ("ABO", "PBO", "broad PBO", "all-inclusive PBO")


def value(
    members: pd.DataFrame,
    economy: Economy = Economy(),
    measure: str = "broad PBO",
    plan: Plan = Plan(),
) -> pd.DataFrame:
    """For each row: ``present_value`` per member, ``stock_share`` and ``discount_rate``.

    The stock share is the hedge portfolio's. The discount rate is real and continuous, like the
    economy's rates: it takes the expected value at retirement back to the present value.
    """
    check.one_of("measure", measure, MEASURES)
    people = read_members(members, plan)
    ages, horizon = table_ages(plan), plan.retirement_age + plan.hiring_years
    weights = exit_weights(plan, economy, measure)
    deferred = plan.annuity(ages, economy.interest)
    immediate = plan.annuity(ages, economy.interest, in_payment=True)
    broad = measure not in ("ABO", "PBO")

    def by_age(table: Floats) -> Floats:
        return np.asarray(sum(share * table[rows] for rows, share in people.birthdays))

    def of_actives(wages: Floats) -> Floats:
        terms = weights * wages[: weights.shape[1]] * deferred[:, None]
        return actives_value(people, terms, plan, past=people.service, future=broad)

    worth = people.fixed * np.where(people.retired, by_age(immediate), by_age(deferred))
    if measure == "ABO":  # no future wage enters, so it is a bond
        worth += of_actives(np.ones(horizon))
        return _results(members, worth, np.zeros(len(worth)), economy.riskless_rate)

    neutral = economy.expected_wages(horizon, risk_neutral=True)
    exposure, actual = economy.stock_exposure(horizon), economy.expected_wages(horizon)
    expected = worth + of_actives(actual)
    worth, in_stocks = worth + of_actives(neutral), of_actives(exposure)
    wait = np.maximum(plan.retirement_age - people.age, 0)
    if measure != "all-inclusive PBO":
        premium = np.log(_ratio(expected, worth, 1)) / np.maximum(wait, 1e-6)
    else:
        worth += people.earning * by_age(successors(plan, economy, neutral).sum(axis=1))
        in_stocks += people.earning * by_age(successors(plan, economy, exposure).sum(axis=1))
        later = successors(plan, economy, actual)
        premium = np.zeros(len(worth))
        for _ in range(8):  # Newton's method on the log of the value, which is nearly linear
            level = expected * np.exp(-premium * wait)
            slope = level * wait
            for due, column in enumerate(later.T, start=plan.retirement_age - plan.hire_age):
                term = people.earning * by_age(column) * np.exp(-premium * due)
                level, slope = level + term, slope + due * term
            premium += np.log(_ratio(level, worth, 1)) * _ratio(level, slope, 0)
    return _results(members, worth, _ratio(in_stocks, worth, 0), economy.riskless_rate + premium)


def total(members: pd.DataFrame, values: pd.DataFrame) -> pd.Series:
    """The whole group's present value, with its stock share and discount rate weighted by value."""
    if not members.index.equals(values.index):
        raise ValueError("values must have the same rows as members")
    worth = values["present_value"] * members.get("count", 1)
    means = worth @ values[["stock_share", "discount_rate"]] / (worth.sum() or np.nan)
    return pd.Series({"present_value": worth.sum(), **means})


def cash_flows(
    members: pd.DataFrame,
    economy: Economy = Economy(),
    measure: str = "ABO",
    plan: Plan = Plan(),
) -> pd.Series:
    """The whole group's payments in future dollars, indexed by years from today.

    Wages grow as in the risk-neutral world, so riskless rates give these payments' market value.
    """
    check.one_of("measure", measure, MEASURES[:3])
    people, ages = read_members(members, plan), table_ages(plan)
    weights = exit_weights(plan, economy, measure)
    if measure != "ABO":
        weights = weights * economy.expected_wages(plan.retirement_age, risk_neutral=True)
    flows = np.zeros(len(plan.payment_times))
    for rows, share in people.birthdays:
        years = service_years(
            people, rows, weights, plan, past=people.service, future=measure == "broad PBO"
        )
        pension = people.fixed + people.earning * years
        for in_payment in (False, True):
            chosen = share * people.count * pension * (people.retired == in_payment)
            flows += np.bincount(rows, chosen, len(ages)) @ plan.payments(
                ages, in_payment=in_payment
            )
    return pd.Series(flows, index=pd.Index(plan.payment_times, name="years"), name=measure)


def _ratio(top: Floats, bottom: Floats, if_nothing_owed: float) -> Floats:
    return np.divide(top, bottom, out=np.full(len(top), float(if_nothing_owed)), where=bottom > 0)


def _results(
    members: pd.DataFrame, worth: Floats, share: Floats, rate: Floats | float
) -> pd.DataFrame:
    columns = {"present_value": worth, "stock_share": share, "discount_rate": rate}
    return pd.DataFrame(columns, index=members.index, copy=False)
