"""What it costs to insure pensions against the failure of their sponsors.

Amounts are present values. Debts and pension liabilities grow at the riskless rate, so in present
value they stand still, and that rate drops out. Claims are paid when the sponsor is in distress
and its plan cannot cover the liability at termination.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri
from scipy.stats import multivariate_normal

from . import _checks as check
from ._checks import Floats

__all__ = ["Model", "cushion", "one_period", "simulate"]

_BATCHES = 50
_CELLS = 2**15  # sponsor-paths held at once: bounds the memory, and fits the processor's cache


@dataclass(frozen=True)
class Model:
    """Risks and rules. The Lucas chapter gives the reason for each default.

    ``correlation`` is between a firm's assets and the stock market. A solvent sponsor closes the
    share ``catch_up`` of its plan's gap each year. Funding and premiums use a liability that is
    too low by ``understatement``. The yearly premiums are per dollar of liability and of deficit.
    """

    stock_share: float = 0.7
    stock_volatility: float = 0.18
    equity_premium: float = 0.03
    firm_volatility: float = 0.2
    correlation: float = 0.5
    termination_jump: float = 0.2
    catch_up: float = 1 / 7
    understatement: float = 0.0
    flat_premium: float = 19 / 60_000
    variable_premium: float = 0.009

    def __post_init__(self) -> None:
        check.fields(self, check.share, "stock_share", "termination_jump", "catch_up")
        check.fields(self, check.share, "understatement", "flat_premium", "variable_premium")
        check.fields(self, check.volatility, "stock_volatility", "firm_volatility")
        check.fields(self, check.positive, "stock_volatility", "firm_volatility")
        check.fields(self, check.rate, "equity_premium", "correlation")

    def _drifts(self, risk_neutral: bool) -> tuple[float, float]:
        """Of log stocks and log firm assets. In the actual world, leverage has no trend."""
        stocks = -(self.stock_volatility**2) / 2
        beta = self.correlation * self.firm_volatility / self.stock_volatility
        if risk_neutral:
            return stocks, -beta * self.equity_premium
        return stocks + self.equity_premium, 0.0


def cushion(default_probability: ArrayLike, years: float, model: Model = Model()) -> Floats:
    """The log of a firm's assets over its distress level, given its actual chance of distress.

    It inverts ``2 Φ(-b / s)`` from the reflection principle. Firms are checked yearly, which
    acts like moving the level 0.5826 standard deviations further off. That is approximate: the
    chance comes out within a tenth of the one asked for, if that is 2% or more.
    """
    z = -ndtri(check.probability("default_probability", default_probability) / 2)
    return model.firm_volatility * (z * np.sqrt(check.positive("years", years)) - 0.5826)


def one_period(
    funded_ratio: ArrayLike,
    cushion: ArrayLike,
    years: ArrayLike,
    model: Model = Model(),
    *,
    risk_neutral: bool = True,
) -> Floats:
    """The claim per dollar of liability, if nothing is checked, paid or traded for ``years``.

    It is ``K Φ2(z, f; ρ) - S Φ2(z - s, f - ρ s; ρ)``: the stocks ``S`` must cover ``K``, and
    they and the firm fail when their normal shocks are below ``z`` and ``f``.
    """
    funded, years = check.non_negative("funded_ratio", funded_ratio), check.positive("years", years)
    stock_drift, firm_drift = model._drifts(risk_neutral)
    s, rho = model.stock_volatility * np.sqrt(years), model.correlation
    stocks = np.maximum(model.stock_share * funded, 1e-300) * np.exp(stock_drift * years + s**2 / 2)
    strike = np.maximum(1 + model.termination_jump - (1 - model.stock_share) * funded, 1e-300)
    z = (np.log(strike) - np.log(stocks)) / s + s / 2
    distance = check.finite("cushion", cushion) + firm_drift * years
    f = -distance / (model.firm_volatility * np.sqrt(years))

    def both_below(x: Floats, y: Floats) -> Floats:
        x, y = np.broadcast_arrays(x.clip(-40, 40), y.clip(-40, 40))
        chance = multivariate_normal.cdf(np.stack([x, y], axis=-1), cov=[[1, rho], [rho, 1]])
        return np.minimum(np.reshape(chance, x.shape), ndtr(np.minimum(x, y)))

    return np.maximum(strike * both_below(z, f) - stocks * both_below(z - s, f - rho * s), 0)


def simulate(
    sponsors: pd.DataFrame,
    years: int,
    model: Model = Model(),
    *,
    paths: int = 2_000,
    seed: int = 0,
    risk_neutral: bool = True,
) -> pd.DataFrame:
    """The insurer's ``claims``, ``premiums`` and ``net`` cost, for each ``group`` of sponsors.

    ``sponsors`` has the columns ``liability``, ``funded_ratio`` and ``cushion``; ``group`` is
    optional. The paths are split into 50 batches, and each row is one batch's average: take
    ``.mean()`` for the estimate and ``.sem()`` for its standard error. Runs with the same sponsors,
    paths and seed share their shocks, so the difference of two results has a small error.
    """
    sponsors = pd.DataFrame(sponsors)
    if missing := {"liability", "funded_ratio", "cushion"} - set(sponsors):
        raise ValueError(f"sponsors lacks the columns {', '.join(sorted(missing))}")
    years, paths = check.whole("years", years), check.whole("paths", paths, minimum=_BATCHES)
    if paths % _BATCHES or sponsors.empty:
        raise ValueError(f"paths must be a multiple of {_BATCHES}, and sponsors must not be empty")
    funded = check.non_negative("funded_ratio", sponsors["funded_ratio"])
    start = check.finite("cushion", sponsors["cushion"])
    labels = sponsors["group"] if "group" in sponsors else np.full(len(sponsors), "all")
    groups = pd.get_dummies(pd.Series(labels).fillna("no group"), dtype=float)
    sizes = groups.to_numpy() * check.non_negative("liability", sponsors["liability"])[:, None]

    totals = np.zeros((_BATCHES, 2, len(groups.columns)))
    per_batch, at_once = paths // _BATCHES, max(_CELLS // len(sponsors), 1)
    for batch in range(_BATCHES):
        for done in range(0, per_batch, at_once):
            rng = np.random.default_rng([seed, batch, done])  # so that horizons share shocks too
            count = min(at_once, per_batch - done)
            totals[batch] += _paths(funded, start, years, model, risk_neutral, count, rng) @ sizes
    claims, premiums = (
        pd.DataFrame(t / per_batch, columns=groups.columns) for t in totals.swapaxes(0, 1)
    )
    return pd.concat({"claims": claims, "premiums": premiums, "net": claims - premiums}, axis=1)


def _paths(
    funded: Floats,
    start: Floats,
    years: int,
    model: Model,
    risk_neutral: bool,
    count: int,
    rng: np.random.Generator,
) -> Floats:
    """Each sponsor's claims and premiums per dollar of liability, summed over ``count`` paths."""
    stock_drift, firm_drift = model._drifts(risk_neutral)
    own_risk = model.firm_volatility * np.sqrt(1 - model.correlation**2)
    target, owed = 1 - model.understatement, 1 + model.termination_jump
    assets, firm = np.tile(funded, (count, 1)), np.tile(start, (count, 1))
    solvent = np.ones(assets.shape, dtype=bool)
    claims, premiums = np.zeros((2, len(funded)))
    for _ in range(years):
        bill = model.flat_premium + model.variable_premium * np.maximum(target - assets, 0)
        premiums += (bill * solvent).sum(axis=0)

        market = rng.standard_normal((count, 1))
        assets *= 1 + model.stock_share * np.expm1(stock_drift + model.stock_volatility * market)
        firm += firm_drift + model.firm_volatility * model.correlation * market
        firm += own_risk * rng.standard_normal(assets.shape)

        failed = np.flatnonzero(solvent & (firm < 0))
        shortfall = np.maximum(owed - assets.flat[failed], 0)
        claims += np.bincount(failed % len(funded), shortfall, len(funded))
        solvent.flat[failed] = False
        assets += model.catch_up * (target - assets)
    return np.array([claims, premiums])
