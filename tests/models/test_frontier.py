import numpy as np
import pandas as pd
import pytest
from cvxcla import CLA

from pensionrisk.frontier import Surplus


def random_plan(seed, matched=False):
    rng = np.random.default_rng(seed)
    returns = pd.DataFrame(rng.normal(size=(30, 6)) * rng.uniform(0.05, 0.25, 6))
    means = pd.Series([0.05, *rng.uniform(0.05, 0.11, 4), 0.05])
    if matched:
        returns[5] = returns[0]
    net = returns.iloc[:, :5].sub(returns[5], axis=0)
    return Surplus(means, returns.std(), returns.corr()), means.to_numpy()[:5] - 0.05, net.cov()


@pytest.mark.parametrize("seed", range(8))
def test_the_frontier_passes_through_the_critical_line_algorithms_corners(seed):
    plan, mean, covariance = random_plan(seed)
    peer = CLA(mean, covariance.to_numpy(), np.zeros(5), np.ones(5), np.ones((1, 5)), np.ones(1))
    for corner in peer.turning_points:
        ours = plan.least_risk(mean @ corner.weights)
        assert ours.to_numpy() == pytest.approx(corner.weights, abs=1e-6)
    assert plan.least_risk().to_numpy() == pytest.approx(corner.weights, abs=1e-6)


@pytest.mark.parametrize("matched", [False, True])
def test_no_random_portfolio_beats_the_best_ratio(matched):
    plan, mean, covariance = random_plan(0, matched)
    rivals = np.random.default_rng(0).dirichlet(np.ones(5), 20_000)
    ratios = rivals @ mean / np.sqrt(((rivals @ covariance.to_numpy()) * rivals).sum(axis=1))
    best = plan.best_ratio()
    assert ratios.max() <= plan.net_return(best) / plan.risk(best) <= 1.02 * ratios.max()


def test_a_matching_asset_starts_the_frontier_at_the_origin():
    plan, _, _ = random_plan(0, matched=True)
    assert plan.risk(plan.least_risk(0)) == pytest.approx(0, abs=1e-9)
    assert plan.best_ratio()[0] == 0


def test_labelled_weights_may_come_in_any_order():
    plan, _, _ = random_plan(0)
    assert plan.risk(plan.best_ratio()[::-1]) == plan.risk(plan.best_ratio())


def test_bad_input_is_named():
    plan, _, _ = random_plan(0)
    with pytest.raises(ValueError, match="net_return"):
        plan.least_risk(0.5)
    with pytest.raises(ValueError, match="weights"):
        plan.risk([50, 50, 0, 0, 0])
    impossible = pd.DataFrame(1.9 * np.eye(6) - 0.9)
    with pytest.raises(ValueError, match="correlations are impossible"):
        Surplus(plan.expected_returns, plan.volatilities, impossible)
