"""A table as found in a file: joined to its other half, and checked against stated totals."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._errors import FileError
from ._words import AMOUNTS


@dataclass
class Total:
    """A figure that the file states about the rows whose columns have the ``within`` values."""

    place: str
    column: str
    value: float
    within: dict[str, float]
    subtotal_of: slice | None = None


@dataclass
class Part:
    """A list of members, or one block of a grid. Amounts are still as the file gives them."""

    source: str
    columns: dict[str, NDArray[Any]]
    place: Callable[[int, str], str]  # of a position in a column
    headings: dict[str, str]
    status: int | None  # what the titles say, for want of a column
    context: list[str]  # other text that may bear on the units
    totals: list[Total] = field(default_factory=list)
    is_grid: bool = False
    amounts_add_up: bool = False  # the file sums its amounts without regard to the counts

    def __len__(self) -> int:
        return len(self.columns["age"])

    @property
    def has_amounts(self) -> bool:
        return any(amount in self.columns for amount in AMOUNTS)

    def refuse(self, bad: NDArray[Any], column: str, problem: str) -> None:
        """Stop at the first bad row. ``problem`` may name its values, as in ``{age:g}``."""
        if bad.any():
            first, others = int(bad.argmax()), int(bad.sum()) - 1
            row = {name: values[first] for name, values in self.columns.items()}
            more = f" The same goes for {others:,} more." if others else ""
            raise FileError(f"{self.place(first, column)}: {problem.format(**row)}{more}")


def pair_up(parts: list[Part]) -> list[Part]:
    """Join each table of counts to the first table of amounts that is still free."""
    free = [p for p in parts if p.has_amounts and "count" not in p.columns]
    joined: dict[int, Part | None] = {}
    for counts in (p for p in parts if not p.has_amounts):
        if not free:
            raise FileError(
                f"{counts.place(0, 'count')}: these counts come with no pay or pensions. Name the "
                "file that has them with pay=, or their column with columns={'salary': ...}."
            )
        joined[id(counts)] = _join(counts, free[0])
        joined[id(free.pop(0))] = None
    for amounts in free:
        if amounts.is_grid:
            column = next(name for name in AMOUNTS if name in amounts.columns)
            raise FileError(
                f"{amounts.place(0, column)}: these amounts come with no counts. Read the file of "
                "counts and name this one with pay=, or name both sheets with sheet=[...]. "
                "If each row is one member, pass columns={'count': None}."
            )
    return [whole for part in parts if (whole := joined.get(id(part), part)) is not None]


def _join(counts: Part, amounts: Part) -> Part:
    shared = counts.columns.keys() & amounts.columns.keys()
    keys = [key for key in ("status", "age", "service", "label") if key in shared]
    wanted, given = (
        pd.MultiIndex.from_arrays([part.columns[key] for key in keys]) for part in (counts, amounts)
    )
    names = [name for name in AMOUNTS if name in amounts.columns]
    amounts.refuse(given.duplicated(), names[0], "this age and service came before. Keep one.")
    match = given.get_indexer(wanted)
    columns = dict(counts.columns)
    counted = wanted[~np.isnan(columns["count"])]
    for name in names:
        amounts.refuse(
            (amounts.columns[name] > 0) & ~given.isin(counted),
            name,
            "there is an amount, but no count at this age and service. Give both the same bands.",
        )
        columns[name] = np.append(amounts.columns[name], np.nan)[match]

    def place(position: int, column: str) -> str:
        if column in names and match[position] >= 0:
            return amounts.place(match[position], column)
        return counts.place(position, "count" if column in names else column)

    return replace(
        counts,
        columns=columns,
        place=place,
        headings=amounts.headings | counts.headings,
        status=amounts.status if counts.status is None else counts.status,
        context=counts.context + amounts.context,
        totals=counts.totals + [replace(total, subtotal_of=None) for total in amounts.totals],
    )


def verify_totals(part: Part, notes: list[str]) -> None:
    counts = np.nan_to_num(part.columns.get("count", np.ones(len(part))))
    agreed = 0
    for total in part.totals:
        values = part.columns.get(total.column, np.full(len(part), np.nan))
        ours, incomplete = [], False
        for rows in _scopes(part, total):
            figures = _figures(total.column, np.nan_to_num(values[rows]), counts[rows])
            ours.append(figures)
            agree = {n for n, (x, slack) in figures.items() if abs(x - total.value) <= slack}
            if agree:
                agreed += 1
                part.amounts_add_up |= agree == {"plain sum"}
                break
            incomplete |= total.column in AMOUNTS and _has_gaps(part, rows)
        else:
            if incomplete:
                notes.append(f"Not checked, since amounts are missing: {total.place}.")
                continue
            shown = " and ".join(f"{n} {x:,.0f}" for n, (x, _) in list(ours[-1].items())[:2])
            raise FileError(
                f"{total.place}: the file states {total.value:,.10g}, but its rows have {shown}. "
                "Look for a missing or mistyped row, or pass check_totals=False."
            )
    if agreed:
        notes.append(f"Stated totals that agree with the rows: {agreed:,}.")


def _scopes(part: Part, total: Total) -> Iterator[Any]:
    """The sets of rows that a total may be about."""
    if total.subtotal_of:
        yield total.subtotal_of
    rows = np.ones(len(part), dtype=bool)
    for column, value in total.within.items():
        if column in part.columns:
            rows &= part.columns[column] == value
    yield rows


def _figures(column: str, values: Any, counts: Any) -> dict[str, tuple[float, float]]:
    """What a stated total could be, each with the slack that rounding needs."""
    if column == "count":
        return {"a count of": (counts.sum(), 0.5)}
    members = max(counts[values > 0].sum(), 1)
    weighted, unweighted = values @ counts, values.sum()
    return {
        "a sum of": (weighted, members),
        "an average of": (weighted / members, 1 + 0.001 * weighted / members),
        "plain sum": (unweighted, len(values)),
        "average of totals": (unweighted / members, 1),
    }


def _has_gaps(part: Part, rows: Any) -> bool:
    paid = sum(np.nan_to_num(part.columns[name][rows]) for name in AMOUNTS if name in part.columns)
    counted = part.columns["count"][rows] > 0 if "count" in part.columns else True
    return bool(np.any((paid == 0) & counted))
