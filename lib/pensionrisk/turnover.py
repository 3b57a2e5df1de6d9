"""When employees leave."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from . import _checks as check
from ._checks import Floats

__all__ = ["Turnover"]


@dataclass(frozen=True)
class Turnover:
    """Yearly chances of leaving, by band of age. The defaults are Lucas and Zeldes's Table 1.

    ``rates[j]`` applies from ``from_ages[j]`` until the next band. The first band starts at 0.
    """

    from_ages: tuple[float, ...] = (0, 35, 46, 56)
    rates: tuple[float, ...] = (0.06, 0.045, 0.04, 0.05)

    def __post_init__(self) -> None:
        ages = check.non_negative("from_ages", self.from_ages)
        if ages.ndim != 1 or not ages.size or ages[0] != 0 or np.any(np.diff(ages) <= 0):
            raise ValueError(f"from_ages must start at 0 and rise, not {self.from_ages}")
        if check.share("rates", self.rates).shape != ages.shape:
            raise ValueError(f"rates must have one entry for each of the {ages.size} from_ages")

    @classmethod
    def from_rates(cls, rates: pd.Series) -> "Turnover":
        """Bands from a Series indexed by their first ages. The first also covers younger ages."""
        return cls((0, *rates.index[1:]), tuple(rates))

    def rate(self, age: ArrayLike) -> Floats:
        """The chance that an employee of this age leaves within the year."""
        band = np.searchsorted(self.from_ages, check.non_negative("age", age), side="right") - 1
        return np.asarray(self.rates, dtype=float)[band]

    def exit_probabilities(self, age: int, retirement_age: int = 65) -> pd.Series:
        """The chance of leaving at each later birthday. Whoever is left retires at the last."""
        age = check.whole("age", age, minimum=0)
        retirement_age = check.whole("retirement_age", retirement_age, minimum=age + 1)
        leave = np.append(self.rate(np.arange(age, retirement_age - 1)), 1)
        still_there = np.cumprod(np.append(1, 1 - leave[:-1]))
        birthdays = pd.RangeIndex(age + 1, retirement_age + 1, name="exit age")
        return pd.Series(still_there * leave, index=birthdays)
