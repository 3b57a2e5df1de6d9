"""Checks on what a saved notebook holds. nbval proves that rerunning it gives the same."""

import re
from pathlib import Path

import nbformat

from pensionrisk import display
from pensionrisk.display._scorecard import MIME_TYPE

ROOT = Path(__file__).parents[2]
NOTEBOOKS = sorted(ROOT.glob("book/*.ipynb")) + sorted(ROOT.glob("book/[a-z]*/*.ipynb"))
CHAPTERS = sorted(path.stem for path in ROOT.glob("data/published/*.csv"))


def read(name):
    return nbformat.read(next(path for path in NOTEBOOKS if path.stem == name), as_version=4)


def outputs(notebook, mime_type):
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if mime_type in output.get("data", {}):
                yield cell, output.data[mime_type]


def check_executed(notebook):
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1)), "not run in order: use run.py refresh"
    for cell in notebook.cells:
        quoted = re.findall(r"\{eval\}`([^`]+)`", cell.source)
        stored = [entry["expression"] for entry in cell.metadata.get("user_expressions", [])]
        assert quoted == stored, "numbers in the prose are not stored: use run.py refresh"


def check_scorecard(notebook, chapter):
    earned = {line for _, record in outputs(notebook, MIME_TYPE) for line in record[chapter]}
    results = display.Paper(chapter).results().query("verdict != 'no data'")
    recorded = {" | ".join(row) for row in results.drop(columns="note").to_numpy()}
    assert not recorded - earned, f"not compared, or not earned: {sorted(recorded - earned)}"
    assert not earned - recorded, f"earned but not recorded: {sorted(earned - recorded)}"
