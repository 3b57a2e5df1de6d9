"""Tables with named columns: a row for each member, group, or cell of a grid."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Floats
from . import _bands, _dates, _words
from ._cells import Cells, is_number, tidy
from ._errors import FileError
from ._parts import Part, Total
from ._sheets import Row, Sheet
from ._words import AMOUNTS, STATUSES

MEASURES = ("count", *AMOUNTS)
DATED = {"age": "birth", "service": "hire"}
DAYS_A_YEAR = 365.25
SUMMARY_CELL = re.compile(  # in cells joined by NULs
    r"\0([ *(]*(?:(?:sub|grand)\W?)?"
    r"(?:totals?|sum|aggregate|average|avg|mean|all|overall)\b[^\0]*)",
    re.IGNORECASE,
)
MAYBE_COUNT = re.compile(r"\b(head)?counts?\b|^(total|frequency|(group )?size)$|^(number|no) in ")
MAYBE_STATUS = re.compile(
    r"^(is )?(active|retired|terminated|deferred|in pay)( y n| flag)?$"
    r"|\b(termination|term|leaving|exit|separation) date|date (of )?(termination|leaving|left|exit)"
)
UNKNOWN, UNSTATED = -2, -1  # in a column of statuses


@dataclass(frozen=True)
class ListOptions:
    columns: Mapping[str, str | None]
    valuation_date: datetime.date | None
    day_first: bool | None


def find_headings(sheet: Sheet, columns: Mapping[str, str | None]) -> int | None:
    """The number of the first row that names an age or birth date, and a count or an amount."""
    for number, row in enumerate(sheet.top, 1):
        fields = set(_fields(row, columns))
        if fields & {"age", "birth"} and fields & set(MEASURES):
            return number
    return None


def read_list(sheet: Sheet, heading_row: int, options: ListOptions, notes: list[str]) -> Part:
    headings, last_row = _headings(sheet, heading_row)
    at = _choose_columns(sheet, heading_row, headings, options.columns, notes)
    text, few = ([at[name]] if name in at else [] for name in ("label", "status"))
    body = sheet.below(last_row, text, few)
    body, summaries = _set_aside(sheet, body, at, notes)
    sheet.refuse_unnamed_cells(body, headings)
    if body.empty:
        raise FileError(f"{sheet.source}: there are no members below row {heading_row}.")

    def cells_of(rows: pd.DataFrame) -> dict[str, Cells]:
        return {name: sheet.cells(rows[column], headings[column]) for name, column in at.items()}

    cells = cells_of(body)
    named = {name: headings[column] for name, column in at.items()}
    columns: dict[str, Any] = _years_from_dates(cells, options, notes)
    middles: dict[str, dict[Any, float]] = {}
    for name in [name for name in DATED if name in cells]:
        columns[name], middles[name] = _years(cells[name], name, named[name], notes)
    for name in [name for name in MEASURES if name in cells]:
        columns[name] = cells[name].numbers(large=True, may_be_withheld=name != "count")
    if "status" in cells:
        columns["status"] = _statuses(cells["status"], notes)
    if "label" in cells:
        columns["label"] = _labels(cells["label"])
    if "count" in cells and "count" not in options.columns:
        _refuse_serial_numbers(cells["count"], columns["count"], named["count"])

    def place(position: int, name: str) -> str:
        found = cells.get(name) or cells.get(DATED.get(name, ""))
        return found.place(position) if found else f"{sheet.source}, row {body.index[position]}"

    titles = [str(cell) for row in sheet.top[: heading_row - 1] for cell in row if cell != ""]
    if titles:
        notes.append(f"Read as titles: the rows above row {heading_row}.")
    said = [_words.status_named(title) for title in [sheet.name, *titles] if len(title) > 3]
    return Part(
        sheet.source,
        columns,
        place,
        named,
        status=next((status for status in reversed(said) if status is not None), None),
        context=titles + _pay_periods(sheet, body, headings),
        totals=_totals(cells_of(summaries), body.index, middles, columns),
        is_grid=bool(middles.get("age"))
        and "label" not in cells
        and options.columns.get("count", "") is not None,
    )


def _fields(row: Row, columns: Mapping[str, str | None]) -> list[str | None]:
    """What each heading names. The reader's own ``columns`` come before the usual names."""
    chosen = {_words.words(heading): name for name, heading in columns.items() if heading}
    usual = (_words.field_named(cell) if not is_number(cell) else None for cell in row)
    return [
        chosen.get(_words.words(cell), None if name in columns else name)
        for cell, name in zip(row, usual)
    ]


