"""European options on a lognormal asset, measured against a riskless investment."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from . import _checks as check
from . import merton
from ._checks import Floats

__all__ = ["fair_cap", "put"]


def put(strike: ArrayLike, volatility: ArrayLike, years: ArrayLike) -> Floats:
    """The price of a put on one dollar of assets. ``strike`` is the strike's present value.

    It is the safe bond ``strike``, less Merton's risky bond with that leverage.
    """
    strike = check.positive("strike", strike)
    return -strike * np.expm1(-merton.risk_premium(strike, volatility, years) * np.asarray(years))


def fair_cap(floor: float, riskless_rate: float, volatility: float, years: float) -> float:
    """The cap on the average return that pays for a ``floor``. Rates compound continuously.

    The call given up must be worth the put received: ``put(K) + 1 - K = put(K_floor)``, where
    ``K = exp((cap - riskless_rate) * years)``.
    """
    check.rate("floor", floor)
    if floor > check.rate("riskless_rate", riskless_rate):
        raise ValueError("floor must not exceed riskless_rate: no cap can pay for that")
    check.positive("years", years)
    cost = put(np.exp((floor - riskless_rate) * years), volatility, years)

    def call_less_cost(cap: float) -> float:
        # A call at K is worth K puts at 1 / K, which avoids subtracting two large numbers.
        strike = np.exp((cap - riskless_rate) * years)
        return float(strike * put(1 / strike, volatility, years) - cost)

    highest = riskless_rate + 2 * (riskless_rate - floor) + 2 * volatility**2
    return brentq(call_less_cost, riskless_rate, highest) if cost > 0 else 2 * riskless_rate - floor
