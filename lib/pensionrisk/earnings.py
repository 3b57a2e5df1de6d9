"""Wages that follow the stock market, but slowly: the economy of Lucas and Zeldes.

Stocks ``S``, human capital ``H`` and wages ``W`` are scaled so that each starts at 1, in balance.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Floats

__all__ = ["Economy", "wages_net_of_accruals"]


@dataclass(frozen=True)
class Economy:
    """Rates here are real and compound continuously. The defaults are Lucas and Zeldes's Table 2.

    Human capital is pulled toward this year's stock value, or last year's if ``lagged_pull``.
    Three additions leave the stock risk of a wage as it is: ``inflation``, a real ``wage_trend``,
    and an ``age_profile`` of (age, relative pay) points, which is flat beyond its ends.
    """

    stock_return: float = 0.05
    riskless_rate: float = 0.02
    dividend_yield: float = 0.02
    stock_volatility: float = 0.18
    capital_growth: float = 0.02
    capital_volatility: float = 0.04
    payout_rate: float = 0.02
    capital_reversion: float = 0.1
    wage_reversion: float = 0.33
    lagged_pull: bool = False
    inflation: float = 0.0
    wage_trend: float = 0.0
    age_profile: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        check.fields(self, check.rate, "stock_return", "riskless_rate", "dividend_yield")
        check.fields(self, check.rate, "capital_growth", "payout_rate", "inflation", "wage_trend")
        check.fields(self, check.volatility, "stock_volatility", "capital_volatility")
        check.fields(self, check.share, "capital_reversion", "wage_reversion")
        check.one_of("lagged_pull", self.lagged_pull, (False, True))
        points = check.positive("age_profile", self.age_profile)
        if points.size and (points.shape[1:] != (2,) or np.any(np.diff(points[:, 0]) <= 0)):
            raise ValueError("age_profile must list (age, relative pay) pairs, by rising age")
        object.__setattr__(self, "age_profile", tuple(map(tuple, points.tolist())))

    @classmethod
    def from_nominal(
        cls, interest: float, wage_growth: float, inflation: float = 0.0, **others: Any
    ) -> "Economy":
        """An economy from an actuary's assumptions: nominal rates, compounded yearly.

        Wages carry no risk unless ``wage_reversion`` is among the ``others``; then ``wage_growth``
        is their growth in the risk-neutral world. Stocks keep their usual premium.
        """
        prices = float(np.log1p(check.rate("inflation", inflation)))
        real = float(np.log1p(check.rate("interest", interest))) - prices
        trend = float(np.log1p(check.rate("wage_growth", wage_growth))) - prices
        premium = cls.stock_return - cls.riskless_rate
        # A dividend yield equal to the riskless rate keeps the model's own wage drift near zero.
        usual: dict[str, Any] = {
            "stock_return": real + premium,
            "dividend_yield": real,
            "wage_reversion": 0.0,
        }
        return cls(riskless_rate=real, inflation=prices, wage_trend=trend, **(usual | others))

    @property
    def interest(self) -> float:
        """The nominal riskless rate, compounded yearly."""
        return float(np.expm1(self.riskless_rate + self.inflation))

    def expected_wages(self, years: int, *, risk_neutral: bool = False) -> Floats:
        """``E[W_t]`` for t = 0 to ``years``. The equations are linear, so means obey them too."""
        wages = self._mean_path((1.0, 1.0, 1.0), years, risk_neutral)
        if wages.min() <= 0:
            raise ValueError("expected wages turn negative: payout_rate or a reversion is too high")
        return wages

    def stock_exposure(self, years: int) -> Floats:
        """The part of the risk-neutral ``E[W_t]`` that is in proportion to today's stock value."""
        return self._mean_path((1.0, 0.0, 0.0), years, risk_neutral=True)

    def simulate(
        self, shocks: ArrayLike, *, risk_neutral: bool = False, stock: float = 1.0
    ) -> tuple[Floats, Floats]:
        """Paths of stocks and wages, a row per year, with stocks starting at ``stock``.

        ``shocks`` holds standard normal draws, shaped (years, 2, paths): stocks, then capital.
        """
        shocks = check.finite("shocks", shocks)
        if shocks.ndim != 3 or shocks.shape[1] != 2:
            raise ValueError("shocks must be shaped (years, 2, paths)")
        sigma = np.array([[self.stock_volatility], [self.capital_volatility]])
        mean = self._mean_growth(risk_neutral)[:, None]
        stocks, wages = np.ones((2, len(shocks) + 1, shocks.shape[2]))
        stocks[0], capital = check.positive("stock", stock), wages[0]
        for t, shock in enumerate(shocks):
            growth = mean * np.exp(sigma * shock - sigma**2 / 2)
            stocks[t + 1], capital, wages[t + 1] = self._step(stocks[t], capital, wages[t], *growth)
        return stocks, wages

    def sure_raises(self, age: ArrayLike, years: ArrayLike) -> Floats:
        """The factor by which inflation, the trend and the age profile lift pay in ``years``."""
        age, years = check.non_negative("age", age), check.non_negative("years", years)
        growth = np.exp((self.inflation + self.wage_trend) * years)
        return growth * self.relative_pay(age + years) / self.relative_pay(age)

    def relative_pay(self, age: ArrayLike) -> Floats:
        """The age profile at ``age``: 1 if there is none."""
        ages, pay = np.transpose(self.age_profile or ((0, 1),))
        return np.interp(check.non_negative("age", age), ages, pay)

    def _step(self, s: Any, h: Any, w: Any, stock_growth: Any, capital_growth: Any) -> Any:
        """One year of the paper's equations (3), (4) and (5)."""
        new_s = s * stock_growth
        pull = self.capital_reversion * ((s if self.lagged_pull else new_s) - h)
        new_h = h * capital_growth + pull - self.payout_rate * w
        return new_s, new_h, w + self.wage_reversion * (h - w)

    def _mean_growth(self, risk_neutral: bool) -> Floats:
        earned = self.riskless_rate if risk_neutral else self.stock_return
        return np.exp([earned - self.dividend_yield, self.capital_growth])

    def _mean_path(self, state: tuple[float, ...], years: int, risk_neutral: bool) -> Floats:
        stock_growth, capital_growth = self._mean_growth(risk_neutral).tolist()
        wages = [state[2]]
        for _ in range(check.whole("years", years, minimum=0)):
            state = self._step(state[0], state[1], state[2], stock_growth, capital_growth)
            wages.append(state[2])
        return np.array(wages)


def wages_net_of_accruals(compensation: ArrayLike, service: float, cost: ArrayLike) -> Floats:
    """Cash wages when they and the year's growth of the ABO must add up to ``compensation``.

    There is a row per year. ``cost[t]`` is the ABO per year of service and dollar of wage, so
    ``C_t = W_t + cost[t] * (n_t W_t - n_(t-1) W_(t-1))``. Before year 0, wages were level.
    """
    compensation, cost = check.finite("compensation", compensation), check.positive("cost", cost)
    check.non_negative("service", service)
    if cost.shape != compensation.shape[:1]:
        raise ValueError("cost must have one entry for each row of compensation")
    wages = compensation / (1 + cost[0])
    for t in range(1, len(wages)):
        earlier = cost[t] * (service + t - 1) * wages[t - 1]
        wages[t] = (compensation[t] + earlier) / (1 + cost[t] * (service + t))
    return wages