def _headings(sheet: Sheet, number: int) -> tuple[list[str], int]:
    """The headings, with any row of units beneath them, and the last row that they take up."""
    headings = [str(cell) for cell in sheet.top[number - 1]]
    units = sheet.top[number] if number < len(sheet.top) else []
    if _words.is_row_of_units(units):
        return [f"{name} {unit}".strip() for name, unit in zip(headings, units)], number + 1
    return headings, number


def _choose_columns(
    sheet: Sheet, row: int, headings: list[str], chosen: Mapping[str, str | None], notes: list[str]
) -> dict[str, int]:
    fields = _fields(sheet.top[row - 1], chosen)
    for name, heading in chosen.items():
        if heading and name not in fields:
            raise FileError(f"{sheet.source}, row {row}: no column {heading!r} among {headings}.")
    if "status" not in fields and "status" not in chosen:  # it may go by any name
        for column in [i for i, name in enumerate(fields) if name in (None, "label")]:
            sample = [cells[column] for cells in sheet.top[row:] if len(str(cells[column])) > 3]
            if 2 * sum(_words.status_named(cell) is not None for cell in sample) > len(sample):
                fields[column] = "status"
    at = {}
    for name in dict.fromkeys(filter(None, fields)):
        rivals = [i for i, other in enumerate(fields) if other == name]
        if {_words.basis(headings[i]) for i in rivals} == {"average", "total"}:
            rivals = [i for i in rivals if _words.basis(headings[i]) == "average"]
        if len(rivals) > 1 and name != "label":
            first, second = (headings[i] for i in rivals[:2])
            raise FileError(
                f"{sheet.place(row, rivals[1], second)}: both this and {first!r} could be the "
                f"{name}. Rename one, or choose with columns={{{name!r}: {first!r}}}."
            )
        at[name] = rivals[0]
    for column, heading in enumerate(headings):
        if "count" not in {*at, *chosen} and MAYBE_COUNT.search(_words.words(heading)):
            raise FileError(
                f"{sheet.place(row, column, heading)}: this may count members. Pass "
                f"columns={{'count': {heading!r}}}, or columns={{'count': None}} if it does not."
            )
        if "status" not in {*at, *chosen} and MAYBE_STATUS.search(_words.words(heading)):
            raise FileError(
                f"{sheet.place(row, column, heading)}: this suggests that some members have left. "
                "Add a column headed 'status', or pass columns={'status': None} to ignore it."
            )
    for name, date in DATED.items():
        if name in at and date in at:
            del at[name if chosen.get(date) else date]
    read = ", ".join(f"{name} from {headings[column]!r}" for name, column in at.items())
    notes.append(f"Headings in row {row}: {read}.")
    if unread := [name for i, name in enumerate(headings) if name and i not in at.values()]:
        notes.append(f"Columns not read: {', '.join(map(repr, unread))}.")
    return at


