"""Discount factors for dollar payments. Every rate here is nominal."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Floats

__all__ = ["duration", "flat", "from_par_yields", "segments"]


def flat(rate: ArrayLike, years: ArrayLike) -> Floats:
    """``(1 + rate)**-years``."""
    return (1 + check.rate("rate", rate)) ** -check.non_negative("years", years)


def segments(rates: ArrayLike, years: ArrayLike) -> Floats:
    """Three rates, as in US funding rules: for payments within 5 years, within 20, and later."""
    rates = check.rate("rates", rates)
    if rates.shape != (3,):
        raise ValueError("rates must list the three segment rates")
    return flat(rates[np.digitize(check.non_negative("years", years), [5, 20])], years)


def from_par_yields(par_yields: pd.Series, years: ArrayLike) -> Floats:
    """The zero curve on which bonds with these half-yearly coupons are each worth 1.

    ``par_yields`` is indexed by maturity in years. Bills, up to six months, earn simple interest.
    Par yields are linear between maturities; beyond the last, the zero rate stays as it is.
    """
    if par_yields.empty or par_yields.index.has_duplicates:
        raise ValueError("par_yields must hold one yield for each of one or more maturities")
    par_yields = par_yields.sort_index()
    maturities = check.positive("the maturities of par_yields", par_yields.index)
    yields, years = check.rate("par_yields", par_yields), check.non_negative("years", years)

    coupon_dates = np.arange(1, np.ceil(2 * maturities[-1]) + 1) / 2
    factors: list[float] = []
    for coupon in np.interp(coupon_dates, maturities, yields) / 2:
        factors.append((1 - coupon * sum(factors)) / (1 + coupon))  # solves price = 1
    if min(factors) <= 0:
        raise ValueError("par_yields rise too steeply: they imply a negative discount factor")
    bills = maturities < 0.5
    dates = np.append(maturities[bills], coupon_dates)
    zero_rates = -np.log(np.append(1 / (1 + yields * maturities)[bills], factors)) / dates
    return np.exp(-np.interp(years, dates, zero_rates) * years)


def duration(present_values: pd.Series) -> float:
    """The average wait for payments, weighted by present value. The index is in years."""
    values = check.non_negative("present_values", present_values)
    years = check.non_negative("the index of present_values", present_values.index)
    return float(years @ values / values.sum()) if values.any() else 0.0
