"""Grids of age by service, as valuation reports print them."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from . import _bands, _words
from ._bands import band
from ._cells import BLANK, Cells, is_number
from ._errors import FileError
from ._parts import Part, Total
from ._sheets import Row, Sheet
from ._words import AMOUNTS

ALL = "all"  # in place of a band, in a row or column of totals
MAX_ROWS = 5_000


class Entry(NamedTuple):
    row: int
    column: int
    down: str  # the band at the side
    across: str  # the band at the top
    cell: Any


@dataclass
class Block:
    """The cells under one title, by what they measure and the words that say so."""

    titles: list[str]
    measure: tuple[str, str]  # for rows and columns that have no label of their own
    entries: dict[tuple[str, str], list[Entry]] = field(default_factory=lambda: defaultdict(list))
    bands: set[tuple[str, str]] = field(default_factory=set)


def bands_across(row: Row) -> dict[int, str]:
    """The bands by column, if this row heads a grid."""
    found = {column: ends for column, cell in enumerate(row) if (ends := band(cell))}
    if len(found) < 2 or 0 in found or any(a > b for a, b in pairwise(found.values())):
        return {}
    corner = _words.words(" ".join(map(str, row[: min(found)]))).split()
    ranges = sum(ends.is_range for ends in found.values())
    if ranges < 2 and not ("age" in corner and max(found.values()).low < 100):
        return {}
    return {column: str(row[column]) for column in found}


def read_grids(sheet: Sheet, expecting: str, notes: list[str]) -> list[Part]:
    """A part for each block of counts or amounts. A first block with no title is ``expecting``."""
    scanner = Scanner(sheet, expecting, notes)
    for number, row in enumerate(sheet.rows(), 1):
        if any(cell != "" for cell in row):
            if number > MAX_ROWS:
                raise FileError(f"{sheet.source}: a grid must end by row {MAX_ROWS:,}.")
            scanner.take(number, row)
    if scanner.titles and scanner.blocks:
        notes.append(f"Read as notes: the text after row {scanner.last_row}.")
    parts = []
    for block in scanner.blocks:
        for (measure, heading), entries in block.entries.items():
            bases = {_words.basis(words) for other, words in block.entries if other == measure}
            if _words.basis(heading) == "total" and "average" in bases:
                notes.append(f"Not read: {heading!r}, since the averages are given too.")
            elif any(ALL not in (entry.down, entry.across) for entry in entries):
                parts.append(_part(sheet, block, measure, heading, notes))
            else:
                notes.append(f"Not read: {heading!r} in row {entries[0].row}, a row of totals.")
    if not parts:
        raise FileError(f"{sheet.source}: the grid is empty, or has no bands down its left side.")
    return parts


class Scanner:
    """Walks down a sheet, sorting the cells of its grids into blocks."""

    def __init__(self, sheet: Sheet, expecting: str, notes: list[str]) -> None:
        self.sheet, self.expecting, self.notes = sheet, expecting, notes
        self.blocks: list[Block] = []
        self.titles = [sheet.name]  # the text since the last row of figures
        self.across: dict[int, str] = {}
        self.column_labels: dict[int, str] = {}
        self.down = ""  # the current band, which may take several rows
        self.seen: set[tuple[str, str | None]] = set()  # what those rows have measured
        self.last_row = 0

    def take(self, number: int, row: Row) -> None:
        first = min(self.across, default=len(row))
        side = [str(cell) for cell in row[:first] if cell != ""]
        if across := bands_across(row):
            self._start_grid(number, row, across)
        elif self.across and self._has_figures(row, side):
            self._take_figures(number, row, side)
        elif sum(len(_words.measures_mentioned(cell)) == 1 for cell in row[first:]) > 1:
            # Each band has a column of counts and one of pay.
            self.column_labels = {i: cell for i, cell in enumerate(row) if i >= first and cell}
            for column in self.column_labels:
                self.across.setdefault(column, self.across.get(column - 1, ALL))
        else:
            self.titles.append(" ".join(str(cell) for cell in row if cell != ""))

    def _has_figures(self, row: Row, side: list[str]) -> bool:
        if any(map(band, side)) or any(map(is_number, row[min(self.across) :])):
            return True
        # Between rows of counts, "Average pay" with every cell withheld is a row and not a title.
        if self.seen != {("count", None)} or self._measure(" ".join(side)) not in AMOUNTS:
            return False
        block = self.blocks[-1]
        return len(block.entries) > 1 or (len(block.bands) == 1 and row[0] == "")

    def _start_grid(self, number: int, row: Row, across: dict[int, str]) -> None:
        first = min(across)
        for column, cell in enumerate(row):
            if column in across or cell == "" or column < first - 1:
                continue
            if column > first and _words.mentions_total(cell) and ALL not in across.values():
                across[column] = ALL
            elif any(map(str.isdigit, str(cell))) and (column > first or len(str(cell)) <= 10):
                raise FileError(
                    f"{self.sheet.place(number, column)}: {cell!r} is not a band. A spreadsheet "
                    "may have turned one such as 5-9 into a date: type it again as '5 to 9'."
                )
        self.titles.append(" ".join(str(cell) for cell in row[:first]).strip())
        self.across, self.column_labels, self.down = across, {}, ""

    def _take_figures(self, number: int, row: Row, side: list[str]) -> None:
        label = " ".join(cell for cell in side if not band(cell))
        measure = self._measure(label)
        bands = [cell for cell in side if band(cell)]
        is_total = any(_words.mentions_total(c) and self._measure(c) not in AMOUNTS for c in side)
        if bands or is_total:
            self.down, self.seen = ALL if is_total else bands[-1], set()
            if not (self.blocks and is_total):
                self._choose_block(number)
        elif not label or _words.basis(label) or measure:
            if not measure and self.seen == {("count", None)}:  # pay, printed beneath its count
                measure, title = self._amount(self.blocks[-1].titles, number)
                label = f"{label} {title}".strip()
            if not (self.down and (measure or label)):
                raise self._no_band(number, side)
            repeats = (measure, _words.basis(label)) in self.seen
            if not measure or repeats or measure == self.blocks[-1].measure[0] != "count":
                self.down = ALL  # such as "Average salary" at the foot of a block of salaries
        elif self.down == ALL:
            self.notes.append(f"Not read: row {number}, {label[:40]!r}, below the totals.")
            return
        else:
            raise self._no_band(number, side)
        self._store(number, row, (measure, label) if measure else None)

    def _no_band(self, number: int, side: list[str]) -> FileError:
        shown = repr(side[0][:40]) if side else "a blank cell"
        return FileError(
            f"{self.sheet.place(number, 0)}: {shown} is not a band such as '25-29'. "
            "Enter the band, or mark the row 'Total'."
        )

    def _store(self, number: int, row: Row, own: tuple[str, str] | None) -> None:
        block = self.blocks[-1]
        key = own or block.measure
        self.seen.add((key[0], None if key[0] == "count" else _words.basis(key[1])))
        row = row + [""] * (max(self.across) + 1 - len(row))
        for column in range(min(self.across), len(row)):
            if column not in self.across:
                self._pass_over(number, column, row[column])
                continue
            label = self.column_labels.get(column, "")
            measure, heading = (named, label) if (named := self._measure(label)) else key
            # "Total count" and "Avg. salary" belong with the cells that they sum up.
            kin = [k for k in block.entries if k[0] == measure]
            if kin and (measure == "count" or ALL in (self.down, self.across[column])):
                heading = heading if (measure, heading) in kin else kin[0][1]
            entry = Entry(number, column, self.down, self.across[column], row[column])
            block.entries[measure, heading].append(entry)
        self.titles, self.last_row = [], number

    def _pass_over(self, number: int, column: int, cell: Any) -> None:
        if BLANK.fullmatch(str(cell)):
            return
        if not any(i < column and name == ALL for i, name in self.across.items()):
            raise FileError(
                f"{self.sheet.place(number, column)}: {cell!r} is under no band. Head its column "
                "with a band such as '5-9' or with 'Total', or remove it."
            )
        if (note := f"Not read: column {column + 1}, beyond the totals.") not in self.notes:
            self.notes.append(note)

    def _choose_block(self, number: int) -> None:
        """Start a block, unless the row carries on the last one, as it may after a page break."""
        corner = (self.down, self.across[min(self.across)])
        telling = [title for title in self.titles if _words.measures_mentioned(title)]
        is_new = telling or any(map(_words.statuses_mentioned, self.titles))
        if not self.blocks or is_new or (self.titles and corner in self.blocks[-1].bands):
            previous = self.blocks[-1] if self.blocks else None
            if telling and len(named := _words.measures_mentioned(telling[-1])) == 1:
                measure = (named[0], telling[-1])
            elif previous and {name for name, _ in previous.entries} == {"count"}:
                measure = self._amount(previous.titles + self.titles, number)
            else:
                measure = ("count" if previous else self.expecting, "")
            self.blocks.append(Block(self.titles, measure))
        self.blocks[-1].bands.add(corner)

    @staticmethod
    def _measure(label: str) -> str | None:
        return next(iter(_words.measures_mentioned(label)), None)

    def _amount(self, titles: list[str], number: int) -> tuple[str, str]:
        """Whether unlabelled figures are pay or pensions, by the nearest title that says."""
        for title in reversed(titles):
            for measure in _words.measures_mentioned(title):
                if measure in AMOUNTS:
                    return measure, title
        raise FileError(
            f"{self.sheet.place(number, 0)}: nothing says what these figures are. Label them "
            "'Count', 'Average pay' or 'Average pension'."
        )


def _part(sheet: Sheet, block: Block, measure: str, heading: str, notes: list[str]) -> Part:
    entries = block.entries[measure, heading]
    places = [sheet.place(e.row, e.column, e.across if e.across != ALL else "") for e in entries]
    cells = pd.Series([entry.cell for entry in entries], dtype=object)
    values = Cells(cells, places.__getitem__, sheet.given_decimal, sheet.decimal).numbers(
        large=True, may_be_withheld=measure != "count"
    )
    downs, acrosses = [entry.down for entry in entries], [entry.across for entry in entries]
    # Service starts lower than age, whichever way round the grid is printed.
    axes = sorted([downs, acrosses], key=lambda labels: min(_bands.midpoints(labels).values()))
    years = {}
    for name, labels in zip(("service", "age"), axes):
        _refuse_overlap(labels, places)
        middles = _bands.midpoints(labels)
        years[name] = np.array([middles.get(label, np.nan) for label in labels])
        if measure == "count":
            notes.append(_bands.describe(name, middles))
    is_total = np.isnan(years["age"] + years["service"])
    totals = [
        Total(places[i], measure, values[i], {n: y[i] for n, y in years.items() if y[i] >= 0})
        for i in np.flatnonzero(is_total & (values > 0))
    ]
    repeated = pd.DataFrame(years).duplicated().to_numpy()
    inner = np.flatnonzero(~is_total & ~(repeated & np.isnan(values)))
    notes.append(f"Grid of {measure} in rows {entries[0].row} to {entries[-1].row}.")
    part = Part(
        sheet.source,
        {name: column[inner] for name, column in (years | {measure: values}).items()},
        lambda position, _: places[inner[position]],
        {measure: heading},
        status=_status(block),
        context=block.titles,
        totals=totals,
        is_grid=True,
    )
    problem = "these bands came before. Give each grid a title of its own."
    part.refuse(repeated[inner], measure, problem)
    return part


def _refuse_overlap(labels: list[str], places: list[str]) -> None:
    ordered = sorted(_bands.bands(labels).items(), key=lambda item: item[1])
    for (lower, below), (upper, above) in pairwise(ordered):
        if above.low < below.high:
            raise FileError(
                f"{places[labels.index(upper)]}: the bands {lower!r} and {upper!r} overlap, "
                "which would count members twice. Remove the subtotal, or correct the band."
            )


def _status(block: Block) -> int | None:
    """Pensions take the status that a title mentions. Pay is an active's, unless plainly not."""
    is_pay = any(measure == "salary" for measure, _ in block.entries)
    for title in reversed(block.titles):
        if len(title) > 3 and (status := _words.status_named(title)) is not None:
            return status
        if not is_pay and len(mentioned := _words.statuses_mentioned(title)) == 1:
            return mentioned.pop()
    return None
