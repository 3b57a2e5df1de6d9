import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pensionrisk import census

COUNTS = "Age,0-4,5+\nUnder 30,10,\n30-34,20,5\n"
PAY = "Age,0-4,5+\nUnder 30,40000,\n30-34,50000,60000\n"
BLOCKS = f"Count\n{COUNTS}\nAverage pay\n{PAY}"
CELLS = [[27, 2, 10, 40000], [32, 2, 20, 50000], [32, 7, 5, 60000]]

LAYOUTS = {
    "blocks": BLOCKS,
    "pay first": f"Average pay\n{PAY}\nNumber of members\n{COUNTS}",
    "one title": f"Headcount and average salary\n{COUNTS}\n{PAY}",
    "one row of bands": f"{COUNTS}Average pay\nUnder 30,40000,\n30-34,50000,60000\n",
    "totals": "Age,0-4,5+,All\nUnder 30,10,-,10\n30-34,20,5,25\nTotal,30,5,35\n"
    "Average pay\nAge,0-4,5+,All\nUnder 30,40000,-,40000\n30-34,50000,60000,52000\n"
    "Average,46667,60000,48571\n",
    "interleaved": "Age,,0-4,5+\n<30,Count,10,0\n,Avg. pay,40000,0\n30-34,Count,20,5\n"
    ",Avg. pay,50000,60000\nTotal,Count,30,5\n,Avg. pay,46667,60000\n",
    "interleaved, no labels": "Number and average pay\nAge,0-4,5+\n<30,10,\n,40000,\n"
    "30-34,20,5\n,50000,60000\nTotal,30,5\n,46667,60000\n",
    "total and average": "Age,,0-4,5+\n<30,No.,10,\n,Total pay,400000,\n,Average pay,40000,\n"
    "30-34,No.,20,5\n,Total pay,1000000,300000\n,Average pay,50000,60000\n",
    "payroll": f"{COUNTS}Total payroll ($000)\nAge,0-4,5+\nUnder 30,400,\n30-34,1000,300\n",
    "paired columns": "Age,0-4,,5+,,Total,\n,No.,Avg pay,No.,Avg pay,No.,Avg pay\n"
    "<30,10,40000,,,10,40000\n30-34,20,50000,5,60000,25,52000\n",
    "ages across": "Service,<30,30-34\n0-4,10,20\n5+,,5\nAverage pay\n0-4,40000,50000\n5+,,60000",
    "long": "age,service,count,salary\n<30,0-4,10,40000\n<30,5+,,\n30-34,0-4,20,50000\n"
    "30-34,5+,5,60000\nTotal,0-4,30,46667\nTotal,Total,35,48571\n",
}


def cells(members):
    return sorted(members[["age", "service", "count", "salary"]].to_numpy().tolist())


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_cells(saved, layout):
    members = census.read(saved(LAYOUTS[layout]))
    assert cells(members) == CELLS
    assert set(members["status"]) == {"active"}


@pytest.mark.parametrize(
    "pay", [PAY, "age,yos,salary\n32,7,60000\n27,2,40000\n32,2,50000\n"], ids=["grid", "long"]
)
def test_pay_in_a_second_file(saved, pay):
    assert cells(census.read(saved(COUNTS), pay=saved(pay, "second.csv"))) == CELLS


@pytest.mark.parametrize(
    "title", ["K-12 pay", "MO average pay", "Pay, last 12 months", "Pay, limited to $300,000"]
)
def test_words_that_only_look_like_units(saved, title):
    assert cells(census.read(saved(f'{COUNTS}"{title}"\n{PAY}'))) == CELLS


def test_pay_on_a_second_sheet(workbook):
    counts, pay = ([line.split(",") for line in text.splitlines()] for text in (COUNTS, PAY))
    assert cells(census.read(workbook(Counts=counts, Salaries=pay))) == CELLS


@pytest.mark.parametrize(
    ("labels", "middles"),
    [
        ("Under 5,5 to 10,10 to 15,15 & Up", [2.5, 7.5, 12.5, 17.5]),
        ("Under 1,1–4,5 - 9 years,Over 9", [0.5, 2.5, 7, 12]),
        ("0,1,2-9,10 or more", [0, 1, 5.5, 12]),
        ("2,7,12,17", [2, 7, 12, 17]),
    ],
)
def test_a_band_stands_for_its_middle(saved, labels, middles):
    path = saved(f"Age,,{labels}\n50-54,Count,1,1,1,1\n,Pay,50000,50000,50000,50000\n")
    assert census.read(path)["service"].tolist() == middles


