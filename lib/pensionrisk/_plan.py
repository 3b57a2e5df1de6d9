"""The terms of a final-pay plan, and the payments that one dollar of pension leads to."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Floats
from .mortality import Mortality
from .turnover import Turnover

_TIMINGS = {"start": 0.0, "middle": 0.5, "end": 1.0}


@dataclass(frozen=True)
class Plan:
    """A plan's rules and its members' chances. The defaults are Lucas and Zeldes's.

    The pension is ``accrual`` times service times the last salary, frozen in dollars until
    ``retirement_age``. It is then paid at the ``timing`` of each year ("start", "middle" or
    "end") and rises by ``pension_increase`` a year, in dollars. ``bankruptcy`` is the yearly
    chance that the sponsor fails and owes nothing; it applies only while the member is employed,
    so set it to 0 to compare active members with leavers, or to value what is promised.
    ``hire_age`` and ``hiring_years`` matter only to the all-inclusive PBO.
    """

    accrual: float = 0.02
    retirement_age: int = 65
    vesting_years: float = 0
    pension_increase: float = 0.0
    timing: str = "middle"
    turnover: Turnover = Turnover()
    mortality: Mortality = Mortality()
    bankruptcy: float = 0.005
    hire_age: int = 27
    hiring_years: int = 75

    def __post_init__(self) -> None:
        check.fields(self, check.share, "accrual", "bankruptcy")
        check.require("accrual", self.accrual, lambda x: x < 1, "a fraction (0.01 for 1%)")
        check.fields(self, check.whole, "retirement_age", "hire_age", "hiring_years")
        check.fields(self, check.non_negative, "vesting_years")
        check.fields(self, check.rate, "pension_increase")
        check.one_of("timing", self.timing, _TIMINGS)
        for name, kind in [("turnover", Turnover), ("mortality", Mortality)]:
            if not isinstance(getattr(self, name), kind):
                raise ValueError(f"{name} must be a {kind.__name__}; see its from_rates")
        if not self.mortality.first_age <= self.retirement_age < self.mortality.last_age:
            raise ValueError("retirement_age must lie within the mortality table")

    @property
    def payment_times(self) -> Floats:
        """Years from today to each possible payment."""
        years = self.mortality.last_age - self.mortality.first_age + 1
        return np.arange(years, dtype=float) + _TIMINGS[self.timing]

    def payments(self, age: ArrayLike, *, in_payment: bool = False) -> Floats:
        """Expected dollars at each of ``payment_times`` (last axis), per dollar of pension.

        ``age`` is in whole years. The pension starts at retirement, or now if ``in_payment``.
        """
        age = check.require("age", age, lambda x: x == np.round(x), "a whole number")[..., None]
        wait = 0 if in_payment else np.maximum(self.retirement_age - age, 0)
        years_paid = np.arange(len(self.payment_times)) - wait
        level = (years_paid >= 0) * np.exp(np.log1p(self.pension_increase) * years_paid)
        return level * self.mortality.survival(age, self.payment_times)

    def annuity(self, age: ArrayLike, interest: float, *, in_payment: bool = False) -> Floats:
        """The value today of those payments, at a nominal ``interest`` compounded yearly."""
        discount = (1 + check.rate("interest", interest)) ** -self.payment_times
        return self.payments(age, in_payment=in_payment) @ discount
