"""A table of yearly probabilities by age, such as of death or of leaving."""

import re

import numpy as np
import pandas as pd

from .. import _checks as check
from .._checks import Floats
from ._cells import Cells, is_number
from ._errors import FileError
from ._sheets import FilePath, Row, Sheet, open_sheets
from ._words import field_named, is_row_of_units, words

RATE = re.compile(r"\b(\d*q ?x?|rates?|probability|mortality|separation|turnover|withdrawal)\b")
SURVIVORS = re.compile(r"\b(l ?x|survivors)\b|^l$")
OLDEST = 130


def read_rates(
    path: FilePath,
    *,
    column: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.Series:
    """Yearly probabilities by whole age, from a column of rates or of survivors.

    Rates are fractions, unless they or their heading carry a percent sign. Survivors, headed
    ``lx``, become ``q(x) = 1 - l(x + 1) / l(x)``. ``column`` chooses among several by heading.
    """
    check.one_of("decimal", decimal, [None, ".", ","])
    found, row, aged = _find_table(open_sheets(path, sheet, encoding, decimal)[0])
    headings = [str(cell) for cell in found.top[row - 1]]
    chosen = _choose_column(found, row, aged, column)
    heading = headings[chosen]
    for beneath in found.top[row : row + 1]:
        if is_row_of_units(beneath):
            heading = f"{heading} {beneath[chosen]}".strip()

    body = found.below(row)
    has_digit = [found.cells(body[i], "").map(is_number, False) for i in (aged, chosen)]
    body = body[np.any(has_digit, axis=0)]  # without blank rows and notes
    found.refuse_unnamed_cells(body, headings)
    age_cells = found.cells(body[aged], headings[aged])
    ages = age_cells.numbers()
    whole = (ages >= 0) & (ages <= OLDEST) & (ages == np.floor(ages))
    age_cells.refuse(~whole, f"is not a whole age from 0 to {OLDEST}. Correct the cell.")

    # A column chosen from among several may start later, or end sooner, than the rest.
    body = body.iloc[np.argsort(ages, kind="stable")]
    given = np.flatnonzero(~np.isnan(found.cells(body[chosen], heading).numbers(percent=1)))
    if not len(given):
        raise FileError(f"{found.place(row, chosen, heading)}: there are no figures below it.")
    span = slice(given[0], given[-1] + 1) if column else slice(None)
    body, ages = body.iloc[span], np.sort(ages)[span]
    found.cells(body[aged], headings[aged]).refuse(
        np.diff(ages, prepend=ages[0] - 1) != 1,
        "does not follow the age before it. Give one row for every age.",
    )
    cells = found.cells(body[chosen], heading)
    rates = _from_survivors(cells) if SURVIVORS.search(words(heading)) else _rates(cells, heading)
    index = pd.Index(ages[: len(rates)].astype(int), name="age")
    return pd.Series(rates, index=index, name="rate")


def _find_table(sheets: list[Sheet]) -> tuple[Sheet, int, int]:
    """The sheet, the row of headings, and the column of ages."""
    for sheet in sheets:
        for number, row in enumerate(sheet.top, 1):
            aged = [i for i, cell in enumerate(row) if field_named(cell) == "age" or cell == "x"]
            if aged and len(_named(row)) > 1:
                return sheet, number, aged[0]
    raise FileError(f"{sheets[0].source}: no row has the headings 'age' and 'q' or 'lx'. Add one.")


def _named(row: Row) -> dict[int, str]:
    return {i: str(cell) for i, cell in enumerate(row) if cell != ""}


def _choose_column(sheet: Sheet, row: int, aged: int, column: str | None) -> int:
    others = {i: name for i, name in _named(sheet.top[row - 1]).items() if i != aged}
    if column is not None:
        fitting = [i for i, name in others.items() if words(name) == words(column)]
    else:
        rates, survivors = (
            [i for i, name in others.items() if pattern.search(words(name))]
            for pattern in (RATE, SURVIVORS)
        )
        fitting = [i for i in rates if "surviv" not in words(others[i])] or survivors
    if len(fitting) != 1:
        raise FileError(
            f"{sheet.source}, row {row}: no one column is clearly the rate. "
            f"Pass column= with one of {list(others.values())}."
        )
    return fitting[0]


def _rates(cells: Cells, heading: str) -> Floats:
    per_mille = "‰" in heading or re.search(
        r"\bper (1 ?000|thousand|mille)\b|^1 ?000", words(heading)
    )
    in_percent = "%" in heading or re.search(r"\b(per ?cent|pct)\b", words(heading))
    unit = 1000 if per_mille else 100 if in_percent else 1
    rates = cells.numbers(percent=unit / 100) / unit
    cells.refuse(
        ~((rates >= 0) & (rates <= 1)),
        "is not a probability from 0 to 1. If the column is in percent, add '%' to its heading.",
    )
    return rates


def _from_survivors(cells: Cells) -> Floats:
    alive = cells.numbers(large=True)
    cells.refuse(~(alive >= 0), "is not a number of survivors. Correct the cell.")
    cells.refuse(np.diff(alive, prepend=alive[0]) > 0, "is more than a year before. Correct it.")
    cells.refuse(np.array([alive[0] == 0 or len(alive) < 2]), "gives no rate. Add more ages.")
    # A table that runs down to its last few survivors ends there. One cut short does not.
    if alive[-1] <= alive[0] / 1000:
        alive = np.append(alive[alive > 0], 0)
    return 1 - alive[1:] / alive[:-1]
