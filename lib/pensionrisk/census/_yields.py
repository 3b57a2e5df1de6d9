"""The US Treasury's file of daily par yields."""

import datetime
import re

import numpy as np
import pandas as pd

from .._checks import Floats
from . import _dates
from ._cells import Cells, is_number, plain
from ._errors import FileError
from ._sheets import FilePath, Sheet, open_sheets
from ._words import words

MATURITY = re.compile(r"(\d+(?:[.,]\d+)?)[ _-]*(?:(mo|month|m)|yr|year|y)s?\.?(?: \(?%\)?)?", re.I)
LATEST = datetime.date(2061, 12, 31)  # the series starts in 1962, so '62 is no later year
HIGHEST_YIELD = 30  # percent


def read_yields(path: FilePath, date: str | datetime.date | None = None) -> pd.Series:
    """One day's par yields, as fractions, by maturity in years. The name is the day, in ISO form.

    The file has a column of dates and one for each maturity, such as "3 Mo" and "10 Yr", in
    percent. The default is its latest day. Maturities that are blank on the day are left out.
    """
    sheet, heading_row, dated, maturities = _find_table(open_sheets(path)[0])
    headings = sheet.top[heading_row - 1]
    body = sheet.below(heading_row)
    quoted = [sheet.cells(body[column], "").map(is_number, False) for column in maturities]
    body = body[np.any(quoted, axis=0)]  # without holidays, blank rows and notes
    if body.empty:
        raise FileError(f"{sheet.source}: there are no yields below row {heading_row}.")
    sheet.refuse_unnamed_cells(body, headings)

    dates = sheet.cells(body[dated], headings[dated])
    days = _days(dates)
    dates.refuse(np.isnan(days), "is not a date. Enter one.")
    day = days.max() if date is None else _dates.date_argument("date", date).toordinal()
    if day not in days:
        earlier = days[days < day]
        nearest = f"nearest earlier day is {_iso(earlier.max())}" if len(earlier) else ""
        raise FileError(
            f"{sheet.source} has no yields for {_iso(day)}. "
            f"Its {nearest or f'first day is {_iso(days.min())}'}: pass that as date=."
        )

    rows, curve = body[days == day], {}
    for column, years in maturities.items():
        cells = sheet.cells(rows[column], headings[column])
        percent = cells.numbers(percent=1)
        cells.refuse(abs(percent) > HIGHEST_YIELD, "is not a yield in percent. Correct the cell.")
        differs = ~np.isclose(percent, percent[0], equal_nan=True)
        cells.refuse(differs, f"is a second yield for {_iso(day)}. Keep one row for each day.")
        curve[years] = round(percent[0] / 100, 12)
    yields = pd.Series(curve, name=_iso(day)).dropna().sort_index().rename_axis("maturity")
    if yields.index[-1] >= 10 and yields.abs().max() < 0.002:
        raise FileError(
            f"{sheet.source}, row {rows.index[0]}: the yields look like fractions. "
            "Give them in percent, as the Treasury does."
        )
    return yields


def _find_table(sheets: list[Sheet]) -> tuple[Sheet, int, int, dict[int, float]]:
    """The sheet, the row of headings, the column of dates, and the maturities by column."""
    for sheet in sheets:
        for number, row in enumerate(sheet.top, 1):
            dated = [column for column, cell in enumerate(row) if words(cell) == "date"]
            maturities = {
                column: float(found[1].replace(",", ".")) / (12 if found[2] else 1)
                for column, cell in enumerate(row)
                if (found := MATURITY.fullmatch(plain(cell)))
            }
            if len(set(maturities.values())) < len(maturities):
                raise FileError(f"{sheet.source}, row {number}: a maturity has two columns.")
            if dated and maturities:
                return sheet, number, dated[0], maturities
    raise FileError(
        f"{sheets[0].source}: no row has the headings 'Date' and maturities such as '10 Yr'. "
        "Use the Treasury's file of daily par yield curve rates."
    )


def _days(dates: Cells) -> Floats:
    day_first = _dates.shows_day_first([dates])
    if day_first is not None:
        return _dates.days(dates, day_first, LATEST)
    # The Treasury writes 1/2/24 for 2 January, but a spreadsheet may have saved it day first.
    # Its rows are days apart, not months, so the reading that keeps them closer is right.
    orders = [True, False] if "." in str(dates.values.iloc[0]) else [False, True]
    return min((_dates.days(dates, order, LATEST) for order in orders), key=np.ptp)


def _iso(day: float) -> str:
    return datetime.date.fromordinal(int(day)).isoformat()
