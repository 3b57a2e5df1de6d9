import numpy as np
import pytest

from pensionrisk.earnings import Economy, wages_net_of_accruals

SHOCKS = np.random.default_rng(0).standard_normal((20, 2, 20_000))


@pytest.mark.parametrize("ratio", [0.5, 2, 10])
def test_the_scaled_model_is_the_papers_equations_for_any_target_ratio(ratio):
    stock, capital, wage = 100, 100 * ratio, 2 * ratio
    for z_s, z_w in SHOCKS[:, :, 0]:
        stock, capital, wage = (
            stock * np.exp(0.05 - 0.02 - 0.5 * 0.18**2 + 0.18 * z_s),
            capital * np.exp(0.02 - 0.5 * 0.04**2 + 0.04 * z_w)
            + 0.1 * (ratio - capital / stock) * stock
            - wage,
            wage + 0.33 * (0.02 * capital - wage),
        )
    assert Economy(lagged_pull=True).simulate(SHOCKS)[1][-1, 0] == pytest.approx(wage / (2 * ratio))


@pytest.mark.parametrize("risk_neutral", [False, True])
def test_expected_wages_are_the_mean_of_simulated_ones(risk_neutral):
    last = Economy().simulate(SHOCKS, risk_neutral=risk_neutral)[1][-1]
    expected = Economy().expected_wages(20, risk_neutral=risk_neutral)[-1]
    assert last.mean() == pytest.approx(expected, abs=4 * last.std() / len(last) ** 0.5)


def test_wages_and_accruals_add_up_to_compensation():
    pay, cost = Economy().simulate(SHOCKS[:, :, :5])[1], np.linspace(0.1, 0.26, 21)
    wages = wages_net_of_accruals(pay, 10, cost)
    accruals = cost[1:, None] * np.diff((10 + np.arange(21))[:, None] * wages, axis=0)
    assert wages[1:] + accruals == pytest.approx(pay[1:])
