"""How the book shows things: figures, sliders, tables, and computed beside printed values."""

from ._figures import COLORS, chart, label_lines, panels, use_style
from ._scorecard import Paper, Tolerance
from ._sliders import slider
from ._tables import table

__all__ = [
    "COLORS",
    "Paper",
    "Tolerance",
    "chart",
    "label_lines",
    "panels",
    "slider",
    "table",
    "use_style",
]
