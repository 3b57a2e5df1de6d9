"""From a file to rows of cells: formats, encodings, separators and size limits."""

import codecs
import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ._cells import Cells, decimal_mark, tidy
from ._errors import FileError

FilePath = str | PathLike[str]
Row = list[Any]  # text or numbers, with "" for a blank cell

MAX_ROWS = 5_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 100_000_000
MAX_BYTES = 1_000_000_000
MAX_EXPANSION = 100  # honest workbooks unzip to between 5 and 30 times their size
TOP_ROWS = 200  # how far down the headings may be

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


class Sheet:
    """A text file, or one sheet of a workbook. Rows count from 1, as in a spreadsheet."""

    name = ""
    hidden = False
    separator = ""

    def __init__(self, source: str, form: str, decimal: str | None) -> None:
        self.source, self.form, self.given_decimal = source, form, decimal

    def rows(self) -> Iterator[Row]:
        raise NotImplementedError

    def below(self, row: int, text: Collection[int] = (), few: Collection[int] = ()) -> Any:
        """A DataFrame of the rows after ``row``, indexed by row number, with NaN for blanks.

        Columns in ``text`` are not to be taken for numbers. Those in ``few`` repeat their values.
        """
        raise NotImplementedError

    @cached_property
    def top(self) -> list[Row]:
        rows = list(islice(self.rows(), TOP_ROWS))
        width = max(map(len, rows), default=0)
        return [row + [""] * (width - len(row)) for row in rows]

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark that the sheet as a whole points to."""
        shown = decimal_mark(cell for row in self.top for cell in row)
        return shown or ("." if self.separator == "," else None)

    def place(self, row: int, column: int, heading: object = "") -> str:
        return f"{self.source}, row {row}, column {repr(heading) if heading else column + 1}"

    def cells(self, column: pd.Series, heading: object) -> Cells:
        """One column of what ``below`` returned."""
        rows, position = column.index, column.name
        return Cells(
            column,
            lambda i: self.place(rows[i], position, heading),
            self.given_decimal,
            self.decimal,
        )

    def refuse_unnamed_cells(self, body: pd.DataFrame, headings: Row) -> None:
        """A cell past the last heading usually means that an unquoted comma shifted its row."""
        last = max(i for i, heading in enumerate(headings) if heading != "")
        for column in body.columns[last + 1 :]:
            cells = self.cells(body[column], "")
            cells.refuse(
                cells.map(lambda cell: bool(str(cell).strip()), False),
                "has no heading. Give its column one, or quote values that hold a separator.",
            )


class TextSheet(Sheet):
    def __init__(self, source: str, data: bytes, encoding: str | None, decimal: str | None) -> None:
        data, encoding = _as_utf8(source, data, encoding)
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        self.data = data.replace(b"\0", b"")
        self.lines = self.data.count(b"\n") + (not self.data.endswith(b"\n"))
        self.separator = _separator(self.data[:100_000].decode(errors="ignore"))
        form = f"{encoding} text, separated by {SEPARATORS[self.separator]}"
        super().__init__(source, form, decimal)
        _limit(source, self.lines - TOP_ROWS, MAX_ROWS, "rows")

    def rows(self) -> Iterator[Row]:
        lines = io.TextIOWrapper(io.BytesIO(self.data), encoding="utf-8")
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True)
        try:
            for row in reader:
                _limit(self.source, len(row), MAX_COLUMNS, "columns")
                yield [tidy(cell) for cell in row]
        except csv.Error as error:
            raise FileError(
                f"{self.source}, row {reader.line_num}: {error}. Look for an unclosed quote."
            ) from None

    def below(self, row: int, text: Collection[int] = (), few: Collection[int] = ()) -> Any:
        columns = range(len(self.top[0]))
        _limit(self.source, self.lines * len(columns), MAX_CELLS, "cells")
        if (self.given_decimal or self.decimal) != ".":  # pandas would read 52.000 as 52
            text = columns
        # A first row of full width stops pandas from guessing the width from a short one.
        widest = self.separator.join(map(str, columns)).encode()
        data = b"\n".join([widest, self.data[self._offset(row) :]])
        # Members' numbers are read far faster as integers, which is safe without leading zeros.
        numbered = {i for i in text if all(cells[i].isdigit() for cells in self.top[row:])}
        if numbered and self._has_leading_zeros(data, numbered):
            numbered = set()
        body = self._parse(data, row, set(text) - numbered, few)
        if any(body[i].dtype.kind != "i" for i in numbered):
            body = self._parse(data, row, text, few)
        _limit(self.source, len(body), MAX_ROWS, "rows")
        body.index += row + 1
        if row + len(body) < self.lines:
            self._refuse_swallowed_rows(body, self.top[row - 1])
        return body

    def _parse(self, data: bytes, row: int, text: Collection[int], few: Collection[int]) -> Any:
        try:
            with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
                return pd.read_csv(
                    io.BytesIO(data),
                    sep=self.separator,
                    header=0,
                    names=range(len(self.top[0])),
                    dtype=dict.fromkeys(text, object) | dict.fromkeys(few, "category"),
                    keep_default_na=False,
                    na_values=[""],
                    skip_blank_lines=False,
                    skipinitialspace=True,
                )
        except pd.errors.ParserError as error:
            raise self._broken_row(str(error), row) from None

    def _has_leading_zeros(self, data: bytes, columns: Collection[int]) -> bool:
        before = {"\n" if column == 0 else self.separator for column in columns} | {'"', " "}
        marks = [mark.encode() for mark in before]
        return any(mark in data and re.search(re.escape(mark) + rb"0\d", data) for mark in marks)

    def _offset(self, rows: int) -> int:
        """The byte at which the first ``rows`` rows end. A quoted cell may span lines."""
        stream = io.BytesIO(self.data)
        lines = (line.decode() for line in stream)
        list(islice(csv.reader(lines, delimiter=self.separator, skipinitialspace=True), rows))
        return stream.tell()

    def _broken_row(self, complaint: str, skipped: int) -> FileError:
        if found := re.search(r"Expected (\d+) fields in line (\d+)", complaint):
            place = self.place(skipped + int(found[2]) - 1, int(found[1]))
            return FileError(
                f"{place}: the row has too many cells. Put quotes around a value that contains "
                f"{self.separator!r}."
            )
        found = re.search(r"starting at row (\d+)", complaint)
        place = f"{self.source}, row {skipped + int(found[1])}" if found else self.source
        return FileError(f"{place}: a quote is never closed. Close it or remove it.")

    def _refuse_swallowed_rows(self, body: pd.DataFrame, headings: Row) -> None:
        """Two stray quotes turn all the rows between them into one cell."""
        commas = max(sum(cell != "" for cell in headings) - 1, 2)
        for _, column in body.select_dtypes(exclude="number").items():
            cells = self.cells(column, "")
            cells.refuse(
                cells.map(lambda v: "\n" in str(v) and v.count(self.separator) >= commas, False),
                "runs on into the next row. Close or remove the quote before it.",
            )


class WorkbookSheet(Sheet):
    def __init__(self, file: str, worksheet: Any, decimal: str | None) -> None:
        super().__init__(f"{file}, sheet {worksheet.title!r}", "Excel workbook", decimal)
        self.name, self.hidden = worksheet.title, worksheet.sheet_state != "visible"
        self.worksheet = worksheet
        worksheet.reset_dimensions()  # some programs understate them, which would cut rows off

    def rows(self) -> Iterator[Row]:
        cells = 0
        with _reading_workbook(self.source):
            for number, stored in enumerate(self.worksheet.iter_rows(), 1):
                cells += len(stored)
                _limit(self.source, number, MAX_ROWS, "rows")
                _limit(self.source, cells, MAX_CELLS, "cells")
                row = [_shown(cell) for cell in stored]
                while row and row[-1] == "":  # cells that have a format and nothing else
                    row.pop()
                _limit(self.source, len(row), MAX_COLUMNS, "columns")
                yield row

    def below(self, row: int, text: Collection[int] = (), few: Collection[int] = ()) -> Any:
        filled = {
            number: [None if cell == "" else cell for cell in cells]
            for number, cells in enumerate(self.rows(), 1)
            if number > row and any(cell != "" for cell in cells)
        }
        width = max([len(self.top[0]), *map(len, filled.values())])
        _limit(self.source, width * len(filled), MAX_CELLS, "cells")
        body = pd.DataFrame(list(filled.values()), index=list(filled), dtype=object)
        body = body.reindex(columns=range(width))
        return body.apply(lambda column: column if column.name in text else column.infer_objects())


def open_sheets(
    path: FilePath,
    names: str | Collection[str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> tuple[list[Sheet], list[Sheet]]:
    """The sheets to look at, which are those named or else the visible ones, and all sheets."""
    sheets = _open(Path(path).expanduser(), encoding, decimal)
    if names is None:
        return [sheet for sheet in sheets if not sheet.hidden] or sheets, sheets
    known = {sheet.name: sheet for sheet in sheets if sheet.name}
    wanted = [str(names)] if isinstance(names, str | int) else list(dict.fromkeys(names))
    if not wanted or not known.keys() >= set(wanted):
        raise FileError(f"{Path(path).name}: sheet must be among {list(known)}, not {names!r}.")
    return [known[name] for name in wanted], sheets


def _open(path: Path, encoding: str | None, decimal: str | None) -> list[Sheet]:
    _limit(path.name, path.stat().st_size, MAX_BYTES, "bytes")
    data = path.read_bytes()
    if data.startswith((b"\xd0\xcf\x11\xe0", b"%PDF", b"\x1f\x8b")):
        raise FileError(
            f"{path.name} is an old .xls workbook, one with a password, a PDF or an archive. "
            "Save the table as .xlsx or CSV."
        )
    if not data.startswith(b"PK\x03\x04"):
        return [TextSheet(path.name, data, encoding, decimal)]

    import openpyxl  # slow to import, and text files do without it

    with _reading_workbook(path.name):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unzipped = sum(entry.file_size for entry in archive.infolist())
        allowed = min(MAX_BYTES, max(MAX_EXPANSION * len(data), 10_000_000))
        _limit(f"{path.name}, once unzipped,", unzipped, allowed, "bytes")
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
        if not book.worksheets:
            raise FileError(f"{path.name} has no sheet of cells.")
        return [WorkbookSheet(path.name, sheet, decimal) for sheet in book.worksheets]


@contextmanager
def _reading_workbook(source: str) -> Iterator[None]:
    try:
        yield
    except FileError:
        raise
    except Exception as error:  # damage surfaces as any of a dozen zip, XML and lookup errors
        raise FileError(
            f"{source} is not a readable .xlsx workbook ({error}). Save it again as .xlsx or CSV."
        ) from error


def _limit(source: str, size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise FileError(
            f"{source} has more than {limit:,} {unit}, which is the limit. "
            "Split it, or save only the table that is needed as CSV."
        )


def _shown(cell: Any) -> Any:
    """A workbook's cell as text or a number. Dates and percentages become text that says so."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if type(value) not in (int, float):
        return tidy(str(value))
    return f"{value * 100:.12f}%" if abs(value) <= 1 and "%" in cell.number_format else value


