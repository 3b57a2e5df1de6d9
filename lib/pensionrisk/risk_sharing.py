"""Benefits that bend with the fund, and the top-ups left to the sponsor.

One contribution of 1 is invested for a single payment. Amounts are measured against an indexed
riskless bond, so the contribution could buy a real benefit of exactly 1. ``returns`` holds the
fund's returns relative to that bond, a row per year and a column per path. Each function gives a
row per path: the real ``benefit``, and the sponsor's ``top_ups`` in present value.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Floats

__all__ = ["conditional_indexation", "minimum_plus_variable"]


def _table(returns: ArrayLike) -> Floats:
    returns = check.returns("returns", returns)
    if returns.ndim != 2:
        raise ValueError("returns must have a row per year and a column per path")
    return returns


def conditional_indexation(returns: ArrayLike, inflation: float) -> pd.DataFrame:
    """A nominal guarantee, indexed each year by the share ``(A - L_N) / (L_R - L_N)`` of inflation.

    ``L_N`` values the benefit with no more indexation and ``L_R`` with all of it.
    """
    returns = _table(returns)
    check.share("inflation", inflation)
    assets, benefit, top_ups = np.ones(returns.shape[1]), np.ones(returns.shape[1]), 0.0
    for to_go, gain in zip(range(len(returns), 0, -1), returns):
        assets = assets * (1 + gain)
        nominal = benefit / (1 + inflation) ** to_go
        share = np.clip((assets - nominal) / np.maximum(benefit - nominal, 1e-12), 0, 1)
        benefit = benefit * (1 + share * inflation) / (1 + inflation)
        top_up = np.maximum(nominal - assets, 0)
        assets, top_ups = assets + top_up, top_ups + top_up
    return pd.DataFrame({"benefit": benefit, "top_ups": top_ups})


def minimum_plus_variable(returns: ArrayLike, minimum: float, maximum: float) -> pd.DataFrame:
    """An indexed guarantee of ``minimum``. The member gets the fund, up to ``maximum``."""
    returns = _table(returns)
    if check.non_negative("minimum", minimum) > check.positive("maximum", maximum):
        raise ValueError("minimum must not exceed maximum")
    assets, top_ups = np.ones(returns.shape[1]), 0.0
    for gain in returns:
        assets = assets * (1 + gain)
        top_up = np.maximum(minimum - assets, 0)
        assets, top_ups = assets + top_up, top_ups + top_up
    return pd.DataFrame({"benefit": np.minimum(assets, maximum), "top_ups": top_ups})
