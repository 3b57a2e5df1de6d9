import datetime

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pensionrisk import census

YIELDS = "Date,1.5 Month,6 Mo,10 Yr\n{},5.5,,4\n{},6.1,6.25,7\n"


@pytest.mark.parametrize(
    "dates", [("1/5/24", "12/1/95"), ("2024-01-05", "1995-12-01"), ("05.01.2024", "01.12.1995")]
)
def test_yields_are_fractions_by_maturity(saved, dates):
    path = saved(YIELDS.format(*dates))
    latest = census.read_yields(path)
    assert (latest.name, latest.to_dict()) == ("2024-01-05", {0.125: 0.055, 10: 0.04})
    assert census.read_yields(path, datetime.date(1995, 12, 1))[0.5] == 0.0625


@pytest.mark.parametrize("dates", [("1/5/24", "1/4/24"), ("05/01/2024", "04/01/2024")])
def test_ambiguous_dates_are_read_as_days_in_a_row(saved, dates):
    assert census.read_yields(saved(YIELDS.format(*dates))).name == "2024-01-05"


@pytest.mark.parametrize(
    ("text", "date", "message"),
    [
        (YIELDS.format("1/5/24", "1/4/24"), "2024-01-07", "nearest earlier day is 2024-01-05"),
        (YIELDS.format("1/5/24", "1/4/24"), "2020-01-01", "first day is 2024-01-04"),
        (YIELDS.format("1/5/24", "1/5/24"), None, "row 3, column '1.5 Month'.*second yield"),
        (YIELDS.format("1/5/24", "soon"), None, "row 3, column 'Date': 'soon' is not a date"),
        ("Date,1 Yr,10 Yr\n1/5/24,0.05,0.04\n", None, "row 2.*look like fractions"),
        ("Date,1 Yr,10 Yr\n1/5/24,500,400\n", None, "row 2, column '1 Yr'.*in percent"),
        ("age,q\n60,0.1\n", None, "no row has the headings"),
    ],
)
def test_yields_that_are_refused(saved, text, date, message):
    with pytest.raises(census.FileError, match=message):
        census.read_yields(saved(text), date)


@pytest.mark.parametrize(
    "text",
    [
        "age,qx\n60,0.005\n61,0.02\n",
        "Table 4\nAge;Rate\n61;2%\n60;0,5 %\nSource: the plan\n",
        "age,q (%)\n60,0.5\n61,2\n",
        "x,1000qx\n60,5\n61,20\n",
        'age,lx\n60,"100,000"\n61,"99,500"\n62,"97,510"\n',
    ],
)
def test_spellings_of_the_same_rates(saved, text):
    assert census.read_rates(saved(text)).to_dict() == pytest.approx({60: 0.005, 61: 0.02})


def test_a_cell_formatted_as_a_percentage_is_not_divided_twice(workbook):
    path = workbook(Rates=[["age", "rate (%)"], [60, 0.005]])
    book = openpyxl.load_workbook(path)
    book.active["B2"].number_format = "0.0%"
    book.save(path)
    assert census.read_rates(path)[60] == pytest.approx(0.005)


def test_one_of_several_columns_is_chosen_by_name(saved):
    path = saved("age,male qx,female qx\n59,0.1,\n60,0.2,0.15\n")
    with pytest.raises(census.FileError, match="column=.*'male qx', 'female qx'"):
        census.read_rates(path)
    assert census.read_rates(path, column="Female qx").to_dict() == {60: 0.15}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,q\n60,0.5\n61,2\n", "row 3, column 'q'.*add '%'"),
        ("age,q\n60,0.1\n61,\n62,0.1\n", "row 3, column 'q': a blank cell"),
        ("age,q\n60,\n61,0.1\n", "row 2, column 'q': a blank cell"),
        ("age,survival rate\n60,0.9\n", "row 1: no one column"),
        ("age,q\n60,0.1\n65,0.2\n", "row 3, column 'age'.*every age"),
        ("age,q\n60,0.1\n60,0.2\n", "row 3, column 'age'.*every age"),
        ("age,q\n60.5,0.1\n", "row 2, column 'age'.*whole age"),
        ("age,lx\n60,900\n61,950\n", "row 3, column 'lx'.*more than a year before"),
    ],
)
def test_rates_that_are_refused(saved, text, message):
    with pytest.raises(census.FileError, match=message):
        census.read_rates(saved(text))


@given(st.lists(st.floats(0, 0.3), min_size=1, max_size=10))
def test_survivors_give_back_their_rates(tmp_path_factory, rates):
    rates = [*rates, 1]
    alive = 100_000 * np.cumprod([1, *(1 - np.array(rates))])
    path = tmp_path_factory.getbasetemp() / "survivors.csv"
    path.write_text("age,lx\n" + "".join(f"{age},{lx}\n" for age, lx in enumerate(alive, 90)))
    np.testing.assert_allclose(census.read_rates(path), rates, atol=1e-12)
