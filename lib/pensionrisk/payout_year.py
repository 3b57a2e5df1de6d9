"""A funding standard for the benefits due in one year: how much risk, and what discount rate."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from . import _checks as check
from . import barrier

__all__ = ["Market", "Standard", "ThetaAboveOne", "solve"]


class ThetaAboveOne(UserWarning):
    """The standard would discount at more than the portfolio is expected to earn."""


@dataclass(frozen=True)
class Market:
    """A riskless and a risky asset, with continuous rates. The defaults are Shimizu's."""

    riskless_rate: float = 0.05
    risky_return: float = 0.08
    risky_volatility: float = 0.02**0.5

    def __post_init__(self) -> None:
        check.fields(self, check.rate, "riskless_rate", "risky_return")
        check.fields(self, check.volatility, "risky_volatility")

    def portfolio(self, weight: float) -> tuple[float, float]:
        """The excess return ``μ`` and volatility ``σ`` with ``weight`` in the risky asset.

        ``μ = w (risky_return - riskless_rate) + risky_volatility**2 w (1 - w) / 2``, as in the
        paper, and ``σ = w risky_volatility``.
        """
        check.non_negative("weight", weight)
        premium, variance = self.risky_return - self.riskless_rate, self.risky_volatility**2
        excess_return = weight * premium + variance * weight * (1 - weight) / 2
        return excess_return, weight * self.risky_volatility


@dataclass(frozen=True)
class Standard:
    """A ``weight`` in the risky asset, and the share ``theta`` of its reward taken in advance."""

    weight: float
    theta: float
    years: float
    market: Market = Market()

    @property
    def mark_up(self) -> float:
        """What the standard adds to the riskless rate, ``θ μ``."""
        return self.theta * self.market.portfolio(self.weight)[0]

    @property
    def minimum_ratio(self) -> float:
        """Required assets over the riskless value of the benefit, ``exp(-θ μ years)``."""
        return float(np.exp(-self.mark_up * self.years))


def solve(
    years: float,
    attain: float = 0.7,
    recovery: float | None = None,
    *,
    breach: float | None = None,
    target_ratio: float = 1.5,
    market: Market = Market(),
) -> Standard:
    """The boldest standard that reaches full funding with probability ``attain``.

    Risk is limited in one or both of two ways. ``recovery`` is the least expected funded ratio,
    given a shortfall at the end (0.8 if no limit is given). ``breach`` is the greatest chance of
    ever falling to the minimum benefit, where ``target_ratio`` is the target over that minimum.

    Raises ``ValueError`` if no portfolio reaches the limit, and warns if θ exceeds 1. A
    weight above 1 means borrowing.
    """
    if any(np.asarray(number).ndim for number in (years, attain, recovery, breach, target_ratio)):
        raise ValueError("years, attain and the limits must be single numbers; see containers")
    check.positive("years", years)
    check.probability("attain", attain)
    if recovery is None and breach is None:
        recovery = 0.8
    for name, limit in [("recovery", recovery), ("breach", breach)]:
        if limit is not None:
            check.probability(name, limit)
    buffer = np.log(check.require("target_ratio", target_ratio, lambda x: x > 1, "more than 1"))
    premium = market.risky_return - market.riskless_rate
    if premium <= 0 or market.risky_volatility == 0:
        raise ValueError("no solution: market needs a volatile asset with a positive excess return")

    def start(weight: float) -> float:
        """The lowest log funded ratio from which the target is reached often enough."""
        mu, sigma = market.portfolio(weight)
        hopeless = -mu * years - 40 * sigma * np.sqrt(years)
        return brentq(lambda x: barrier.hit_probability(x, mu, sigma, years) - attain, hopeless, 0)

    def slack(weight: float) -> float:
        """How far inside the tighter risk limit that start is."""
        x, walk = start(weight), (*market.portfolio(weight), years)
        margins = []
        if recovery is not None:
            margins.append(barrier.recovery(x, *walk) - recovery)
        if breach is not None:
            margins.append(breach - barrier.hit_probability(np.maximum(x + buffer, 0), *walk))
        return float(min(margins))

    # Beyond this weight the portfolio has no excess return left, or is absurdly leveraged.
    heaviest = 0.999 * min(1 + 2 * premium / market.risky_volatility**2, 1 / premium, 10)
    heaviest = min(heaviest, 3 / market.risky_volatility)
    safe = 1e-9
    for weight in heaviest * np.array([1 / 16, 1 / 8, 1 / 4, 3 / 8, 1 / 2, 3 / 4, 1]):
        if slack(weight) < 0:
            break
        safe = weight
    else:
        raise ValueError(
            f"no solution over {years:g} years: every weight up to {heaviest:.2f} stays within "
            "the risk limit, so it picks no portfolio; raise recovery or lower breach"
        )
    weight = brentq(slack, safe, weight)
    theta = -start(weight) / (market.portfolio(weight)[0] * years)
    if theta > 1:
        message = f"θ = {theta:.2f} exceeds 1: the discount rate is above the expected return"
        warnings.warn(message, ThetaAboveOne, stacklevel=2)
    return Standard(weight, theta, years, market)
