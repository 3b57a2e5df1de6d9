import datetime
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pensionrisk import census
from pensionrisk.census import _sheets

HEAD = "age,service,salary\n"
TWO = [[45.5, 10, 52000.5], [30, 2, 41000]]


def figures(members):
    return members[["age", "service", "salary"]].to_numpy().tolist()


def test_each_status_keeps_only_what_applies(saved):
    path = saved(
        "Status,Age,Service,Salary,Pension\n"
        "Active,67.25,30,80000,1000\n"
        "Terminated vested,50,12,60000,9000\n"
        "deferred,48,7,55000,\n"
        "BENEFICIARY,9,n/a,-,12000\n"
    )
    members = census.read(path)
    expected = pd.DataFrame(
        {
            "status": ["active", "deferred", "deferred", "retired"],
            "age": [67.25, 50, 48, 9],
            "service": [30, np.nan, 7, np.nan],
            "salary": [80000, np.nan, 55000, np.nan],
            "benefit": [np.nan, 9000, np.nan, 12000],
            "count": 1,
        }
    )
    pd.testing.assert_frame_equal(members, expected, check_index_type=True)
    assert "Deferred members: 2" in members.attrs["report"]


@pytest.mark.parametrize(
    "text",
    [
        'Attained Age,Years of Service,Annual Pay ($)\n45.5,10,"$52,000.50"\n30,2,"$41,000"',
        "AGE;YOS;Wage\r\n45,5;10;52.000,50 €\r\n30;2;41.000 €\r\n",
        "age\tservice\tsalary\r45,5\t10\t52\u00a0000,5\r30\t2\t41\u00a0000\r",
        "sep=|\nage|service|salary\n45.5|10 yrs|CHF 52'000.50\n３０|2|4.1e4\n",
        "Members, at 1 July\n\n"
        + HEAD
        + "45.5,10,52000.5\n,,\n  \n30,2,41000\nSource: 2024 report",
        HEAD + "45.5,10,52000.5\n30,2,41000\nTotal,,93000.5\nAverage,6,46500\n",
        "age,service,salary\nyears,months,$000\n45.5,120,52.0005\n30,24,41\n",
        "spouse age,salary,salary increase,service,age,\n1,52000.5,2,10,45.5,\n1,41000,2,2,30,\n",
    ],
)
def test_spellings_of_the_same_two_members(saved, text):
    np.testing.assert_allclose(figures(census.read(saved(text))), TWO)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings_need_no_option(saved, encoding):
    path = saved("name," + HEAD + "Zoë\u00a0B,45,10,£52000\n007,30,2,£41000\n", encoding=encoding)
    assert census.read(path)["label"].tolist() == ["Zoë B", "007"]


