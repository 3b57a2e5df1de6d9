"""Figures with a slider. All the curves are computed ahead, so they work on a static page."""

import re
import textwrap
from collections.abc import Mapping
from html import escape
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import plotly.io
from numpy.typing import ArrayLike

from ._figures import COLORS
from ._output import Output


def _rounded(values: ArrayLike) -> list[float | None]:
    """Four digits draw a smooth line, and agree from one machine to the next."""
    numbers = np.round(np.asarray(values, dtype=float), 9) * (1 + 1.234e-8) + 0.0
    return [float(f"{number:.4g}") if np.isfinite(number) else None for number in numbers]


def slider(
    frames: Mapping[str, pd.DataFrame],
    *,
    title: str,
    control: str,
    x: str,
    y: str,
    caption: str,
    alt: str,
    start: str | None = None,
    xformat: str = "",
    yformat: str = "",
) -> Output:
    """A line chart with one frame for each position of a slider named ``control``.

    Each frame's index is the x axis and its columns are the lines. ``start`` is the key of the
    frame shown first. ``alt`` describes the chart to a reader who cannot see it.
    """
    if not frames:
        raise ValueError("frames must hold at least one DataFrame")
    if start is not None and start not in frames:
        raise ValueError(f"start must be one of the frames' keys, not {start!r}")
    active = 0 if start is None else list(frames).index(start)
    names = list(frames.values())[active].columns
    if not all(frame.columns.equals(names) for frame in frames.values()):
        raise ValueError("frames must all have the same columns")
    curves = [
        {"x": [_rounded(f.index)] * len(names), "y": [_rounded(f[name]) for name in names]}
        for f in frames.values()
    ]
    heights = [v for curve in curves for line in curve["y"] for v in line if v is not None] or [0]
    margin = 0.05 * (max(heights) - min(heights)) or 1
    styles = zip(cycle(COLORS.values()), cycle(["solid", "dash", "dot", "dashdot"]))
    axis = {"fixedrange": True, "automargin": True, "zerolinecolor": "#888888"}
    figure: dict[str, Any] = {
        "data": [
            {"type": "scatter", "mode": "lines", "name": escape(str(name)), "x": xs, "y": ys}
            | {"line": {"color": color, "dash": dash, "width": 3}}
            for name, xs, ys, (color, dash) in zip(names, *curves[active].values(), styles)
        ],
        "layout": {
            "title": {"text": "<br>".join(f"<b>{escape(t)}</b>" for t in textwrap.wrap(title, 36))}
            | {"x": 0.02, "y": 0.95, "font": {"size": 15}},
            "height": 520,
            "margin": {"l": 65, "r": 20, "t": 125, "b": 40},
            "font": {"size": 13, "color": "#222222"},
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            "hovermode": "x unified",
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
            "xaxis": axis
            | {
                "title": {"text": escape(x), "standoff": 6},
                "tickformat": xformat,
                "showgrid": False,
            },
            "yaxis": axis
            | {
                "title": {"text": escape(y), "standoff": 6},
                "tickformat": yformat,
                "gridcolor": "#E6E6E6",
            }
            | {"range": _rounded([min(heights) - margin, max(heights) + margin])},
            "sliders": [
                {
                    "active": active,
                    "pad": {"t": 55},
                    "currentvalue": {"prefix": f"{escape(control)}: "},
                    "steps": [
                        {"label": escape(label), "method": "restyle", "args": [curve]}
                        for label, curve in zip(frames, curves)
                    ],
                }
            ],
        },
    }
    config = {"displayModeBar": False, "responsive": True}
    name = "slider-" + re.sub(r"\W+", "-", title.lower())
    plot = plotly.io.to_html(
        figure, config, include_plotlyjs=False, full_html=False, div_id=name, validate=False
    )
    html = (
        f'<figure class="slider"><div role="group" aria-label="{escape(alt)}">{plot}</div>'
        f"<figcaption><p>{escape(caption)}</p></figcaption></figure>"
    )
    # JupyterLab draws the JSON; the site uses the HTML.
    return Output(alt, html, {"application/vnd.plotly.v1+json": figure | {"config": config}})
