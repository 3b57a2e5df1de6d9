"""Bands of age or service, such as "25-29", "Under 25" and "40 & Over"."""

import re
from collections.abc import Iterable
from math import inf
from typing import Any, NamedTuple

from ._cells import plain

OPEN_WIDTH = 5  # years, as the closed bands of nearly every report

_YEARS = r"(\d{1,3}(?:[.,]\d+)?)"
_UNDER = "under|below|less than|younger than|fewer than|up to|<=?|≤"
_OVER = "over|above|more than|greater than|older than|at least|>=?|≥"
SINGLE = re.compile(_YEARS)
CLOSED = re.compile(rf"{_YEARS} ?(?:[-‐–—−]|to|thru|through) ?(?:under |< ?)?{_YEARS}")
BELOW = re.compile(rf"(?:{_UNDER}) ?{_YEARS}|{_YEARS} ?(?:&|and|or) ?(?:under|below|less|younger)")
ABOVE = re.compile(
    rf"(?:{_OVER}) ?{_YEARS}|{_YEARS} ?(?:\+|plus|(?:&|and|or) ?(?:over|above|up|more|older))"
)


class Band(NamedTuple):
    """The ends as printed. An open end is infinite, and a single number is both ends."""

    low: float
    high: float

    @property
    def is_range(self) -> bool:
        return self.low < self.high


def band(cell: object) -> Band | None:
    text = " ".join(re.sub(r"\b(years?|yrs?|age[sd]?)\b\.?", "", plain(cell).lower()).split())
    for pattern in SINGLE, CLOSED, BELOW, ABOVE:
        if found := pattern.fullmatch(text):
            ends = [float(end.replace(",", ".")) for end in found.groups() if end]
            low, high = -inf if pattern is BELOW else ends[0], inf if pattern is ABOVE else ends[-1]
            return Band(low, high) if low <= high else None
    return None


def bands(labels: Iterable[Any]) -> dict[Any, Band]:
    """The labels that are bands. A lone 25 before "25-29" has lost its "Under"."""
    found = {label: ends for label in labels if (ends := band(label))}
    singles = [label for label, ends in found.items() if not ends.is_range]
    starts = [ends.low for ends in found.values() if ends.is_range]
    if len(singles) == 1 and starts and found[singles[0]].low == min(starts) > 0:
        found[singles[0]] = Band(-inf, min(starts))
    return found


def midpoints(labels: Iterable[Any]) -> dict[Any, float]:
    """The middle of each band, taking an open band to be five years wide."""
    found = bands(labels)
    closed = [ends for ends in found.values() if ends.high - ends.low < inf]
    lows, highs = {ends.low for ends in closed}, {ends.high for ends in closed}
    # "5-9, 10-14" names whole years, where "5 to 10, 10 to 15" names the points between them.
    step = 0 if any(ends.is_range and ends.high in lows for ends in closed) else 1

    def middle(low: float, high: float) -> float:
        if low == -inf:
            high -= step if high in lows and high > 1 else 0
            low = max(high - OPEN_WIDTH + step, 0)
        elif high == inf:
            low += step if low in highs else 0
            high = low + OPEN_WIDTH - step
        return (low + high) / 2

    return {label: middle(*ends) for label, ends in found.items()}


def describe(field: str, middles: dict[Any, float]) -> str:
    shown = [f"{label!r} as {years:g}" for label, years in middles.items() if label != f"{years:g}"]
    return f"Bands of {field}: {', '.join(shown[:30]) or 'single years'}."
