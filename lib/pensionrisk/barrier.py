"""A funded ratio that wanders, and its chances of reaching 100%.

The log funded ratio begins at ``start``. The assets beat the liability by ``excess_return`` on
average, so the log ratio drifts at ``ν = excess_return - volatility**2 / 2``. Rates compound
continuously, and ``s = volatility * sqrt(years)``.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import erfcx, log_ndtr, ndtr

from . import _checks as check
from ._checks import Floats

__all__ = ["end_probability", "hit_probability", "recovery", "simulate"]


def _walk(
    start: ArrayLike, excess_return: ArrayLike, volatility: ArrayLike, years: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """The start, the total drift ``ν * years``, and ``s``."""
    sigma, years = check.volatility("volatility", volatility), check.non_negative("years", years)
    drift = (check.rate("excess_return", excess_return) - sigma**2 / 2) * years
    # So small a spread gives the limits of no volatility, without dividing by zero.
    return check.finite("start", start), drift, np.maximum(sigma * np.sqrt(years), 1e-100)


def end_probability(
    start: ArrayLike, excess_return: ArrayLike, volatility: ArrayLike, years: ArrayLike
) -> Floats:
    """The chance of being fully funded at the end, ``Φ((start + ν * years) / s)``."""
    start, drift, s = _walk(start, excess_return, volatility, years)
    return ndtr((start + drift) / s + np.where(s > 1e-100, 0, 40))  # a sure 100% counts as full


def hit_probability(
    start: ArrayLike, excess_return: ArrayLike, volatility: ArrayLike, years: ArrayLike
) -> Floats:
    """The chance that the log funded ratio touches 0 at some time, from either side.

    With ``b = |start|`` and ``m`` the total drift towards 0, it is
    ``Φ((m - b) / s) + exp(2 b m / s**2) * Φ((-m - b) / s)``.
    """
    start, drift, s = _walk(start, excess_return, volatility, years)
    b, m = np.abs(start), -np.sign(start) * drift
    # For m > 0 the second term is a huge number times a tiny one; erfcx cancels them exactly.
    towards = np.exp(-(((m - b) / s) ** 2) / 2) * erfcx(np.abs(m + b) / s / np.sqrt(2)) / 2
    away = np.exp(2 * b * np.minimum(m, 0) / s**2) * ndtr((-m - b) / s)
    return np.minimum(ndtr((m - b) / s) + np.where(m > 0, towards, away), 1)


def recovery(
    start: ArrayLike, excess_return: ArrayLike, volatility: ArrayLike, years: ArrayLike
) -> Floats:
    """The expected funded ratio at the end, given that it is below 100%.

    With ``z = (start + ν * years) / s``, it is ``exp(z s + s**2 / 2) * Φ(-z - s) / Φ(-z)``.
    """
    start, drift, s = _walk(start, excess_return, volatility, years)
    z = (start + drift) / s
    low, high = np.minimum(z, 0), np.maximum(z, 0)
    likely = np.exp(low * s + s**2 / 2 + log_ndtr(-low - s) - log_ndtr(-low))
    unlikely = erfcx((high + s) / np.sqrt(2)) / erfcx(high / np.sqrt(2))  # the same, without 0 / 0
    return np.where(z > 0, unlikely, likely)[()]


def simulate(
    start: float,
    excess_return: float,
    volatility: float,
    years: float,
    *,
    checks: int,
    paths: int = 100_000,
    seed: int = 0,
) -> pd.DataFrame:
    """One row for each path, observed at ``checks`` evenly spaced dates.

    ``final`` is the funded ratio at the end if nothing is done. ``seen`` says whether it was at or
    beyond 100% on some check date, and ``touched`` whether it got there at any time at all.
    """
    _, drift, s = _walk(start, excess_return, volatility, years)
    checks, paths = check.whole("checks", checks), check.whole("paths", paths)
    rng = np.random.default_rng(seed)
    now = np.full(paths, float(start))
    seen, never_touched = now == 0, np.ones(paths)
    for _ in range(checks):
        before, now = now, now + rng.normal(drift / checks, s / np.sqrt(checks), paths)
        seen |= now * start <= 0
        # The chance that a path between these two points stayed clear of 0 (a Brownian bridge).
        never_touched *= -np.expm1(-2 * np.maximum(before * now, 0) * checks / s**2)
    touched = rng.random(paths) >= never_touched
    return pd.DataFrame({"final": np.exp(now), "seen": seen, "touched": touched})
