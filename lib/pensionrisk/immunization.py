"""Holding assets that move with the obligation, always or once the surplus runs low."""

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Floats

__all__ = ["blend", "conditional"]


def blend(first: ArrayLike, second: ArrayLike, target: ArrayLike) -> Floats:
    """The share ``w`` in the first asset for which ``w * first + (1 - w) * second = target``.

    The arguments are responses to one shock. A share outside 0 to 1 means a short position.
    """
    first, second = check.finite("first", first), check.finite("second", second)
    if np.any(first == second):
        raise ValueError("first and second respond alike, so no blend can change the response")
    return (check.finite("target", target) - second) / (first - second)


def conditional(returns: ArrayLike, funded_ratio: float, multiplier: float) -> Floats:
    """Paths of the funded ratio when risky holdings are ``multiplier`` times the surplus.

    ``returns`` holds the risky asset's returns relative to the obligation, a row per period and
    a column per path. The rest of the fund is immunized. The fund neither borrows nor sells
    short. The result has one more row than ``returns``: the start.
    """
    returns = check.returns("returns", returns)
    check.positive("funded_ratio", funded_ratio)
    check.non_negative("multiplier", multiplier)
    path = np.full((len(returns) + 1, *returns.shape[1:]), float(funded_ratio))
    for period, gain in enumerate(returns):
        risky = np.clip(multiplier * (path[period] - 1), 0, path[period])
        path[period + 1] = path[period] + risky * gain
    return path
