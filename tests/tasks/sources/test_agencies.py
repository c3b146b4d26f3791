"""Layouts of statistical agencies and central banks, with invented numbers."""

import pytest

from tests.tasks.sources.reading import cells, read_vintages

MONTHS = ["2023-10", "2023-11", "2023-12", "2024-01"]
A, B = [10.5, 11.5, 12.5, 13.5], [70.25, 71.25, 72.25, 73.25]


def series(*names):
    pairs = zip(names, (A, B), strict=False)
    return {name: dict(zip(MONTHS, values, strict=True)) for name, values in pairs}


def down(heading, dates=MONTHS):
    return heading + "".join(f"\n{day},{a},{b}" for day, a, b in zip(dates, A, B, strict=True))


def line(*parts):
    flat = (cell for part in parts for cell in (part if isinstance(part, list) else [part]))
    return ",".join(map(str, flat)) + "\n"


@pytest.mark.parametrize(
    "row",
    [
        "Start of the time-series,1960/01,2003/04",
        "Start of the time-series,2003/04,2004/04",
        "収録開始期,1960/01,2003/04",
        "Publication date,05-Apr-2024,06-Mar-2024",
    ],
)
@pytest.mark.parametrize(
    "dates", [MONTHS, ["31/10/2023", "30/11/2023", "31/12/2023", "31/01/2024"]]
)
def test_dates_that_describe_the_series_are_not_its_periods(read, row, dates):
    assert read(down(f"Series code,A,B\nUnit,yen,index\n{row}", dates)) == series("A", "B")


def test_nor_are_they_when_the_periods_come_last(read):
    rows = "".join(line(a, b, month) for a, b, month in zip(A, B, MONTHS, strict=True))
    assert read(f"A,B,Series code\n1960/01,2003/04,Start\n{rows}") == series("A", "B")


@pytest.mark.parametrize(
    "dates",
    [
        ["Ott-2023", "Nov-2023", "Dic-2023", "Gen-2024"],
        ["2023年10月", "2023年11月", "2023年12月", "2024年1月"],
        ["2023 Oct.", "Nov.", "Dec.", "2024 Jan."],
    ],
)
def test_spellings_of_months(read, dates):
    assert read(down(",A,B", dates)) == series("A", "B")


def test_values_that_could_be_years_do_not_make_a_heading_of_the_first_month(read):
    assert read(",A,B\n2023 Nov.,1500,1800\nDec.,1501,1801\n")["B"] == {
        "2023-11": 1800,
        "2023-12": 1801,
    }


def test_nordic_quarters(read):
    assert read("kvartal,BNP\n2023K4,1\n2024K1,2\n") == {"BNP": {"2023-10": 1, "2024-01": 2}}


def test_a_flag_may_touch_its_number(read, refusal):
    assert read("date,A\n2024-01,5.125E\n2024-02,5.2p\n")["A"] == {"2024-01": 5.125, "2024-02": 5.2}
    assert "'5.1k'" in refusal("date,A\n2024-01,5.1k\n2024-02,5.2\n")


@pytest.mark.parametrize("units", [[], [("", "", "percent")], [("-", "text", "percent")]])
@pytest.mark.parametrize("order", [(0, 1, 2), (1, 0, 2)])
def test_the_day_of_release_is_the_vintage_wherever_it_stands(save, order, units):
    days = ["2023-11-15", "2023-12-15", "2024-01-15", "2024-02-15"]
    rows = [("Release date", "Reference month", "A"), *units, *zip(days, MONTHS, A, strict=True)]
    vintages = read_vintages(save("".join(line([row[at] for at in order]) for row in rows)))
    assert [str(vintage.vintage_date) for vintage in vintages] == days
    assert cells(*vintages) == series("A")


def test_a_row_of_groups_may_stand_above_those_headings(read):
    rows = "".join(line(f"{month}-28", month, a) for month, a in zip(MONTHS, A, strict=True))
    assert read(f"Details,,Values\nReleased on,Reference month,A\n{rows}") == series("A")