def test_other_code_pages_must_be_named(saved):
    path = saved("name," + HEAD + "Отдел,45,10,52000\n", encoding="cp1251")
    with pytest.raises(census.FileError, match="row 2.*encoding="):
        census.read(path)
    assert census.read(path, encoding="cp1251")["label"][0] == "Отдел"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (HEAD, "no members below row 1"),
        ("a,b,c\n1,2,3\n", "row 1: found neither"),
        (HEAD + "45,10,52000\n\n30,2,about 41000", "row 4, column 'salary': 'about 41000'"),
        (HEAD + "45,10,inf", "row 2, column 'salary'.*not a number"),
        (HEAD + "45,10,52000\n30,2,0", "row 3, column 'salary'.*fill_pay=True"),
        (HEAD + '45,10,"(52,000)"', "row 2, column 'salary'.*negative"),
        (HEAD + "45,10,52000\n30,2,25.5", "row 3, column 'salary'.*too small"),
        (HEAD + "45,10,52000\n,2,41000", "row 3, column 'age'.*missing"),
        (HEAD + "45,10,52000\nforty,ten,unknown", "row 3, column 'age': 'forty'"),
        (HEAD + "45,,52000", "row 2, column 'service'.*missing"),
        (HEAD + "1980,10,52000", "row 2, column 'age'.*1980 years old"),
        (HEAD + "25,40,52000", "row 2, column 'service'.*40 years of service at age 25"),
        (HEAD + "45,10,52,000", "row 2, column 4.*no heading"),
        pytest.param(
            HEAD + "45,10,52000\n" * 300 + "45,10,52,000", "row 302, column 4", id="late comma"
        ),
        (HEAD + '45,10,52000\n"30,2,41000\n', "row 3: a quote is never closed"),
        ("id," + HEAD + '"a,45,10,52000\nb",30,2,41000\n', "row 2, column 1.*runs on"),
        (HEAD + "45,10,52000\nTotal,,93000", "row 3, column 'salary'.*states 93,000"),
        ("id," + HEAD + "a,45,10,52000\nb,,,\nc,30,2,41000", "row 3, column 'age'"),
        ("status," + HEAD + "terminated,45,10,52000", "row 2, column 'status': 'terminated'"),
        ("status," + HEAD + ",45,10,52000", "row 2, column 'status'.*status="),
        ("count," + HEAD + ",45,10,52000", "row 2, column 'count'.*blank"),
        ("No.," + HEAD + "1,45,10,52000\n2,30,2,41000", "row 2, column 'No.'.*member's number"),
        ("pay," + HEAD + "50000,45,10,52000", "row 1, column 'salary'.*columns="),
        ("age,pension\n70,12000", "row 2, column 'pension'.*status="),
        (HEAD + "45,10,4300", "row 2, column 'salary'.*salary_per='month'"),
        ("Monthly figures\n" + HEAD + "45,10,43000", "row 3, column 'salary'.*salary_per="),
        ("pay basis," + HEAD + "weekly,45,10,43000", "row 2, column 'salary'.*salary_per="),
        ("age,service,annualised monthly pay\n45,10,52000", "row 2.*salary_per="),
        ("group size," + HEAD + "8,45,10,52000", "row 1, column 'group size'.*may count"),
        ("age,service,hourly pay\n45,10,25", "cannot be made yearly"),
        ("count," + HEAD + "10,45,10,520000\n90,30,2,3690000", "row 2.*amounts='total'"),
        ("dob,service,salary\n1980-01-01,10,52000", "row 2, column 'dob'.*valuation_date="),
    ],
)
def test_refusals_say_where_and_why(saved, text, message):
    with pytest.raises(census.FileError, match=f"^plan.csv.*{message}"):
        census.read(saved(text))


@pytest.mark.parametrize(
    ("heading", "cell", "options"),
    [
        ("Monthly salary", "4000", {}),
        ("salary", "4000", {"salary_per": "month"}),
        ("Total payroll", "480000", {}),
        ("salary", "480000", {"amounts": "total"}),
        ("Average total pay", "48000", {}),
        ("Lohn", "48000", {"columns": {"salary": "Lohn"}}),
        ("salary", "48.000", {"decimal": ","}),
    ],
)
def test_pay_becomes_yearly_for_one_member(saved, heading, cell, options):
    path = saved(f"age,service,count,{heading}\n45,10,10,{cell}\n")
    assert census.read(path, **options)["salary"].tolist() == [48000]


def test_subtotals_are_checked_and_never_counted(saved):
    text = (
        "group,count,age,service,average pay\n"
        "Total Quality team,10,40,5,50000\nPlant,30,50,9,70000\nSubtotal,40,47.5,8,65000\n"
        "Office,10,30,2,40000\nSubtotal,10,30,2,40000\nGrand total,{},44,7,60000\n"
    )
    members = census.read(saved(text.format(50)))
    assert members["label"].tolist() == ["Total Quality team", "Plant", "Office"]
    assert "agree with the rows: 6" in members.attrs["report"]
    with pytest.raises(census.FileError, match="row 7, column 'count'.*states 51.*50"):
        census.read(saved(text.format(51)))
    assert len(census.read(saved(text.format(51)), check_totals=False)) == 3


@pytest.mark.parametrize("last", ["300", "007", "1.50", "A1", ""])
def test_a_late_label_keeps_its_spelling(saved, last):
    labels = [*map(str, range(300)), last]
    path = saved("id," + HEAD + "".join(f"{label},45,10,52000\n" for label in labels))
    assert census.read(path)["label"].tolist() == labels


def test_a_plan_in_one_row_is_not_a_total(saved):
    members = census.read(saved("group,count," + HEAD + "All actives,900,45,10,52000"))
    assert members["count"].tolist() == [900]


def test_a_status_column_may_have_any_heading(saved):
    members = census.read(saved("kind," + HEAD + "deferred,45,10,52000\nactive,30,2,41000"))
    assert members["status"].tolist() == ["deferred", "active"]


@pytest.mark.parametrize(
    "dates",
    [
        "1984-07-01,2010-03-15",
        "01/07/1984,15/03/2010",
        "7/1/84,3/15/10",
        '1-Jul-1984,"March 15, 2010"',
        "30864,40252",
        "19840701,2010-03-15 00:00:00",
    ],
)
def test_dates_become_age_and_service(saved, dates):
    path = saved(f"Date of Birth,HireDate,salary\n{dates},52000\n")
    members = census.read(path, valuation_date="2024-07-01")
    np.testing.assert_allclose(figures(members), [[40, 5222 / 365.25, 52000]])