def _set_aside(
    sheet: Sheet, body: pd.DataFrame, at: dict[str, int], notes: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Split the rows into members and totals, leaving out blank rows and closing notes."""
    age = at.get("age", at.get("birth", 0))
    ageless = body[age].isna().to_numpy()
    if body[age].dtype.kind not in "iuf":
        ageless = ~sheet.cells(body[age], "").map(_could_be_age, False)
    summary = np.zeros(len(body), dtype=bool)
    for column in {0, age, *(at[name] for name in ("label", "status", "service") if name in at)}:
        summary |= _says_summary(body[column])

    if not (~ageless & ~summary).any():  # a plan in brief, such as one row of "All actives"
        summary &= ageless

    skipped = np.zeros(len(body), dtype=bool)
    skipped[ageless] = body[ageless].isna().all(axis=1)
    last_member = np.flatnonzero(~ageless & ~summary).max(initial=-1)
    doubtful = np.flatnonzero(ageless & ~skipped & ~summary)
    for position, row in zip(doubtful, body.iloc[doubtful].itertuples(index=False)):
        filled = [cell for cell in row if pd.notna(cell) and str(cell).strip()]
        is_data = any(is_number(cell) or _words.status_named(cell) is not None for cell in filled)
        is_data |= len(filled) >= len(at) and all(len(str(cell).split()) < 3 for cell in filled)
        if not filled:
            skipped[position] = True
        elif any(map(_words.mentions_total, filled)):
            summary[position] = True
        elif position > last_member and not is_data:
            skipped[position] = True
            notes.append(f"Read as a note: row {body.index[position]}, {str(filled[0])[:40]!r}.")
        else:
            break  # a member without an age, who will be refused
    if summary.any():
        notes.append(f"Read as totals: row {_some(body.index[summary])}.")
    aside = skipped | summary
    return body[~aside] if aside.any() else body, body[summary]


def _could_be_age(cell: Any) -> bool:
    """Whether a cell may be an age, a band or a date. Notes have more letters, or no digits."""
    if not isinstance(cell, str):
        return True
    has_digit = any(map(str.isdigit, cell))
    return has_digit and (sum(map(str.isalpha, cell)) < 10 or _bands.band(cell) is not None)


def _says_summary(column: pd.Series) -> Any:
    if column.dtype.kind in "iuf":
        return False
    values = np.asarray(column.cat.categories if column.dtype == "category" else column, object)
    try:
        text = "\0".join(values.tolist())
    except TypeError:  # blanks or numbers among the text
        text = "\0".join(map(str, values))
    # One search of the whole column spares a million names the full test.
    suspects = set(SUMMARY_CELL.findall("\0" + text))
    found = [cell for cell in suspects if _words.is_summary(cell)]
    return column.isin(found).to_numpy() if found else False


def _some(rows: pd.Index) -> str:
    return ", ".join(map(str, rows[:10])) + (f" and {len(rows) - 10:,} more" * (len(rows) > 10))


def _years(
    cells: Cells, name: str, heading: str, notes: list[str]
) -> tuple[Floats, dict[Any, float]]:
    """Ages or service in years, and the middles of any bands."""
    labels = [] if cells.values.dtype.kind in "iuf" else cells.distinct()
    ranges = [_bands.band(x) for x in labels if isinstance(x, str) and not is_number(x)]
    middles = _bands.midpoints(labels) if any(ranges) else {}
    if middles:
        notes.append(_bands.describe(name, middles))
        values = cells.values.astype(object).map(lambda label: middles.get(label, label))
        cells = Cells(values, cells.place, cells.given_decimal, cells.sheet_decimal)
    years, units = cells.numbers(), _words.periods(heading) - {"year"}
    if units == {"month"} and "year" not in _words.words(heading):
        notes.append(f"{heading!r} is in months, and was divided by 12.")
        return years / 12, middles
    if units:
        cells.refuse(years > 0, "is not in years or months. Convert the column to years.")
    return years, middles


def _years_from_dates(
    cells: dict[str, Cells], options: ListOptions, notes: list[str]
) -> dict[str, Floats]:
    dated = {name: cells[date] for name, date in DATED.items() if date in cells}
    today, day_first = options.valuation_date, options.day_first
    if day_first is None:
        day_first = _dates.shows_day_first(list(dated.values()))
    years = {}
    for name, column in dated.items():
        if today is None:
            raise FileError(
                f"{column.place(0)}: a date gives no {name} until you say on what day. "
                "Pass valuation_date='2024-12-31', or whichever day the file describes."
            )
        years[name] = (today.toordinal() - _dates.days(column, day_first, today)) / DAYS_A_YEAR
        column.refuse(years[name] < 0, f"is after valuation_date, {today}. Correct one of them.")
        order = {True: ", read day first,", False: ", read month first,", None: ""}[day_first]
        notes.append(f"The {name} runs from the {DATED[name]} date{order} to {today}.")
    return years


def _status(cell: Any) -> int:
    status = _words.status_named(cell)
    return status if status is not None else UNKNOWN if str(cell).strip() else UNSTATED


def _statuses(cells: Cells, notes: list[str]) -> Any:
    statuses = cells.map(_status, UNSTATED)
    cells.refuse(statuses == UNKNOWN, f"is not a known status. Change it to one of {STATUSES}.")
    read = {cell: STATUSES[_status(cell)] for cell in cells.distinct() if _status(cell) >= 0}
    if shown := [f"{cell!r} as {name}" for cell, name in read.items() if cell.lower() != name]:
        notes.append(f"Statuses: {', '.join(shown[:20])}.")
    return statuses


def _labels(cells: Cells) -> Any:
    if cells.values.dtype.kind == "i":
        return np.fromiter(map(repr, cells.values.tolist()), object, len(cells.values))
    values = np.asarray(cells.values, dtype=object).tolist()
    try:
        is_tidy = "".join(values).isascii()
    except TypeError:  # blanks or numbers among the text
        values, is_tidy = list(map(str, cells.values.to_numpy(dtype=object, na_value=""))), False
    return np.array(list(map(str.strip if is_tidy else tidy, values)), dtype=object)


def _refuse_serial_numbers(cells: Cells, counts: Floats, heading: str) -> None:
    if re.fullmatch("no|num|number|n", _words.words(heading)) and len(counts) > 1:
        rising = np.diff(counts) > 0
        cells.refuse(
            rising & rising.all(),
            f"could be a count or a member's number. Pass columns={{'count': {heading!r}}} "
            f"or columns={{'label': {heading!r}}}.",
        )


def _pay_periods(sheet: Sheet, body: pd.DataFrame, headings: list[str]) -> list[str]:
    """What a column such as "Pay frequency" says, since it casts doubt on yearly amounts."""
    about_period = re.compile(r"\b(freq|frequency|period|basis|per|unit)$")
    columns = [
        i for i, heading in enumerate(headings) if about_period.search(_words.words(heading))
    ]
    return [str(cell) for i in columns for cell in sheet.cells(body[i], "").distinct()[:20]]


def _totals(
    cells: dict[str, Cells],
    member_rows: pd.Index,
    middles: dict[str, dict[Any, float]],
    columns: dict[str, Any],
) -> list[Total]:
    """What the rows of totals state. Each may be about a status, a band, or the rows above it."""
    totals = []
    for name in [name for name in MEASURES if name in cells]:
        column = cells[name]
        figures = column.values.astype(object).where(column.map(is_number, False))
        stated = Cells(figures, column.place, column.given_decimal, column.sheet_decimal)
        ends = [0, *member_rows.searchsorted(figures.index)]
        for i, value in enumerate(stated.numbers(large=True)):
            if np.isnan(value):
                continue
            row = {key: other.values.iloc[i] for key, other in cells.items()}
            within: dict[str, float] = {}
            for key, other in [("age", "service"), ("service", "age")]:
                band = _bands.band(row.get(key)) if _words.mentions_total(row.get(other)) else None
                if band and (years := middles[key].get(row[key], band.low)) in columns[key]:
                    within[key] = years
            if len(said := _words.statuses_mentioned(" ".join(map(str, row.values())))) == 1:
                within["status"] = said.pop()
            above = slice(ends[i], ends[i + 1]) if ends[i] < ends[i + 1] else None
            totals.append(Total(column.place(i), name, value, within, above))
    return totals
