import numpy as np
import pandas as pd
import pytest

from pensionrisk import datasets, display
from pensionrisk.display._scorecard import MIME_TYPE

HEADER = "item,row,column,printed,verdict,note\n"


@pytest.fixture
def paper_with(tmp_path, monkeypatch):
    def make(rows, header=HEADER):
        (tmp_path / "x.csv").write_text(header + rows, encoding="utf-8")
        monkeypatch.setattr(datasets, "path", lambda name: tmp_path / "x.csv")
        return display.Paper("x")

    return make


@pytest.mark.parametrize(
    ("printed", "value", "options", "verdict"),
    [
        ("19.0", 19.049, {}, "matches"),
        ("19.0", 19.051, {}, "differs"),
        ("19", 19.4, {}, "matches"),
        (".266", 0.2657, {}, "matches"),
        ("19.0", np.nan, {}, "differs"),
        ("19.0", 25, {"slipped": {"a": 19.02}}, "explained"),
        ("19.0", 25, {"slipped": {"a": 20}}, "differs"),
        ("19.0", 19.1, {"tolerance": display.Tolerance("noise", relative=0.01)}, "matches"),
        ("19.0", 19.1, {"slipped": {"a": 19}, "tolerance": display.Tolerance("x", 1)}, "explained"),
        ("19.0", 19.3, {"tolerance": display.Tolerance("noise", absolute=0.2)}, "differs"),
    ],
)
def test_the_verdict_is_earned_not_copied(paper_with, printed, value, options, verdict):
    paper = paper_with(f"Text,a,,{printed},matches,\n")
    bundle = paper.compare("Text", {"a": value}, **options)._repr_mimebundle_()
    assert bundle[MIME_TYPE] == {"x": [f"Text | a |  | {printed} | {verdict}"]}


def test_a_table_with_other_labels_is_shown_without_an_exception():
    shown = display.Paper("fore").compare("Table 1", pd.DataFrame({"<b>": [1.0]}, index=[99]))
    html = shown._repr_mimebundle_()["text/html"]
    assert "prints none" in html
    assert "&lt;b&gt;" in html


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("T,a,,5%,matches,\n", "row 2, column printed"),
        ("T,a,,5,fine,\n", "row 2, column verdict"),
        ("T,a,,5,matches,\nT,a,,6,matches,\n", "row 3.*twice"),
        ("T,a,,5,000,matches,\n", "row 2: expected 6 columns"),
    ],
)
def test_a_faulty_file_is_refused_with_its_row(paper_with, rows, message):
    with pytest.raises(ValueError, match=f"x.csv, {message}"):
        paper_with(rows)


def test_unknown_names_list_the_known_ones():
    with pytest.raises(ValueError, match="published/fore.csv"):
        display.Paper("four")
    with pytest.raises(ValueError, match="Table 1"):
        display.Paper("fore").compare("Table 9", {})
    with pytest.raises(ValueError, match="reason"):
        display.Tolerance("", absolute=1)
