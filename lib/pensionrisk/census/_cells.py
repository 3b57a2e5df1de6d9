"""From cells to numbers, however they were typed."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._checks import Floats
from ._errors import FileError

BLANK = re.compile(r"[$€£]?\s*[-–—.]*")
WITHHELD = re.compile(r"\*+|x+|#?n[/.]?a\.?|nan|null|none|suppressed|withheld|redacted", re.I)
CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥₹]|USD|EUR|GBP|CAD|AUD|CHF|JPY|SEK|NOK|DKK|kr\.?)"
NUMBER = re.compile(
    rf"(?P<minus>[-−(])?\s*\+?{CURRENCY}?\s*(?P<digits>-?[.,]?\d(?:[\d.,'’ ]*\d)?\.?(?:e[-+]?\d+)?)"
    rf"\s*(?:{CURRENCY}|(?P<percent>%)|years?|yrs?)?\s*(?(minus)\)?)",
    re.IGNORECASE,
)
SPELLINGS = {  # the digits of a number under each decimal mark
    mark: re.compile(
        rf"-?(\d*|[1-9]\d{{0,2}}([{other}'’ ]\d{{2,3}})*[{other}'’ ]\d{{3}})"
        rf"([{mark}]\d*)?(e[-+]?\d+)?",
        re.IGNORECASE,
    )
    for mark, other in (".,", ",.")
}
TO_PLAIN = {".": str.maketrans("", "", ",'’ "), ",": str.maketrans(",", ".", ".'’ ")}


def tidy(text: str) -> str:
    """Trim a cell, and give its accents and spaces one spelling."""
    return unicodedata.normalize("NFC", text).replace("\u00a0", " ").strip()


def plain(cell: object) -> str:
    """A cell's text without full-width letters, no-break spaces and the like."""
    return unicodedata.normalize("NFKC", str(cell)).strip()


def is_number(cell: object) -> bool:
    return NUMBER.fullmatch(plain(cell)) is not None


def decimal_mark(cells: Iterable[object]) -> str | None:
    """The mark shown by the first number that can be read in only one way, as 1,234 cannot."""
    for cell in cells:
        if isinstance(cell, str) and (number := NUMBER.fullmatch(plain(cell))):
            fitting = [mark for mark in ".," if SPELLINGS[mark].fullmatch(number["digits"])]
            if len(fitting) == 1:
                return fitting[0]
    return None


@dataclass
class Cells:
    """Cells that hold the same kind of thing, and a way to say where each one is."""

    values: pd.Series
    place: Callable[[int], str]
    given_decimal: str | None = None
    sheet_decimal: str | None = None

    def refuse(self, bad: NDArray[Any], problem: str) -> None:
        if bad.any():
            first = int(bad.argmax())
            value = self.values.iloc[first]
            shown = "a blank cell" if pd.isna(value) else repr(str(value)[:60])
            raise FileError(f"{self.place(first)}: {shown} {problem}")

    def distinct(self) -> list[Any]:
        return list(self.values.dropna().unique())

    def map(self, convert: Callable[[Any], Any], blank: Any) -> NDArray[Any]:
        """Convert each distinct value once."""
        codes, distinct = pd.factorize(self.values)
        return np.array([*map(convert, distinct.tolist()), blank])[codes]

    def numbers(
        self, *, large: bool = False, may_be_withheld: bool = True, percent: float | None = None
    ) -> Floats:
        """The cells as numbers, with NaN for blanks.

        Where nothing else settles it, 1,234 and 1.234 are over a thousand if the numbers are
        ``large``, such as pay, and otherwise not. A percent sign multiplies by ``percent``.
        """
        if self.values.dtype.kind in "iuf":
            numbers = self.values.to_numpy(dtype=float)
            self.refuse(np.isinf(numbers), "is not a number. Correct the cell.")
            return numbers
        mark = self.given_decimal or decimal_mark(self.distinct()) or self.sheet_decimal

        def convert(cell: Any) -> float:
            if type(cell) in (int, float):
                return float(cell)
            text = plain(cell)
            if BLANK.fullmatch(text) or (may_be_withheld and WITHHELD.fullmatch(text)):
                return np.nan
            number = NUMBER.fullmatch(text)
            if not number or (number["percent"] and percent is None):
                return np.inf
            digits = number["digits"]
            point = mark or ("," if ("." if large else ",") in digits else ".")
            if not SPELLINGS[point].fullmatch(digits):
                return np.inf
            value = float(digits.translate(TO_PLAIN[point])) * (-1 if number["minus"] else 1)
            return value * percent if percent and number["percent"] else value

        numbers = self.map(convert, np.nan)
        reading = f" with {mark!r} as the decimal mark" if mark else ""
        self.refuse(np.isinf(numbers), f"is not a number{reading}. Correct the cell.")
        return numbers
