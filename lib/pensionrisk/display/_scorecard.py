"""Computed values, set beside the printed ones."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict
from html import escape
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from .. import datasets
from ._output import Output
from ._published import VERDICTS, Result, Tolerance, read_results
from ._tables import format_number, html_table

MIME_TYPE = "application/vnd.pensionrisk.comparison+json"
MARKS = {"matches": "✓", "explained": "†", "differs": "✗", "calibrated": "◎", "no data": "○"}
MEANINGS = {
    "matches": "matched",
    "explained": "explained by a slip",
    "differs": "not reproduced",
    "calibrated": "calibrated, so no evidence",
    "no data": "not comparable",
}
# Translucent, so that they serve on a light or a dark page.
TINTS = {"explained": "rgba(230,159,0,.25)", "differs": "rgba(213,60,0,.25)"}

Values: TypeAlias = pd.DataFrame | pd.Series | Mapping[str, float]


def _as_frame(values: Values) -> pd.DataFrame:
    return values if isinstance(values, pd.DataFrame) else pd.Series(values).to_frame("")


def _cells(values: Values) -> dict[tuple[str, str], float]:
    """Values by row and column, in reading order. Labels with several levels join with commas."""

    def label(key: Any) -> str:
        return ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)

    frame = _as_frame(values)
    keys = [(label(row), label(column)) for row in frame.index for column in frame.columns]
    if len(set(keys)) < len(keys):
        raise ValueError("computed values must have distinct row and column labels")
    return dict(zip(keys, frame.to_numpy(dtype=float).ravel()))


def _ours(value: float, like: Result | None) -> str:
    """One digit more than the paper prints, so that the reader sees how near it is."""
    if like is None:
        return format_number(value, ",.4g" if abs(value) < 1000 else ",.0f")
    is_amount = like.decimals == 0 and abs(float(like.printed)) >= 1000
    return format_number(value, f",.{0 if is_amount else like.decimals + 1}f")


def _theirs(result: Result, verdict: str) -> str:
    text = f"{MARKS[verdict]}&nbsp;{format_number(float(result.printed), f',.{result.decimals}f')}"
    tint = (
        f"background:{TINTS[verdict]};border-radius:3px;padding:0 3px" if verdict in TINTS else ""
    )
    return f'<span title="printed: {verdict}" style="white-space:nowrap;{tint}">{text}</span>'


def _footer(verdicts: list[str], lead: str, tolerances: Mapping[str, Tolerance]) -> str:
    counts = Counter(verdicts)
    tally = "; ".join(f"{MARKS[v]}&nbsp;{counts[v]} {MEANINGS[v]}" for v in VERDICTS if counts[v])
    text = f"{lead}{tally}." if verdicts else "The paper prints none of these values."
    for tolerance in dict.fromkeys(tolerances.values()):
        columns = [f"“{escape(name)}”" for name, t in tolerances.items() if name and t == tolerance]
        where = f" for {' and '.join(columns)}" if columns else ""
        parts = [f"{tolerance.absolute:g}"] * bool(tolerance.absolute)
        parts += [f"{100 * tolerance.relative:g}% of the printed value"] * bool(tolerance.relative)
        text += f" Tolerance{where}: {' plus '.join(parts)}, because {escape(tolerance.reason)}."
    return f'<p class="exhibit-note"><small>{text}</small></p>'


class Paper:
    """The results that one chapter's paper prints, read from ``data/published/<chapter>.csv``."""

    def __init__(self, chapter: str) -> None:
        self._chapter = chapter
        self._results = read_results(datasets.path(f"published/{chapter}.csv"))

    def results(self) -> pd.DataFrame:
        """Every row of the file, as text."""
        return pd.DataFrame(map(asdict, self._results.values()))

    def printed(self, item: str) -> pd.DataFrame | pd.Series:
        """An item's printed values: a table, or a Series if the item has no columns."""
        self._require(item)
        rows = self.results().query("item == @item").astype({"printed": float})
        wide = rows.pivot(index="row", columns="column", values="printed")
        wide = wide.loc[rows["row"].unique(), rows["column"].unique()]
        wide = wide.rename_axis(index=None, columns=None)
        return wide[""] if list(wide.columns) == [""] else wide

    def compare(
        self,
        item: str,
        computed: Values,
        caption: str = "",
        *,
        slipped: Values | None = None,
        tolerance: Tolerance | Mapping[str, Tolerance] | None = None,
    ) -> Output:
        """Show computed values, in the paper's units, beside the printed ones.

        ``slipped`` holds the same values computed with a slip repeated on purpose: a printed
        value that only they meet is marked as explained. ``tolerance`` is one for all, or one for
        each column or row that needs it. A disagreement is shown, never raised.
        """
        self._require(item)
        frame = _as_frame(computed)
        slips = _cells(slipped) if slipped is not None else {}
        tolerances = {"": tolerance} if isinstance(tolerance, Tolerance) else tolerance or {}
        lines, record = [], []
        for key, value in _cells(frame).items():
            result = self._results.get((item, *key))
            line = {"computed": _ours(value, result), "with the slip": "", "printed": ""}
            if result:
                allowed = next((tolerances[k] for k in (*key, "") if k in tolerances), None)
                verdict = result.earned(value, slips.get(key, np.nan), allowed)
                line["printed"] = _theirs(result, verdict)
                if verdict != "matches" and key in slips and not np.isclose(slips[key], value):
                    line["with the slip"] = _ours(slips[key], result)
                record.append(" | ".join([item, *key, result.printed, verdict]))
            lines.append(line)
        if isinstance(computed, pd.DataFrame):
            stacked = [self._stack(line) for line in lines]
            cells = pd.DataFrame(np.reshape(stacked, frame.shape), frame.index, frame.columns)
            lead = "Our value, with the printed one beneath it: "
        else:
            cells, lead = pd.DataFrame(lines, index=frame.index), ""
            cells = cells.loc[:, (cells != "").any()]
        verdicts = [entry.rpartition(" | ")[2] for entry in record]
        title = caption if item == "Text" else f"{item}. {caption}".strip()
        html = html_table(cells, title, _footer(verdicts, lead, tolerances))
        summary = ", ".join(f"{count} {verdict}" for verdict, count in Counter(verdicts).items())
        return Output(f"{item}: {summary}", html, {MIME_TYPE: {self._chapter: record}})

    @staticmethod
    def _stack(line: dict[str, str]) -> str:
        slip = line["with the slip"] and f"<i>slip&nbsp;{line['with the slip']}</i>"
        below = [f"<br><small>{text}</small>" for text in (slip, line["printed"]) if text]
        return line["computed"] + "".join(below)

    def _require(self, item: str) -> None:
        items = dict.fromkeys(key[0] for key in self._results)
        if item not in items:
            raise ValueError(f"item must be one of {', '.join(items)}, not {item!r}")
