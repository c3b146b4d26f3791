"""Files that hold more than one table, or a table beside a description of it."""

import pytest

from tests.tasks.sources.test_kinds import down, lines, rising
from tests.tasks.sources.test_typed_files import workbook


@pytest.mark.parametrize("gap", ["", "\nOrders\n"])
@pytest.mark.parametrize(
    ("first", "second", "options"),
    [
        ("2021-01,2021-02,2021-03", "2021-07,2021-08,2021-09", {}),
        ("2005,2006,2007", "2010,2011,2012", {}),
        ("202101,202102,202103", "202107,202108,202109", {"layout": "across"}),
        ("p1/21,p2/21,p3/21", "p1/22,p2/22,p3/22", {"date_format": "p%q/%y"}),
    ],
)
def test_a_second_table_does_not_take_the_dates_of_the_first(refusal, first, second, options, gap):
    message = refusal(f"Item,{first}\nMining,1,5,2\n{gap}Item,{second}\nCars,4,9,6\n", **options)
    assert f"second row of dates, at '{second.split(',')[0]}' in column B" in message
    assert "--cells" in message


def test_a_second_table_with_its_year_above_its_quarters(refusal):
    content = ",2021\n,Q1,Q2,Q3\nMining,1,5,2\n\n,2022\n,Q1,Q2,Q3\nCars,4,9,6\n"
    assert "line 6 starts a second row of dates" in refusal(content)


def test_a_repeated_row_of_years_is_no_series_but_values_like_years_are(read):
    header = "Item,2005,2006,2007\n"
    found = read(f"{header}A,1,5,2\nB,2001,2002,2003\n\n{header}C,4,9,6\n")
    assert list(found) == ["A", "B", "C"]


def test_two_values_are_met_with_the_option_that_parts_them(read, refusal):
    header = ["Month", "A", "B"]
    stacked = refusal(lines(header, *down(0, 1), [], header, *down(7, 9)))
    assert "--layout" not in stacked
    assert "--name" in stacked
    coded = lines(header, *([m, code, v] for code in (10, 20) for m, v in down(code)))
    assert "--layout long" in refusal(coded)
    assert read(coded, layout="long") == {"10.B": rising(10), "20.B": rising(20)}


@pytest.mark.parametrize("start", ["1990-01", "2021-01"])
@pytest.mark.parametrize("sheet", [None, "data"])
def test_a_list_of_contents_neither_adds_values_nor_renames(read, start, sheet):
    about = [["Series", "Start", "Decimals"], ["A", start, 3], ["B", start, 2]]
    content = workbook(about=about, data=[["Period", "A", "B"], *down(0, 1)])
    assert read(content, sheet=sheet) == {"A": rising(0), "B": rising(1)}


def test_totals_under_the_heading_year_are_no_dates(refusal):
    content = "Item,I,II,Year\nGDP,895.6,914.2,3642.1\nTrade,398.4,400.3,3700.4\n"
    assert "no column of dates" in refusal(content)
