"""From cells to dates."""

import datetime
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._checks import Floats
from ._cells import BLANK, WITHHELD, Cells, plain

TIME = re.compile(r"[ T]\d\d?:\d\d.*$")
YEAR_FIRST = re.compile(r"(\d{4})([-/.])(\d\d?)\2(\d\d?)|(\d{4})(\d\d)(\d\d)(?:\.0)?")
YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)")
DAY_MONTH = re.compile(r"(?P<day>\d\d?)\W*(?P<month>[a-z]{3})[a-z]*\W*(?P<year>\d{4}|\d\d)")
MONTH_DAY = re.compile(r"(?P<month>[a-z]{3})[a-z]*\W*(?P<day>\d\d?)\W+(?P<year>\d{4}|\d\d)")
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
SPREADSHEET_DAY_ZERO = datetime.date(1899, 12, 30).toordinal()


def date_argument(name: str, value: Any) -> datetime.date:
    try:
        text = value.isoformat() if isinstance(value, datetime.date) else str(value)
        return datetime.datetime.fromisoformat(text).date()
    except ValueError:
        raise ValueError(f"{name} must be a date such as '2024-12-31', not {value!r}") from None


def shows_day_first(columns: Sequence[Cells]) -> bool | None:
    """Whether days come before months, if any date such as 31/01/2024 gives that away."""
    for cells in columns:
        for cell in cells.distinct():
            parts = YEAR_LAST.match(plain(cell))
            if parts and max(int(parts[1]), int(parts[2])) > 12:
                return int(parts[1]) > 12
    return None


def days(cells: Cells, day_first: bool | None, latest: datetime.date) -> Floats:
    """Dates as ``date.toordinal`` numbers. A two-digit year is the last one up to ``latest``."""

    def ambiguous(cell: Any) -> bool:
        parts = YEAR_LAST.match(plain(cell))
        return parts is not None and int(parts[1]) != int(parts[2])

    def convert(cell: Any) -> float:
        text = TIME.sub("", plain(cell)).lower()
        if BLANK.fullmatch(text) or WITHHELD.fullmatch(text):
            return np.nan
        try:
            return _date(text, bool(day_first), latest).toordinal()
        except (ValueError, OverflowError):
            return np.inf

    if day_first is None:
        cells.refuse(
            cells.map(ambiguous, False),
            "could have the day or the month first. Pass day_first=True or day_first=False.",
        )
    found = cells.map(convert, np.nan)
    order = {True: ", with the day first", False: ", with the month first", None: ""}[day_first]
    cells.refuse(np.isinf(found), f"is not a date{order}. Write it as 1980-12-31.")
    return found


def _date(text: str, day_first: bool, latest: datetime.date) -> datetime.date:
    if parts := YEAR_FIRST.fullmatch(text):
        return datetime.date(*(int(p) for p in parts.groups() if p and p.isdigit()))
    if parts := YEAR_LAST.fullmatch(text):
        first, second, year = map(int, parts.groups())
        day, month = (first, second) if day_first else (second, first)
    elif parts := DAY_MONTH.fullmatch(text) or MONTH_DAY.fullmatch(text):
        day, month, year = int(parts["day"]), MONTHS.index(parts["month"]) + 1, int(parts["year"])
    elif 1880 <= float(text) <= 2100:  # a year alone
        return datetime.date(int(float(text)), 7, 1)
    elif 2100 < float(text) < 80_000:
        return datetime.date.fromordinal(SPREADSHEET_DAY_ZERO + int(float(text)))
    else:
        raise ValueError(text)
    if year < 100:
        year = latest.year - (latest.year - year) % 100
    return datetime.date(year, month, day)
