"""What US plans' public Form 5500 filings say about who holds stocks. Needs statsmodels."""

import numpy as np
import pandas as pd

__all__ = ["COLUMNS", "measure"]

_EQUITY = ["PEN_STOCK_PRCNT", "PEN_PUBLIC_EQUITY_PRCNT", "PEN_PRIVATE_EQUITY_PRCNT"]
_SAFE = ["INVST_GRADE_DEBT", "HI_YLD_DEBT", "REAL_ESTATE", "REAL_ASSETS", "CASH_EQUIVALENT"]
_SHARES = [*_EQUITY, "PEN_OTH_ASSET_PRCNT", *(f"PEN_{name}_PRCNT" for name in _SAFE)]
_SIZES = ["ACTIVE_COUNT", "RETIREE_COUNT", "TOTAL_PARTICIPANTS", "TOTAL_LIABILITY"]
COLUMNS = ("YEAR", "SPONSOR", *_SIZES, "SCH_H_NET_ASSETS_BOY", *_SHARES)

_MODELS = {
    "risky on inactive": "risky ~ inactive",
    "risky on under-funding": "risky ~ underfunding",
    "risky on both": "risky ~ inactive + underfunding",
    "equity on both": "equity ~ inactive + underfunding",
    "equity on retired and under-funding": "equity ~ retired + underfunding",
}


def _variables(extract: pd.DataFrame) -> pd.DataFrame:
    """The usable plan-years. Risky assets are equity and "other", as in Lucas and Zeldes."""
    if missing := [name for name in COLUMNS if name not in extract]:
        raise ValueError(f"extract lacks the columns {', '.join(missing)}")
    shares = extract[_SHARES].fillna(0) / 100
    people, assets = extract.TOTAL_PARTICIPANTS, extract.SCH_H_NET_ASSETS_BOY
    plans = pd.DataFrame(
        {
            "year": extract.YEAR,
            "sponsor": extract.SPONSOR,
            "equity": shares[_EQUITY].sum(axis=1),
            "risky": shares[_EQUITY].sum(axis=1) + shares.PEN_OTH_ASSET_PRCNT,
            "inactive": 1 - extract.ACTIVE_COUNT / people,
            "retired": extract.RETIREE_COUNT / people,
            "underfunding": 1 - assets / extract.TOTAL_LIABILITY,
        }
    )
    adds_up = shares.sum(axis=1).between(0.98, 1.02)
    plausible = plans.underfunding.between(-1, 0.8) & plans.inactive.between(0, 1)
    return plans[adds_up & plausible].dropna()


def measure(extract: pd.DataFrame) -> pd.DataFrame:
    """Counts, a histogram and regressions, from one row per plan and year with ``COLUMNS``.

    Each regression has an intercept for every year, and standard errors clustered by sponsor.
    """
    import statsmodels.formula.api as smf  # only the book needs it

    plans = _variables(extract)
    if plans.sponsor.nunique() < 2:
        raise ValueError(
            "extract needs usable rows for two or more sponsors, with shares in percent"
        )
    rows = [
        ("sample", "plan-years in the extract", len(extract), np.nan),
        ("sample", "plan-years used", len(plans), np.nan),
        ("sample", "sponsors", plans.sponsor.nunique(), np.nan),
        ("risky share", "mean", plans.risky.mean(), np.nan),
        ("risky share", "standard deviation", plans.risky.std(), np.nan),
    ]
    counts = np.bincount(np.minimum(10 * plans.risky + 1e-9, 9).astype(int), minlength=10)
    rows += [("histogram", f"{10 * k} to {10 * k + 10}", n, np.nan) for k, n in enumerate(counts)]
    clusters = {"groups": pd.factorize(plans.sponsor)[0]}
    for name, formula in _MODELS.items():
        fit = smf.ols(f"{formula} + C(year)", plans).fit(cov_type="cluster", cov_kwds=clusters)
        terms = [term for term in fit.params.index if term in plans]
        rows += [(name, term, fit.params[term], fit.bse[term]) for term in terms]
        rows.append((name, "adjusted R²", fit.rsquared_adj, np.nan))
    return pd.DataFrame(rows, columns=["result", "term", "value", "standard_error"]).round(4)
