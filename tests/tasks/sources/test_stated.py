"""Tables that are read by what the user states, and the refusals that lead there."""

import pytest

from tasks.sources.options import ReadError
from tests.tasks.sources.reading import cells, read_vintages
from tests.tasks.sources.test_typed_files import workbook

A = {"2023-07": 1, "2023-10": 2, "2024-01": 3}
B = {"2023-07": 4, "2024-01": 6}
# Dates in no known spelling, a mark that nobody uses, and numbers all round the table.
STATED = {"date_format": "p%q/%y", "missing": ("void",)}


def framed(table):
    lines = ["2001,2002,2003", "7,8", *(f"9,{line},,99" for line in table.split()), "2015,1,1"]
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("layout", "table", "area"),
    [
        ("wide", "when,A,B p3/23,1,4 p4/23,2,void p1/24,3,6", "B3:D6"),
        ("long", "A,p3/23,1 A,p4/23,2 A,p1/24,3 B,p3/23,4 B,p4/23,void B,p1/24,6", "B3:D8"),
        ("across", "what,p3/23,p4/23,p1/24 A,1,2,3 B,4,void,6", "B3:E5"),
    ],
)
def test_each_layout_is_read_by_options_alone(read, refusal, layout, table, area):
    content = framed(table)
    refusal(content)
    assert read(content, layout=layout, cells=area, **STATED) == {"A": A, "B": B}
    book = workbook(data=[line.split(",") for line in content.splitlines()])
    assert read(book, layout=layout, cells=area, **STATED) == {"A": A, "B": B}


def test_so_are_years_by_quarters(read, refusal):
    content = framed("y,one,two,three,four y23,void,void,1,2 y24,3,void,void,void")
    refusal(content)
    options = STATED | {"date_format": "y%y", "cells": "B3:F5", "name": "A"}
    assert read(content, layout="years-by-months", **options) == {"A": A}


@pytest.mark.parametrize(
    ("layout", "table", "area"),
    [
        ("vintages", "when,2024-02-15,2024-05-15 p3/23,1,1 p4/23,9,2 p1/24,void,3", "B3:D6"),
        (
            "vintages-across",
            "on,p3/23,p4/23,p1/24 2024-02-15,1,9,void 2024-05-15,1,2,3",
            "B3:E5",
        ),
    ],
)
def test_so_are_vintages(save, layout, table, area):
    first, second = read_vintages(save(framed(table)), layout=layout, cells=area, **STATED)
    assert (str(first.vintage_date), first.whole) == ("2024-02-15", True)
    assert (cells(first), cells(second)) == ({"data": {"2023-07": 1, "2023-10": 9}}, {"data": A})


@pytest.mark.parametrize(
    ("spelling", "dates"),
    [
        ("%y%m", "2311 2312 2401"),
        ("%m%Y", "112023 122023 012024"),
        ("%y-%m-%d", "23-11-01 23-12-01 24-01-01"),
        ("%Y-%d-%m", "2023-01-11 2023-01-12 2024-01-01"),
        ("%m.%Y", "XI.2023 XII.2023 I.2024"),
        ("*-%b_%Y", "Sep-Nov_2023 Oct-Dec_2023 Nov-Jan_2024"),
        ("%Y~%m|%m~%y", "2023~11 2023~12(p) 01~24"),
    ],
)
def test_a_stated_spelling_of_months(read, spelling, dates):
    dates, expected = dates.split(), {"X": {"2023-11": 2001, "2023-12": 1907, "2024-01": 2012}}
    rows = (f"{date},{value}" for date, value in zip(dates, expected["X"].values(), strict=True))
    assert read("\n".join(["when,X", *rows]), date_format=spelling) == expected
    assert read(f"id,{','.join(dates)}\nX,2001,1907,2012", date_format=spelling) == expected


@pytest.mark.parametrize(
    "content",
    [
        "a,b,A\n2023,3rd part,1\n,4th part,2\n,All,9\n2024,1st part,3\n",
        ",2023,,,2024\n,3rd part,4th part,All,1st part\nA,1,2,9,3\n",
    ],
)
def test_a_spelling_may_span_cells_and_leaves_out_the_sums(read, capsys, content):
    assert read(content, date_format="%Y %q* part") == {"A": A}
    assert "'All' in column" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("spelling", "dates"),
    [
        (
            "%(Primer,Segundo,Tercer,Cuarto) * %Y",
            ["Tercer trim 2023", "CUARTO trim 2023", "Primer t. 2024"],
        ),
        ("%Y/ %(1-3,4-6,7-9,10-12)|%(1-3,4-6,7-9,10-12)", ["2023/ 7-9", "10-12", "2024/ 1-3"]),
    ],
)
def test_the_user_may_name_the_quarters_and_write_the_year_once(read, spelling, dates):
    rows = [["when", "A"], *zip(dates, "123", strict=True)]
    for table in (rows, zip(*rows, strict=True)):
        assert read("\n".join(map(",".join, table)), date_format=spelling) == {"A": A}


def test_a_date_that_does_not_fit_is_never_read_another_way(refusal):
    content = "date,X\n01/11/2023,1\n01/12/2023,2\n01/31/2024,3\n"
    assert "line 4: '01/31/2024' in column A" in refusal(content, date_format="%d/%m/%Y")
    assert "'01/11/2023', in line 2" in refusal(content, date_format="%Y%m")


