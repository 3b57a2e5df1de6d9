"""Which sheets and grids to read, and whether each sheet is a list or a grid."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from . import _words
from ._errors import FileError
from ._grids import bands_across, read_grids
from ._lists import ListOptions, find_headings, read_list
from ._parts import Part
from ._sheets import FilePath, Sheet, open_sheets
from ._words import ACTIVE


def read_two_files(
    path: FilePath,
    pay: FilePath,
    sheet: str | Sequence[str] | None,
    encoding: str | None,
    decimal: str | None,
    options: ListOptions,
    notes: list[str],
) -> list[Part]:
    def without(*names: str) -> ListOptions:
        return replace(
            options, columns={k: v for k, v in options.columns.items() if k not in names}
        )

    sheets = open_sheets(path, sheet, encoding, decimal)
    counts = read_file(*sheets, without(*_words.AMOUNTS), notes, every=sheet is not None)
    sheets = open_sheets(pay, None, encoding, decimal)
    amounts = read_file(*sheets, without("count"), notes, every=False, expecting="salary")
    if any(p.has_amounts for p in counts) or any("count" in p.columns for p in amounts):
        raise FileError(
            f"{counts[0].source} and {amounts[0].source}: with pay=, the first must hold only "
            "counts and the second only amounts. Swap them, or leave pay= out."
        )
    return counts + amounts


def read_file(
    candidates: list[Sheet],
    sheets: list[Sheet],
    options: ListOptions,
    notes: list[str],
    *,
    every: bool,
    expecting: str = "count",
) -> list[Part]:
    """Read ``every`` candidate, or else the first with members and those that complete it."""
    parts: list[Part] = []
    unread = list(sheets)
    for sheet in candidates:
        unpaid = sum(not p.has_amounts for p in parts) - sum(
            "count" not in p.columns for p in parts
        )
        if parts and not (every or unpaid > 0 or _adds_a_status(sheet, parts)):
            continue
        heading_row = find_headings(sheet, options.columns)
        grid_row = next((i for i, row in enumerate(sheet.top, 1) if bands_across(row)), None)
        if not (heading_row or grid_row):
            if every:
                raise _no_members(sheet)
            continue
        notes.append(f"Read {sheet.source} ({sheet.form}).")
        unread.remove(sheet)
        if heading_row and not (grid_row and _is_grid(sheet, heading_row, grid_row)):
            parts.append(read_list(sheet, heading_row, options, notes))
        else:
            parts += read_grids(sheet, expecting, notes)
    if not parts:
        raise _no_members(candidates[0])
    if unread:
        names = ", ".join(repr(sheet.name) for sheet in unread)
        notes.append(f"Sheets not read: {names}. Name them with sheet= to read them.")
    return parts


def _is_grid(sheet: Sheet, heading_row: int, grid_row: int) -> bool:
    """Bands can lie just beneath words such as "Age" and "Count", which then head no list."""
    return grid_row <= heading_row or (
        grid_row == heading_row + 1 and not any(sheet.top[grid_row - 1][:1])
    )


def _adds_a_status(sheet: Sheet, parts: list[Part]) -> bool:
    status = _words.status_named(sheet.name) if len(sheet.name) > 3 else None
    return status is not None and not any(
        np.any(part.columns.get("status", part.status or ACTIVE) == status) for part in parts
    )


def _no_members(sheet: Sheet) -> FileError:
    rows = [[cell for cell in row if cell != ""] for row in sheet.top]
    if not any(rows):
        return FileError(f"{sheet.source} is empty.")
    widest = max(rows, key=len)
    return FileError(
        f"{sheet.source}, row {rows.index(widest) + 1}: found neither a grid of bands, nor "
        f"columns for age and for salary, benefit or count, among {widest[:12]}. Add headings, "
        "or name yours with columns={'age': ..., 'service': ..., 'salary': ...}."
    )


def choose_grids(parts: list[Part], chosen: Sequence[int] | None, notes: list[str]) -> list[Part]:
    """Two grids of one status may be men and women, or two years, or a part and its whole."""
    numbers = range(1, len(parts) + 1)
    if chosen is not None:
        if not (isinstance(chosen, Sequence) and chosen and set(chosen) <= set(numbers)):
            raise ValueError(f"grids must be a list drawn from {list(numbers)}, not {chosen!r}")
        left = [n for n in numbers if n not in chosen]
        notes += [f"Left out: grid {n}, at {parts[n - 1].place(0, 'count')}." for n in left]
        return [parts[n - 1] for n in numbers if n in chosen]
    kinds = [(part.source, part.status or ACTIVE, "salary" in part.columns) for part in parts]
    for n, part, kind in zip(numbers, parts, kinds):
        if (first := kinds.index(kind) + 1) < n:
            raise FileError(
                f"{part.place(0, 'count')}: grid {n} may count the same members as grid {first}. "
                f"Choose, as with grids=[{first}], or add them up with grids={list(numbers)}."
            )
    return parts
