"""A reader who changes a parameter and reruns sees differences, never an exception."""

import pytest
import stored
from nbclient import NotebookClient

from pensionrisk.display._scorecard import MIME_TYPE

CHANGES = {
    "kopcke": {"real_rate=0.03": "real_rate=0.0", "service_years=30": "service_years=12"},
    "fore": {"hire_age=35": "hire_age=45", "wage_growth=0.04": "wage_growth=0.0"},
    "lucas": {
        "stock_share=0.7": "stock_share=0.4",
        "paths = 4_000": "paths = 200",
        "wage_reversion=0.5": "wage_reversion=0.1",
    },
    "shimizu": {"risky_return=0.08": "risky_return=0.07"},
    "lucas-zeldes": {"retirement_age=65": "retirement_age=67", "reversion=0.1,": "reversion=0.05,"},
}


@pytest.mark.parametrize("chapter", CHANGES)
def test_the_chapter_runs_to_its_end(chapter, tmp_path):
    notebook = stored.read(chapter)
    for old, new in CHANGES[chapter].items():
        cell = next(c for c in notebook.cells if c.cell_type == "code" and old in c.source)
        cell.source = cell.source.replace(old, new)
    NotebookClient(notebook, timeout=600).execute(cwd=str(tmp_path))
    records = stored.outputs(notebook, MIME_TYPE)
    assert sum(line.endswith("differs") for _, r in records for line in r[chapter]) > 10
