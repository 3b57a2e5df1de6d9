from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from pensionrisk import annuity, bootstrap, datasets

TREASURY = Path(__file__).parents[3] / "shared/data/treasury_par_yield_1990_2024.csv"


def test_the_series_cover_their_years_and_the_yields_give_back_the_bond_returns():
    history = datasets.history()
    assert (history.index[0], history.wage_index.first_valid_index(), history.index[-1]) == (
        1928,
        1951,
        2025,
    )
    coupon, later = history.bond_yield.to_numpy()[:-1], history.bond_yield.to_numpy()[1:]
    returns = coupon + (coupon - later) * annuity.certain(later, 10)
    assert returns == pytest.approx(history.bonds.to_numpy()[1:], abs=1e-3)


@pytest.mark.skipif(not TREASURY.exists(), reason="the daily yields are not distributed")
def test_the_derived_yields_are_the_treasurys():
    daily = pd.read_csv(TREASURY, index_col=0).rename(index=pd.Timestamp).sort_index()
    year_end = daily.filter(like="10").iloc[:, 0].groupby(daily.index.year).last() / 100
    assert (datasets.history().bond_yield - year_end).abs().max() < 0.004


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1928,0.4381", "1928,43.81", "row 2, column stocks"),
        ("1930,", "1931,", "row 4, column year"),
        ("8030.76", "", "row 48, column wage_index"),
        ("bond_yield", "yield", "row 1.*bond_yield"),
    ],
)
def test_a_readers_series_is_checked(tmp_path, old, new, message):
    text = datasets.path("inputs/us_history.csv").read_text()
    (tmp_path / "mine.csv").write_text(text.replace(old, new, 1))
    with pytest.raises(ValueError, match=f"mine.csv, {message}"):
        datasets.history(tmp_path / "mine.csv")


def test_blocks_recover_the_error_of_a_persistent_series_mean():
    series = lfilter([1], [1, -0.6], np.random.default_rng(0).standard_normal(3000))
    exact = 1 / (1 - 0.6) / 3000**0.5
    assert series[bootstrap.blocks(3000, 50, draws=500)].mean(axis=1).std() == pytest.approx(
        exact, rel=0.2
    )
    assert series[bootstrap.blocks(3000, 1, draws=500)].mean(axis=1).std() < 0.6 * exact
