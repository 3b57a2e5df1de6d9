"""Checks a table of members and turns it into arrays."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._checks import Floats
from ._plan import Plan

STATUSES = ("active", "deferred", "retired")
OLDEST = 125
Birthdays = list[tuple[NDArray[np.intp], Floats | float]]


@dataclass(frozen=True)
class Members:
    """``earning`` is the pension that a year of service adds at today's pay: 0 unless active.

    ``fixed`` is the pension of those who have left: 0 if active.
    """

    age: Floats
    service: Floats
    earning: Floats
    fixed: Floats
    retired: NDArray[np.bool_]
    count: Floats
    birthdays: Birthdays


def _birthdays(age: Floats, plan: Plan) -> Birthdays:
    """The whole ages on either side, as rows of a table by age, and their weights."""
    age = np.minimum(age, plan.mortality.last_age - 1) - plan.mortality.first_age
    below = age.astype(np.intp)
    fraction = age - below
    return [(below, 1 - fraction), (below + 1, fraction)] if fraction.any() else [(below, 1.0)]


def _column(table: pd.DataFrame, name: str, default: float = np.nan) -> Floats:
    if name not in table:
        return np.full(len(table), default)
    column = table[name]
    if column.dtype.kind in "bmMc":
        raise ValueError(f"members, column {name}: expected numbers, not {column.dtype}")
    try:
        return column.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"members, column {name}: expected numbers ({error})") from None


def read_members(table: pd.DataFrame, plan: Plan) -> Members:
    if not isinstance(table, pd.DataFrame):
        raise ValueError("members must be a DataFrame, such as census.read returns")

    def require(good: NDArray[np.bool_], name: str, rule: str) -> None:
        if not good.all():
            if name not in table:
                raise ValueError(f"members has no column {name}")
            row = int(np.argmin(good))
            found = table[name].iloc[row]
            raise ValueError(f"members, row {table.index[row]}, column {name}: {rule}, not {found}")

    status = np.zeros(len(table), dtype=np.int8)
    if "status" in table:
        codes, names = pd.factorize(np.asarray(table["status"]))
        known = [STATUSES.index(name) if name in STATUSES else -1 for name in names]
        status = np.array([*known, -1], dtype=np.int8)[codes]
        require(status >= 0, "status", f"must be one of {', '.join(STATUSES)}")
    age, service, salary = (_column(table, name) for name in ("age", "service", "salary"))
    benefit, count = _column(table, "benefit"), _column(table, "count", 1)

    youngest = plan.mortality.first_age
    rule = f"must be from {youngest}, where the mortality table starts, to {OLDEST}"
    require((age >= youngest) & (age <= OLDEST), "age", rule)
    require((count >= 0) & (count < np.inf), "count", "must be zero or more")
    active, retired = status == 0, status == 2
    stated = retired | (~active & ~np.isnan(benefit))  # a deferred member may give either
    require(~stated | ((benefit >= 0) & (benefit < np.inf)), "benefit", "must be zero or more")
    require(stated | ((service >= 0) & (service <= age)), "service", "must be from 0 to the age")
    require(stated | ((salary > 0) & (salary < np.inf)), "salary", "must be more than zero")

    per_year = plan.accrual * salary
    earned = per_year * service * (service >= plan.vesting_years)
    fixed = np.where(stated, benefit, np.where(active, 0, earned))
    service, earning = np.where(active, service, 0), np.where(active, per_year, 0)
    return Members(age, service, earning, fixed, retired, count, _birthdays(age, plan))
