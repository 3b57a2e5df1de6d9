"""Merton's model of a risky zero-coupon bond: a safe bond, less a put on the borrower's assets.

``leverage`` is Merton's ``d``: the face value, discounted at the riskless rate, over the assets.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import log_ndtr, ndtr, ndtri

from . import _checks as check
from ._checks import Floats

__all__ = ["Borrower", "calibrate", "default_probability", "implied_volatility", "risk_premium"]


class Borrower(NamedTuple):
    """The two numbers that describe a borrower in Merton's model."""

    leverage: float  #: The riskless value of the debt, over the assets.
    volatility: float  #: That of the assets.


def _distances(leverage: ArrayLike, volatility: ArrayLike, years: ArrayLike) -> tuple[Floats, ...]:
    """``log d`` and Merton's ``h1`` and ``h2``, which are infinite when nothing is uncertain."""
    log_d = np.log(check.positive("leverage", leverage))
    s = check.volatility("volatility", volatility) * np.sqrt(check.positive("years", years))
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        z = np.where(s > 0, log_d / s, np.where(log_d > 0, np.inf, -np.inf))
    return log_d, z - s / 2, -z - s / 2


def risk_premium(leverage: ArrayLike, volatility: ArrayLike, years: ArrayLike) -> Floats:
    """The continuous yield over the riskless rate, ``-log(Φ(h2) + Φ(h1) / d) / years``.

    Here ``h1 = log(d) / s - s / 2`` and ``h2 = -log(d) / s - s / 2``, with
    ``s = volatility * sqrt(years)``.
    """
    log_d, h1, h2 = _distances(leverage, volatility, years)
    log_price = np.logaddexp(log_ndtr(h2), log_ndtr(h1) - log_d)  # in logs, 1 / d cannot overflow
    return np.abs(np.minimum(log_price, 0)) / np.asarray(years)


def default_probability(leverage: ArrayLike, volatility: ArrayLike, years: ArrayLike) -> Floats:
    """The risk-neutral chance that the assets fall short of the face value, ``Φ(-h2)``."""
    return ndtr(-_distances(leverage, volatility, years)[2])


def implied_volatility(premium: float, leverage: float, years: float) -> float:
    """The volatility at which ``risk_premium`` equals ``premium``."""
    check.share("premium", premium)
    floor, ceiling = risk_premium(leverage, [0, 3], years)
    if not floor <= premium <= ceiling:
        raise ValueError(
            f"no volatility gives a premium of {premium:g} at leverage {leverage:g}: "
            f"it must lie between {floor:g} and {ceiling:g}"
        )
    return brentq(lambda volatility: risk_premium(leverage, volatility, years) - premium, 0, 3)


def calibrate(default_probability: float, premium: float, years: float) -> Borrower:
    """The leverage and volatility that give both a chance of default and a premium."""
    z = ndtri(check.probability("default_probability", default_probability))
    check.share("premium", premium)
    check.positive("years", years)

    def borrower(s: float) -> Borrower:  # solves Φ(-h2) = default_probability for d
        return Borrower(float(np.exp(s * z - s**2 / 2)), float(s / np.sqrt(years)))

    widest = min(2.99 * np.sqrt(years), 25)
    if premium > risk_premium(*borrower(widest), years):
        raise ValueError(f"premium {premium:g} is too high for so small a chance of default")
    return borrower(brentq(lambda s: risk_premium(*borrower(s), years) - premium, 0, widest))
