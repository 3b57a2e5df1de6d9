"""What must be true of each member, and what applies to each status."""

from dataclasses import replace

import numpy as np
import pandas as pd

from . import _words
from ._amounts import AmountOptions, yearly
from ._errors import FileError
from ._lists import UNSTATED
from ._parts import Part
from ._words import ACTIVE, DEFERRED, RETIRED, STATUSES

OLDEST = 120
YOUNGEST_AT_WORK = 14
YOUNGEST_AT_HIRE = 10  # lower, since the middles of two bands can be closer than any real member


def without_empty_rows(part: Part, notes: list[str]) -> Part:
    counts = part.columns.setdefault("count", np.ones(len(part)))
    part.refuse(counts < 0, "count", "the count is negative. Correct the cell.")
    if not part.is_grid:
        part.refuse(np.isnan(counts), "count", "the count is blank. Enter it, or 0 for nobody.")
    kept = counts > 0
    if kept.all():
        return part
    for name in [name for name in _words.AMOUNTS if name in part.columns and part.is_grid]:
        problem = f"there is a {name}, but the count is blank or zero. Correct one of them."
        part.refuse(~kept & (part.columns[name] > 0), name, problem)
    if not kept.any():
        raise FileError(f"{part.place(0, 'count')}: every count is zero, so there are no members.")
    notes.append(f"Rows or cells left out because they count nobody: {(~kept).sum():,}.")
    positions = np.flatnonzero(kept)
    return replace(
        part,
        columns={name: values[kept] for name, values in part.columns.items()},
        place=lambda position, name: part.place(positions[position], name),
    )


def with_status(part: Part, status: str | None, notes: list[str]) -> Part:
    given = part.columns.get("status", np.full(len(part), UNSTATED))
    unstated = given == UNSTATED
    default = part.status if status is None else STATUSES.index(status)
    if part.is_grid and part.status is not None and status is not None:
        default = part.status  # one sheet may hold several grids, and only some with a title
    if unstated.any():
        if default is None:
            has_pension = part.columns.get("benefit", np.zeros(len(part))) > 0
            unclear = unstated if "status" in part.columns else has_pension
            part.refuse(
                unclear,
                "status" if "status" in part.columns else "benefit",
                "this member's status is not given. Enter it in a column headed 'status', or "
                "pass status='active', 'deferred' or 'retired' for all who have none.",
            )
        given = np.where(unstated, default or ACTIVE, given)
        why = "by default" if default is None else "as the title or status= says"
        notes.append(f"Rows with no status were taken to be {STATUSES[default or ACTIVE]}, {why}.")
    return replace(part, columns=part.columns | {"status": given})


def member_table(part: Part, options: AmountOptions, notes: list[str]) -> pd.DataFrame:
    """Check each member, and keep what applies to their status."""
    blank = np.full(len(part), np.nan)
    status, age = part.columns["status"], part.columns["age"]
    service, salary, benefit = (part.columns.get(n, blank) for n in ("service", *_words.AMOUNTS))
    on_pay = status == ACTIVE
    if "service" in part.columns and "hire" not in part.headings:  # no leaving date, no service
        stands_in = ~(np.abs(benefit) > 0) & ((salary > 0) | ("benefit" not in part.columns))
        on_pay |= (status == DEFERRED) & stands_in

    part.refuse(np.isnan(age), "age", "the age is missing. Enter it, or mark the row 'Total'.")
    part.refuse(
        (age > OLDEST) | (age < np.where(status == RETIRED, 0, YOUNGEST_AT_WORK)),
        "age",
        "this member cannot be {age:g} years old. Correct the cell.",
    )
    part.refuse(
        on_pay & np.isnan(service),
        "service",
        "the service is missing. Enter it, or name its column with columns={{'service': ...}}.",
    )
    part.refuse(
        on_pay & ((service < 0) | (service > age - YOUNGEST_AT_HIRE)),
        "service",
        "nobody has {service:g} years of service at age {age:g}. Correct one of them.",
    )
    for name, unused in [("salary", ~on_pay & (salary > 0)), ("benefit", on_pay & (benefit > 0))]:
        if unused.any():
            notes.append(f"Rows whose {name} does not apply to their status: {unused.sum():,}.")
    table = {
        "status": status,
        "age": age,
        "service": np.where(on_pay, service, np.nan),
        "salary": yearly(part, "salary", on_pay, options, notes),
        "benefit": yearly(part, "benefit", ~on_pay, options, notes),
        "count": part.columns["count"],
    }
    if "label" in part.columns:
        table["label"] = part.columns["label"]
    return pd.DataFrame(table)