def test_withheld_pay_is_refused_or_filled_from_the_nearest_age(saved):
    path = saved(
        "Age,,0-4,5-9,10+\n25-29,Count,2,,\n,Pay,0,,\n30-34,Count,30,10,1\n,Pay,40000,80000,*\n"
        "35-39,Count,5,,\n,Pay,90000,,\n"
    )
    with pytest.raises(census.FileError, match="row 3, column '0-4'.*fill_pay=True.*1 more"):
        census.read(path)
    members = census.read(path, fill_pay=True)
    assert members["salary"].tolist() == [50000, 40000, 80000, 50000, 90000]
    assert "3 members in 2 rows" in members.attrs["report"]


@pytest.mark.parametrize("withheld", ["", "*", "n/a"])
def test_a_whole_row_of_pay_may_be_withheld(saved, withheld):
    hidden = f"Count,1,1\n,Average pay,{withheld},{withheld}\n"
    shown = "Count,20,20\n,Average pay,40000,60000\n"
    path = saved(f"Age,,0-4,5+\n25-29,{hidden}30-34,{shown}35-39,{hidden}40-44,{shown}")
    assert census.read(path, fill_pay=True)["salary"].tolist() == [50000, 50000, 40000, 60000] * 2


def test_retirees_below_the_actives(saved):
    retirees = "\nRetirees\nAge,,0-9,10+\n70-74,Number,3,4\n,Average monthly benefit,500,1500\n"
    members = census.read(saved(BLOCKS + retirees)).query("status == 'retired'")
    assert members[["age", "benefit", "count"]].values.tolist() == [[72, 6000, 3], [72, 18000, 4]]


def test_two_grids_of_one_status_are_added_only_on_request(saved):
    path = saved(f"Men\n{BLOCKS}\nWomen\n{BLOCKS}")
    with pytest.raises(census.FileError, match=r"grids=\[1, 2\]"):
        census.read(path)
    assert census.read(path, grids=[1, 2])["count"].sum() == 70
    assert "Left out: grid 1" in census.read(path, grids=[2]).attrs["report"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (COUNTS, "row 2, column '0-4'.*pay="),
        ("Average pay\n" + PAY, "row 3, column '0-4'.*no counts"),
        (COUNTS + PAY, "row 5, column 1: nothing says"),
        (BLOCKS.replace("20,5", "20,"), r"row 9, column '5\+'.*no count"),
        (BLOCKS.replace("20,5", "20,*"), r"row 4, column '5\+': '\*' is not a number"),
        (BLOCKS.replace("30-34", "Unknown"), "row 4, column 1: 'Unknown' is not a band"),
        (BLOCKS.replace("Under 30", "25-32"), "row 4.*overlap"),
        (LAYOUTS["totals"].replace("30,5,35", "31,5,35"), "row 4, column '0-4'.*states 31"),
        (LAYOUTS["totals"].replace("52000", "55000"), "row 8, column 4.*states 55,000"),
        ("Age,4-Jan,15-19,20+\n50-54,1,2,3\n", "row 1, column 2.*into a date"),
        ("Age,0-4,5+,Unknown\n50-54,1,2,3\n", "row 2, column 4.*under no band"),
    ],
)
def test_refusals_say_where_and_why(saved, text, message):
    with pytest.raises(census.FileError, match=f"^plan.csv, {message}"):
        census.read(saved(text))


@given(counts=st.lists(st.integers(0, 5000), min_size=9, max_size=9).filter(any), mix=st.booleans())
def test_grids_survive_a_round_trip(tmp_path_factory, counts, mix):
    counts = np.reshape(counts, (3, 3))
    pay = np.where(counts, 30000 + 1000 * np.arange(9).reshape(3, 3), 0)
    rows = [
        "\t".join([age, name, *(f"{x:,}" for x in values[i])])
        for name, values in [("Count", counts), ("Average pay", pay)]
        for i, age in enumerate(["Under 40", "40-44", "45 & Over"])
    ]
    order = [0, 3, 1, 4, 2, 5] if mix else range(6)
    path = tmp_path_factory.getbasetemp() / "round-trip.tsv"
    path.write_text("\n".join(["Age\t\t0-4\t5-9\t10+", *(rows[i] for i in order)]))
    expected = [[37 + 5 * i, 2 + 5 * j, counts[i, j], pay[i, j]] for i, j in np.argwhere(counts)]
    assert cells(census.read(path)) == expected