def test_an_ambiguous_date_needs_day_first(saved):
    path = saved("dob,service,salary\n01/07/1984,10,52000\n")
    with pytest.raises(census.FileError, match="row 2, column 'dob'.*day_first="):
        census.read(path, valuation_date="2024-07-01")
    assert census.read(path, valuation_date="2024-07-01", day_first=True)["age"][0] == 40


def test_a_hire_date_gives_no_service_to_someone_who_left(saved):
    path = saved("status,age,hire date,salary\ndeferred,50,2000-01-01,52000\n")
    with pytest.raises(census.FileError, match="row 2.*needs a benefit"):
        census.read(path, valuation_date="2024-07-01")


def test_sheets_named_for_statuses_are_read_and_the_rest_reported(workbook):
    actives = [["id", "born", "service", "salary"], [7, datetime.date(1984, 7, 1), 10, 52000]]
    path = workbook(
        Cover=[["Valuation"]],
        Actives=actives,
        Pensioners=[["age", "monthly pension"], [70, 1000]],
        Old=actives,
    )
    members = census.read(path, valuation_date=datetime.date(2024, 7, 1))
    assert members["status"].tolist() == ["active", "retired"]
    assert members["label"].tolist() == ["7", ""]
    assert (members["age"][0], members["benefit"][1]) == (40, 12000)
    assert "Sheets not read: 'Cover', 'Old'" in members.attrs["report"]
    with pytest.raises(census.FileError, match="sheet must be among.*'Old'"):
        census.read(path, sheet="New")


@pytest.mark.parametrize(
    "options", [{"status": "gone"}, {"valuation_date": "1/2/24"}, {"columns": {"wage": "x"}}]
)
def test_bad_options_are_named(saved, options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must be"):
        census.read(saved(HEAD + "45,10,52000"), **options)


def test_the_row_limit_is_exact(saved, monkeypatch):
    with pytest.raises(census.FileError, match="more than 5,000,000 rows"):
        census.read(saved(HEAD + "1\n" * 5_001_000))
    monkeypatch.setattr(_sheets, "MAX_ROWS", 3)
    assert len(census.read(saved(HEAD + "45,10,52000\n" * 3))) == 3
    with pytest.raises(census.FileError, match="more than 3 rows"):
        census.read(saved(HEAD + "45,10,52000\n" * 4))


def test_swollen_and_damaged_workbooks_are_refused(workbook):
    path = workbook(Members=[["age", "service", "salary"], [45, 10, 52000]])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 20_000_000)
    with pytest.raises(census.FileError, match="once unzipped"):
        census.read(path)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(census.FileError, match="not a readable"):
        census.read(path)


@given(
    rows=st.lists(
        st.tuples(st.integers(60, 160), st.integers(0, 20), st.integers(2_000_000, 20_000_000)),
        min_size=1,
        max_size=6,
    ),
    style=st.sampled_from([",.,", ";,.", ";, ", "\t.,", "|.'"]),
    encoding=st.sampled_from(["utf-8", "utf-16", "cp1252"]),
    currency=st.sampled_from(["", "$", "€ "]),
)
def test_members_survive_a_round_trip(tmp_path_factory, rows, style, encoding, currency):
    separator, point, thousands = style
    written = pd.DataFrame(rows, columns=["age", "service", "salary"]) / [2, 1, 100]
    marks = str.maketrans(".,", point + thousands)
    text = written.map(lambda x: f"{x:,.10g}".translate(marks))
    text["salary"] = currency + text["salary"]
    path = tmp_path_factory.getbasetemp() / "round-trip.csv"
    text.to_csv(path, sep=separator, index=False, encoding=encoding)
    np.testing.assert_allclose(figures(census.read(path)), written)


@pytest.mark.parametrize(
    ("heading", "cell", "option"),
    [
        ("Pension", "21000", {"status": "active"}),
        ("Retired", "Y", {"columns": {"status": None}}),
        ("Termination date", "2020-01-31", {"columns": {"status": None}}),
    ],
)
def test_a_sign_that_someone_has_left_is_not_read_as_active(saved, heading, cell, option):
    path = saved(f"Age,Service,Salary,{heading}\n45,10,50000,\n72,30,48000,{cell}\n")
    with pytest.raises(census.FileError, match=f"{heading}.*status"):
        census.read(path)
    assert list(census.read(path, **option).status) == ["active", "active"]
