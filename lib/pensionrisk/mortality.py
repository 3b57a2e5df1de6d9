"""How long people live."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Floats

__all__ = ["Mortality"]

# A force of mortality of 5% from 65, for at most 35 years.
_FLAT = (0.003,) * 65 + (float(-np.expm1(-0.05)),) * 35


@dataclass(frozen=True)
class Mortality:
    """The chance of dying within a year, at each whole age from ``first_age``.

    Nobody outlives ``last_age``. The defaults are Lucas and Zeldes's flat rates.
    """

    rates: tuple[float, ...] = field(default=_FLAT, repr=False)
    first_age: int = 0
    name: str = "flat rates of Lucas and Zeldes"

    def __post_init__(self) -> None:
        check.fields(self, lambda name, age: check.whole(name, age, minimum=0), "first_age")
        rates = check.share("rates", self.rates)
        if rates.ndim != 1 or not rates.size or rates[0] == 1:
            raise ValueError("rates must list the chance of death at each age, starting below 1")
        certain_death = np.flatnonzero(rates == 1)  # the table ends there
        kept = rates[: certain_death[0]] if certain_death.size else rates
        object.__setattr__(self, "rates", tuple(kept.tolist()))

    @classmethod
    def from_rates(cls, rates: pd.Series) -> "Mortality":
        """A table from a Series of yearly chances of death, indexed by consecutive ages."""
        if rates.empty or np.any(np.diff(check.non_negative("ages", rates.index)) != 1):
            raise ValueError("rates must be indexed by consecutive whole ages")
        table = cls(tuple(rates), rates.index[0], str(rates.name or "unnamed table"))
        left = table.survival(table.first_age, len(table.rates))
        if left > 0.02 and not (rates == 1).any():
            raise ValueError(
                f"rates stop at age {rates.index[-1]} with {left:.0%} of lives left: "
                "add the older ages, or end with a rate of 1 if they are all to die there"
            )
        return table

    @property
    def last_age(self) -> int:
        """The age at which the table ends."""
        return self.first_age + len(self.rates)

    def survival(self, age: ArrayLike, years: ArrayLike) -> Floats:
        """The chance of living ``years`` more, ``l(age + years) / l(age)``.

        The force of mortality is constant between birthdays.
        """
        rule = f"within the mortality table, {self.first_age} to {self.last_age}"
        age = check.require(
            "age", age, lambda x: (x >= self.first_age) & (x <= self.last_age), rule
        )
        later = age + check.non_negative("years", years)
        birthdays = np.arange(self.first_age, self.last_age + 1)
        log_alive = np.append(0, np.cumsum(np.log1p(-np.array(self.rates))))
        change = np.interp(later, birthdays, log_alive) - np.interp(age, birthdays, log_alive)
        return np.exp(change) * (later <= self.last_age)