@pytest.mark.parametrize(
    "options",
    [
        *({"cells": area} for area in ("A5-F9", "F1:A9", "A9:F1", "A0:B2", "A1:B2,", "Z9:Z12")),
        *({"date_format": spelling} for spelling in ("%m", "YYYY-MM", "%Y %Y", "%Y%q%m", "%Y%")),
        {"date_format": "%b %Y", "language": "klingon"},
    ],
)
def test_an_option_that_makes_no_sense_is_named(refusal, options):
    assert f"--{list(options)[-1].replace('_', '-')}" in refusal("date,X\n2024-01,1\n", **options)


def test_rows_of_series_are_no_vintages(refusal):
    content = "id,2024-01,2024-02\nMining,1,2\n"
    assert "'Mining' is no vintage date" in refusal(content, layout="vintages-across")


def test_ranges_may_be_open_and_joined(read):
    content = "date,A,date,B\nx,1,y,2\n2023Q3,1,2020Q1,7\n2023Q4,2,2020Q2,8\n2024Q1,3,,\n"
    assert read(content, cells="a1:b1, $A$3:B") == {"A": A}
    assert read(content, cells="C1:D1,C3:D") == {"B": {"2020-01": 7, "2020-04": 8}}


@pytest.mark.parametrize(
    ("content", "area"),
    [
        ("date,A\n2023Q3,1\n2023Q4,2\n2024Q1,3\n", "A1:B3"),
        (",2023Q3,2023Q4,2024Q1\nA,1,2,3", "A:C"),
    ],
)
def test_a_table_that_outgrows_its_range_draws_a_warning(read, capsys, content, area):
    assert len(read(content, cells=area)["A"]) == 2
    assert "If the table goes on" in capsys.readouterr().err
    assert read(content, cells="A1:") == {"A": A}
    assert not capsys.readouterr().err


def test_a_stated_mark_is_missing_as_text_or_number_but_stays_a_label(read):
    rows = [["id", "2023Q3", "2023Q4", "2024Q1"], ["XX", 4, -999.0, 6], ["B", 4, "xx", 6]]
    assert read(workbook(data=rows), missing=("-999", "XX")) == {"XX": B, "B": B}


def test_a_long_table_may_have_numbers_for_labels(read):
    rows = [f"{code},{month},{v}" for code in (11, 12) for month, v in A.items()]
    rows[-1] = "12,2024-01,7"
    found = read("\n".join(["nace,date,output", *rows]), layout="long")
    assert found == {"11.output": A, "12.output": A | {"2024-01": 7}}


def test_a_part_of_fred_md_is_no_whole_vintage(save):
    content = "sasdate,A\nTransform:,5\n1/1/2024,1\n2/1/2024,2\n3/1/2024,3\n"
    assert not read_vintages(save(content, "2024-04.csv"), cells="1:4", date_order="mdy")[0].whole


@pytest.mark.parametrize(
    ("content", "said", "options", "count"),
    [
        (
            "when,X\nw3/23,1\nw4/23,2\n",
            "'w3/23', in line 2, column A",
            {"date_format": "w%q/%y"},
            1,
        ),
        ("date,X\n2024-01,1\n2024-02,sup\n", "line 3: 'sup' in X", {"missing": ("sup",)}, 1),
        ("id,2024-01,2024-02\nA,1,sup\n", "line 2: 'sup' in column C", {"missing": ("sup",)}, 1),
        ("date,X,X\n2024-01,1,2\n", "line 2: column B and column C", {"layout": "wide"}, 2),
        ("2024-01,1,2\n2024-02,3,4\n", "'1' in column B", {"layout": "wide"}, 2),
        ("id,2024-01,2024-02\nA,1,2\nA,3,4\n", "line 2 and line 3", {"layout": "across"}, 2),
        ("id,2024-01,2024-02,Change\nA,1,2,1\n", "'Change' is not", {"cells": "A:C"}, 1),
        (
            "id,2023-12-31,2024-01-31,2024-02-30\nA,1,2,3\n",
            "line 1: '2024-02-30'",
            {"cells": "A:C"},
            1,
        ),
        ("year,month,X\n2024,1,1\n2024,,2\n", "line 3 has values, but '2024'", {"cells": "1:2"}, 1),
        ("year,month,X\n2024,Jan,1\n2024,Fbe,2\n", "'2024 Fbe'", {"cells": "1:2"}, 1),
        ("date,X\n2024-01,1\nPart two,Y\n2024-01,5\n", "at 'Part two'", {"cells": "1:2"}, 1),
        ("date,X\n2009-10,1\n2010-11,2\n2011-12,3\n", "'2009-10'", {"date_format": "%Y-*"}, 1),
        ("date,X\nlip 2020,1\nlip 2021,2\n", "month 7 in pl", {"language": "hr"}, 1),
    ],
)
def test_a_refusal_quotes_the_cell_and_names_an_option_that_works(
    read, content, said, options, count
):
    with pytest.raises(ReadError) as caught:
        read(content)
    option = next(iter(options))
    assert said in str(caught.value)
    assert option in caught.value.options
    assert f"--{option.replace('_', '-')}" in str(caught.value)
    assert len(read(content, **options)) == count


def test_two_tables_with_the_same_headings_can_be_named_apart(read, refusal):
    content = "date,A,B\n2024-01,1,2\nUnadjusted,a,b\ndate,A,B\n2024-01,3,4\n"
    assert "'SA.{}'" in refusal(content)
    assert list(read(content, cells="4:", name="NSA.{}")) == ["NSA.A", "NSA.B"]
