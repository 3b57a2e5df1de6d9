"""How the book shows things: figures, sliders, tables, and computed beside printed values."""

from ._export import export
from ._figures import COLORS, chart, label_lines, panels, use_style
from ._progress import progress
from ._scorecard import Paper, Tolerance
from ._sliders import slider
from ._tables import table

__all__ = [
    "COLORS",
    "Paper",
    "Tolerance",
    "chart",
    "export",
    "label_lines",
    "panels",
    "progress",
    "slider",
    "table",
    "use_style",
]