def long(heading, marks):
    rows = (
        line(area, month, value, mark)
        for area, values in (("SE", A), ("NO", B))
        for month, value, mark in zip(MONTHS, values, marks, strict=True)
    )
    return f"area,time,value,{heading}\n" + "".join(rows)


@pytest.mark.parametrize("heading", ["value_q", "OBS_STATUS:Observation Status", "Flag Codes"])
def test_a_provisional_month_stays_in_its_series(read, heading):
    assert read(long(heading, "eeep")) == read(long(heading, "eeee")) == series("SE.e", "NO.e")


def test_a_status_that_tells_series_apart_is_kept(read):
    rows = (
        line(status, m, v)
        for status, vs in (("In", A), ("Out", B))
        for m, v in zip(MONTHS, vs, strict=True)
    )
    assert read("labour_status,time,value\n" + "".join(rows)) == series("In", "Out")


def test_two_bases_that_follow_each_other_are_not_joined(read):
    assert len(read(long("base", ["old", "old", "new", "new"]))) == 4


def test_a_period_in_words_is_no_part_of_a_name(read):
    assert read(long("kausi", ["loka", "marras", "joulu", "tammi"])) == series("SE", "NO")


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (
            line("", MONTHS) + "Adjusted\n" + line("Mining", A) + "Raw\n" + line("Mining", B),
            ("Adjusted.Mining", "Raw.Mining"),
        ),
        (
            line("Geography", "Canada", [""] * 3, "Ontario", [""] * 3)
            + line("Item", MONTHS, MONTHS)
            + line("Jobs", A, B),
            ("Jobs.Canada", "Jobs.Ontario"),
        ),
        (
            line("industry", [f"{c} {m.replace('-', 'M')}" for c in ("SA", "NSA") for m in MONTHS])
            + line("Mining", A, B),
            ("Mining.SA", "Mining.NSA"),
        ),
        (
            line("industry", [f"{m.replace('-', 'M')} Index" for m in MONTHS]) + line("Mining", A),
            ("Mining",),
        ),
    ],
    ids=["sections", "groups of columns", "contents before periods", "one content"],
)
def test_headings_tell_apart_series_that_share_a_label(read, content, names):
    assert read(content) == series(*names)


def test_a_label_left_blank_tells_apart_the_rows_below_it(read):
    rows = [("Jobs", "Level", A), ("", "Trend", A), ("Hours", "Level", B), ("", "Trend", B)]
    found = read(line("Item", "Type", MONTHS) + "".join(line(*row) for row in rows))
    assert found == series("Jobs.Level", "Hours.Level") | series("Jobs.Trend", "Hours.Trend")


@pytest.mark.parametrize("corner", ["Relating to Period", "End of period", "Vintage"])
def test_a_triangle_of_revisions_may_have_rows_of_summary(save, capsys, corner):
    days = ["2023 Dec", "2024 Jan", "2024 Feb", "2024 Mar"]
    rows = [line(day, A[:count], [""] * (4 - count)) for count, day in enumerate(days, 1)]
    content = [line(corner, MONTHS), line("First estimate", A), *rows, line("Latest estimate", A)]
    vintages = read_vintages(save("".join(content), "gdp.csv"))
    assert [len(cells(vintage)["gdp"]) for vintage in vintages] == [1, 2, 3, 4]
    assert (str(vintages[-1].vintage_date), cells(vintages[-1])) == ("2024-03-31", series("gdp"))
    assert "left out: First estimate, Latest estimate" in capsys.readouterr().err


def test_a_row_that_lost_a_cell_is_refused_and_one_that_ends_early_is_not(read, refusal):
    table = "date,A,B,C\n2024-01,4.1,250,9000\n2024-02,{}\n2024-03,4.3,252,9020\n"
    assert "line 3 has 3 of 4 cells" in refusal(table.format("251,9010"))
    assert "line 3 has 3 of 4 cells" in refusal(table.format("4.2,9010"))
    assert read(table.format("4.2,251"))["B"]["2024-02"] == 251
