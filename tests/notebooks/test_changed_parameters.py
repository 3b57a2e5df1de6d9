"""A reader who changes a parameter and reruns sees differences, never an exception."""

import openpyxl
import pytest
import stored
from nbclient import NotebookClient

from pensionrisk import datasets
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


def rerun(name, changes, folder):
    notebook = stored.read(name)
    for old, new in changes.items():
        cell = next(c for c in notebook.cells if c.cell_type == "code" and old in c.source)
        cell.source = cell.source.replace(old, new)
    return NotebookClient(notebook, timeout=600).execute(cwd=str(folder))


@pytest.mark.parametrize("chapter", CHANGES)
def test_the_chapter_runs_to_its_end(chapter, tmp_path):
    notebook = rerun(chapter, CHANGES[chapter], tmp_path)
    records = stored.outputs(notebook, MIME_TYPE)
    assert sum(line.endswith("differs") for _, r in records for line in r[chapter]) > 10


MIXED = """Our plan
Name;Status;Age;Years of service;Pay;Pension
=1+1;Active;41,5;3,25;€ 52.000,00;
<b>;Active;68;30;€ 61.000,00;
c;Terminated vested;50;;;€ 9.000,00
d;Pensioner;103;;;€ 14.000,00
"""
CLOSED = "status,age,benefit,count\nretired,75,20000,40\n"


@pytest.mark.parametrize(
    ("members", "first_label"), [(MIXED, "=1+1"), (CLOSED, None)], ids=["mixed", "closed"]
)
def test_a_readers_own_plan_is_valued_and_saved(members, first_label, tmp_path):
    (tmp_path / "plan.csv").write_text(members, encoding="utf-8")
    (tmp_path / "yields.csv").write_text("Date,6 Mo,10 Yr,30 Yr\n2024-01-05,5.2,4.0,4.2\n")
    changes = {
        'datasets.path("inputs/alcoa.csv")': '"plan.csv"',
        "yield_file = None": 'yield_file = "yields.csv"',
        "save_as = None": 'save_as = "out.xlsx"',
        "retirement_age = 65": "retirement_age = 62",
    }
    rerun("your-plan", changes, tmp_path)
    workbook = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert "Assumptions" in workbook
    texts = [cell.value for cell in workbook["Members"][2] if cell.data_type == "s"]
    assert texts[1:] == ([first_label] if first_label else [])
    flat, total = list(workbook["Discounting"].values)[1], list(workbook["By status"].values)[-1]
    assert flat[1:4] == pytest.approx(total[1:4])


def test_history_runs_on_another_series(tmp_path):
    shorter = datasets.history().loc[1975:]
    shorter.set_axis(shorter.index - 100).to_csv(tmp_path / "other.csv")
    notebook = rerun("history", {"history(None)": 'history("other.csv")'}, tmp_path)
    assert "1925" in next(stored.outputs(notebook, "text/html"))[1]
