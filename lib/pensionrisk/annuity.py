"""The present value of a stream of yearly payments."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from . import _checks as check
from ._checks import Floats

__all__ = ["certain"]


def certain(rate: ArrayLike, years: ArrayLike, *, due: bool = False) -> Floats:
    """Value of 1 a year for ``years`` years: ``(1 - (1 + rate)**-years) / rate``.

    Payments fall at the end of each year, or at the start if ``due``.
    """
    force = np.log1p(check.rate("rate", rate))
    years = check.non_negative("years", years)
    # The same formula, written with exprel(x) = (exp(x) - 1) / x so that it holds at rate 0.
    return years * exprel(-force * years) / exprel(-force if due else force)
