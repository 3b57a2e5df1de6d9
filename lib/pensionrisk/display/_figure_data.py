"""Stores a summary of the plotted numbers with each figure, because nbval ignores images."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

MIME_TYPE = "application/vnd.pensionrisk.figure+json"


def _point_sets(ax: Axes) -> Iterator[ArrayLike]:
    for line in ax.lines:
        yield line.get_xydata()
    for collection in ax.collections:
        if isinstance(collection, PathCollection):
            yield collection.get_offsets()
        elif collection.get_paths():
            yield np.vstack([np.asarray(path.vertices) for path in collection.get_paths()])
    if ax.patches:
        yield np.vstack(
            [p.get_patch_transform().transform(p.get_path().vertices) for p in ax.patches]
        )


def _describe(points: ArrayLike) -> str:
    points = np.asarray(points, dtype=float).reshape(-1, 2)
    points = points[np.isfinite(points).all(axis=1)]
    if not points.size:
        return "no points"
    summaries = []
    for values in points.T:
        # Four digits of the largest value: enough to catch a change, too few to differ by machine.
        scale = np.abs(values).max() + 1e-6
        digits = 3 - int(np.floor(np.log10(scale)))
        figures = np.array([values[0], values.mean(), values.std(), values[-1]])
        rounded = np.round(figures + 1.234e-8 * scale, digits) + 0.0  # nudged off exact ties
        summaries.append(" ".join(f"{figure:g}" for figure in rounded))
    return f"{len(points)} points; x {summaries[0]}; y {summaries[1]}"


def summarize(figure: Figure) -> dict[str, Any]:
    """For each set of points drawn: their number, then the first, mean, spread and last value."""
    return {
        "axes": [
            {
                "text": [ax.get_title("left"), ax.get_xlabel(), ax.get_ylabel()],
                "data": [_describe(points) for points in _point_sets(ax)],
            }
            for ax in figure.axes
        ]
    }


def store_with_figures(shell: Any) -> None:
    def bundle(figure: Figure) -> dict[str, Any]:
        return {MIME_TYPE: summarize(figure)}

    shell.display_formatter.mimebundle_formatter.for_type(Figure, bundle)
