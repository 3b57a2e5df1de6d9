"""Lucas and Zeldes's own method of valuation: simulate careers, and average what they cost."""

import numpy as np
import pandas as pd

from . import _checks as check
from ._members import read_members
from ._plan import Plan
from .earnings import Economy

__all__ = ["value"]

_BATCH = 10_000
_BUMP = 0.01


def value(
    members: pd.DataFrame,
    economy: Economy = Economy(),
    measure: str = "broad PBO",
    plan: Plan = Plan(),
    *,
    paths: int = 20_000,
    seed: int = 0,
) -> pd.DataFrame:
    """Like ``valuation.value``, with the standard errors ``value_error`` and ``share_error``.

    Members must be active, of whole ages below retirement. The same shocks drive three worlds:
    the risk-neutral one, the same with stocks starting 1% higher, and the actual one.
    """
    check.one_of("measure", measure, ("ABO", "PBO", "broad PBO"))
    people, paths = read_members(members, plan), check.whole("paths", paths, minimum=2)
    to_go = plan.retirement_age - people.age
    if not (len(members) and people.earning.all() and np.all((to_go >= 1) & (to_go % 1 == 0))):
        raise ValueError("members must be active, with whole ages below the retirement age")
    rng = np.random.default_rng(seed)
    sums, products = np.zeros((len(members), 3)), np.zeros((len(members), 3, 3))
    for done in range(0, paths, _BATCH):
        size = min(_BATCH, paths - done)
        shocks = rng.standard_normal((int(to_go.max()), 2, size))
        worlds = [
            economy.simulate(shocks, risk_neutral=neutral, stock=stock)[1]
            for neutral, stock in [(True, 1), (True, 1 + _BUMP), (False, 1)]
        ]
        leaving, dying, failing = rng.random((3, size))
        for age in np.unique(people.age):
            last = int(plan.retirement_age - age)
            exits = plan.turnover.exit_probabilities(age, plan.retirement_age).to_numpy()
            t = 1 + np.searchsorted(np.cumsum(exits)[:-1], leaving)
            alive = dying < plan.mortality.survival(age, last)
            solvent = failing < ((1 - plan.bankruptcy) ** np.arange(last + 1))[t]
            pay = np.ones((3, size))
            if measure != "ABO":
                raises = economy.sure_raises(age, np.arange(last + 1))[t]
                pay = raises * np.array([wages[t, np.arange(size)] for wages in worlds])
            for row in np.flatnonzero(people.age == age):
                service = people.service[row]
                vested = (service + t >= plan.vesting_years) | (t == last)
                credited = service + t if measure == "broad PBO" else service
                pensions = pay * (credited * (alive & solvent & vested))
                sums[row] += pensions.sum(axis=1)
                products[row] += pensions @ pensions.T

    means = sums / paths
    covariance = (products / paths - means[:, :, None] * means[:, None, :]) / (paths - 1)
    neutral, bumped, actual = np.where(means[:, :1] > 0, means, 1).T
    gradient = np.column_stack([-bumped / neutral, np.ones_like(neutral), 0 * neutral])
    share_variance = np.einsum("ri,rij,rj->r", gradient, covariance, gradient).clip(0)
    at_retirement = plan.annuity(plan.retirement_age, economy.interest)
    scale = people.earning * at_retirement / (1 + economy.interest) ** to_go
    results = {
        "present_value": scale * means[:, 0],
        "stock_share": (bumped / neutral - 1) / _BUMP,
        "discount_rate": economy.riskless_rate + np.log(actual / neutral) / to_go,
        "value_error": scale * np.sqrt(covariance[:, 0, 0].clip(0)),
        "share_error": np.sqrt(share_variance) / neutral / _BUMP,
    }
    return pd.DataFrame(results, index=members.index)
