"""A membership file, from its path to one checked table and a report."""

import datetime
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from .. import _checks as check
from . import _words
from ._amounts import AmountOptions
from ._dates import date_argument
from ._layouts import choose_grids, read_file, read_two_files
from ._lists import ListOptions
from ._members import member_table, with_status, without_empty_rows
from ._parts import pair_up, verify_totals
from ._sheets import FilePath, open_sheets
from ._words import PAYMENTS_A_YEAR, STATUSES


def read(
    path: FilePath,
    *,
    pay: FilePath | None = None,
    sheet: str | Sequence[str] | None = None,
    grids: Sequence[int] | None = None,
    columns: Mapping[str, str | None] | None = None,
    status: str | None = None,
    valuation_date: str | datetime.date | None = None,
    day_first: bool | None = None,
    salary_per: str | None = None,
    benefit_per: str | None = None,
    amounts: str | None = None,
    fill_pay: bool = False,
    check_totals: bool = True,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read plan members from a CSV, TSV or xlsx file: a list, or a grid of age by service.

    The columns are ``status``, ``age``, ``service``, ``salary``, ``benefit`` and ``count``, and
    ``label`` if the file names its rows. Amounts are for one member and one year, and what does
    not apply is NaN. ``.attrs["report"]`` says how the file was read. Whatever is ambiguous or
    impossible raises ``FileError``, which names the option that settles it:

    - ``pay``: a second file with the pay, when the first has only counts.
    - ``sheet``, ``grids``: the sheets to read, by name, and the grids, counting from 1.
    - ``columns``: your own headings, as in ``{"salary": "Lohn"}``. None leaves a column unread.
    - ``status``: the status of members for whom the file gives none.
    - ``valuation_date``, ``day_first``: for dates of birth and hire.
    - ``salary_per``, ``benefit_per``: "year", "quarter", "month", "fortnight" or "week".
    - ``amounts``: whether a group's pay or pension is its "average" or its "total".
    - ``fill_pay``: replace withheld pay or pensions with the average at the same age.
    - ``check_totals``: whether to refuse a file whose rows disagree with its own totals.
    - ``decimal``, ``encoding``: the decimal mark, and the encoding of a text file.
    """
    check.one_of("status", status, [None, *STATUSES])
    check.one_of("day_first", day_first, [None, True, False])
    check.one_of("salary_per", salary_per, [None, *PAYMENTS_A_YEAR])
    check.one_of("benefit_per", benefit_per, [None, *PAYMENTS_A_YEAR])
    check.one_of("amounts", amounts, [None, "average", "total"])
    check.one_of("fill_pay", fill_pay, [True, False])
    check.one_of("check_totals", check_totals, [True, False])
    check.one_of("decimal", decimal, [None, ".", ","])
    for key in columns or {}:
        check.one_of("each key of columns", key, list(_words.FIELDS))
    today = None if valuation_date is None else date_argument("valuation_date", valuation_date)
    listing = ListOptions(columns or {}, today, day_first)
    money = AmountOptions({"salary": salary_per, "benefit": benefit_per}, amounts, fill_pay)

    notes: list[str] = []
    if pay is None:
        sheets = open_sheets(path, sheet, encoding, decimal)
        parts = read_file(*sheets, listing, notes, every=sheet is not None)
    else:
        parts = read_two_files(path, pay, sheet, encoding, decimal, listing, notes)
    tables = []
    for part in choose_grids(pair_up(parts), grids, notes):
        if check_totals:
            verify_totals(part, notes)
        elif part.totals:
            notes.append("The stated totals were not checked.")
        part = with_status(without_empty_rows(part, notes), status, notes)
        tables.append(member_table(part, money, notes))
    return _finish(tables, notes)


def _finish(tables: list[pd.DataFrame], notes: list[str]) -> pd.DataFrame:
    members = pd.concat(tables, ignore_index=True) if len(tables) > 1 else tables[0]
    statuses, counts = members["status"].to_numpy(), members["count"].to_numpy()
    for status, name in enumerate(STATUSES):
        if not (heads := counts * (statuses == status)).any():
            continue
        summary = f"{name.capitalize()} members: {heads.sum():,.10g}"
        for column in _words.AMOUNTS:
            amounts = members[column].to_numpy()
            if (rows := (heads > 0) & (amounts > 0)).any():
                summary += (
                    f", average {column} {np.average(amounts[rows], weights=heads[rows]):,.0f}"
                )
        notes.append(summary + ".")
    members["status"] = pd.Index(STATUSES).take(statuses)
    if counts.max() < 2**53 and (counts == np.floor(counts)).all():
        members["count"] = counts.astype(np.int64)
    if len(tables) > 1 and "label" in members:
        members["label"] = members["label"].fillna("")
    members.attrs["report"] = "\n".join(notes)
    return members
