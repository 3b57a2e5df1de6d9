from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pensionrisk import datasets, filings

EXTRACT = Path(__file__).parents[3] / "shared/data/form5500_db_2019_2024.csv"


def test_it_recovers_planted_slopes_and_counts_the_rows_it_drops():
    rng = np.random.default_rng(0)
    inactive, gap, year = rng.random(2000), rng.uniform(-0.3, 0.3, 2000), rng.integers(0, 3, 2000)
    stock = 60 - 30 * inactive + 20 * gap + 5 * year + rng.normal(0, 3, 2000)
    extract = pd.DataFrame(np.nan, range(2000), filings.COLUMNS).assign(
        YEAR=year,
        SPONSOR=np.arange(2000) // 3,
        TOTAL_PARTICIPANTS=1,
        ACTIVE_COUNT=1 - inactive,
        RETIREE_COUNT=inactive / 2,
        TOTAL_LIABILITY=1,
        SCH_H_NET_ASSETS_BOY=np.append(1 - gap[:-1], np.nan),
        PEN_STOCK_PRCNT=stock,
        PEN_INVST_GRADE_DEBT_PRCNT=100 - stock,
    )
    found = filings.measure(extract).set_index(["result", "term"]).value
    assert found["risky on both"][:2].to_numpy() == pytest.approx([-0.3, 0.2], abs=0.015)
    assert found["sample"]["plan-years used"] == found["histogram"].sum() == 1999
    with pytest.raises(ValueError, match="lacks the columns YEAR"):
        filings.measure(extract.drop(columns="YEAR"))


@pytest.mark.skipif(not EXTRACT.exists(), reason="the filings are not distributed with the book")
def test_the_recorded_results_are_what_the_code_gives():
    recorded = pd.read_csv(datasets.path("inputs/form5500_results.csv"))
    pd.testing.assert_frame_equal(filings.measure(pd.read_csv(EXTRACT)), recorded)