def _as_utf8(source: str, data: bytes, encoding: str | None) -> tuple[bytes, str]:
    marked = [name for mark, name in BYTE_ORDER_MARKS.items() if data.startswith(mark)]
    if marked or encoding:
        encoding = marked[0] if marked else encoding
    elif data[:200].count(0) > len(data[:200]) / 3:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    elif data.isascii():
        return data, "utf-8"
    for attempt in [encoding] if encoding else ["utf-8", "cp1252"]:
        if attempt != encoding and attempt == "cp1252" and not _looks_western(data):
            break
        try:
            return data.decode(attempt).encode(), attempt
        except LookupError:
            raise ValueError(f"encoding must be a name like 'cp1251', not {attempt!r}") from None
        except UnicodeDecodeError as error:
            row, tried = data.count(b"\n", 0, error.start) + 1, attempt
    raise FileError(
        f"{source}, row {row}: the text is not in the {tried} encoding. Save it as CSV UTF-8, "
        "or name its encoding, such as encoding='cp1251'."
    )


def _looks_western(data: bytes) -> bool:
    """Western accents come one or two at a time. Other scripts, and UTF-8, leave longer runs."""
    return not re.search(rb"[\x80-\x9f\xa1-\xff]{3}|[\xc2\xc3][\x80-\xbf]", data)


def _separator(start: str) -> str:
    """The separator that splits the most rows, counting those that agree on their width."""
    if declared := re.match(r'"?sep=([,;\t|])', start, re.IGNORECASE):
        return declared[1]
    lines = start.split("\n")[:TOP_ROWS]
    if 2 * sum("\t" in line for line in lines) > sum(map(bool, lines)):
        return "\t"  # even where rows are ragged, as they are when pasted from a report

    def score(separator: str) -> tuple[int, int]:
        widths = [len(next(csv.reader([line], delimiter=separator), [])) for line in lines]
        return max(((widths.count(w), w) for w in set(widths) if w > 1), default=(0, 0))

    # On a tie the comma loses: it also turns up inside numbers and names.
    scores = {separator: score(separator) for separator in "\t;|,"}
    best = max(scores, key=lambda separator: scores[separator])
    return best if scores[best][0] else ","
