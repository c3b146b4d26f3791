"""Labels that resemble periods, vintages or flags, each beside the real thing."""

import pytest

from tests.tasks.sources.reading import cells, read_vintages

MONTHS = [f"2023-{month:02}" for month in range(1, 13)] + ["2024-01", "2024-02"]


def values(start):
    return {month: start + at / 2 for at, month in enumerate(MONTHS)}


def table(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def across(headings, *labels):
    rows = ([label, *values(100 * n).values()] for n, label in enumerate(labels, 1))
    return table([headings, *MONTHS], *rows)


def wide(**columns):
    rows = ([month, *(column.get(month, "") for column in columns.values())] for month in MONTHS)
    return table(["date", *columns], *rows)


@pytest.mark.parametrize("first", [2001, 2020])
@pytest.mark.parametrize("heading", ["Year built", "HS4"])
def test_rows_labelled_like_years_are_series(read, heading, first):
    years = range(first, first + 4)
    expected = {str(year): values(100 * n) for n, year in enumerate(years, 1)}
    assert read(across(heading, *years)) == expected


@pytest.mark.parametrize("corner", ["", "year", "Reference"])
def test_but_they_are_periods_if_later_columns_gain_years(save, corner):
    rows = [corner, "2023-11", "2023-12", "2024-01"], [2021, 1, 1, 1], [2022, 2, 2, 3]
    vintages = read_vintages(save(table(*rows, [2023, "", "", 4]), "gdp.csv"))
    assert [list(cells(vintage)["gdp"].values()) for vintage in vintages] == [
        [1, 2],
        [1, 2],
        [1, 3, 4],
    ]


def test_or_if_the_columns_mostly_agree(save):
    rows = ["", "2024Q1", "2024Q2"], [2021, 1, 1], [2022, 2, 2], [2023, 3, 4]
    assert [cells(v)["gdp"]["2023-01"] for v in read_vintages(save(table(*rows), "gdp.csv"))] == [
        3,
        4,
    ]


def test_a_code_that_could_be_a_month_stays_in_the_name(read):
    assert set(read(across("item,code", "A,201101", "B,201305"))) == {"A.201101", "B.201305"}


@pytest.mark.parametrize(
    ("heading", "dates"),
    [
        ("Start", ("1990-01", "1995-01")),
        ("Base period", ("2015-01", "2015-01")),
        ("Last updated", ("2024-03-15", "2024-03-15")),
        ("Maturity", ("2025-06-15", "2026-02-15")),
    ],
)
def test_a_date_that_describes_a_row_is_neither_period_nor_vintage(save, heading, dates):
    [vintage] = read_vintages(save(across(f"name,{heading}", f"A,{dates[0]}", f"B,{dates[1]}")))
    assert (cells(vintage), vintage.whole) == ({"A": values(100), "B": values(200)}, False)


def test_nor_is_it_when_the_labels_come_last(read):
    rows = [*values(100).values(), "1990-01", "A"], [*values(200).values(), "1995-01", "B"]
    assert [*read(table([*MONTHS, "Start", "name"], *rows)).values()] == [values(100), values(200)]


def test_numbered_rows_do_not_make_series_of_periods(save):
    rows = ([n, month, n, n + 0.5] for n, month in enumerate(MONTHS[:6], 1))
    vintages = read_vintages(save(table(["", "Reference", "2023-08", "2023-09"], *rows), "ip.csv"))
    assert [cells(vintage)["ip"]["2023-06"] for vintage in vintages] == [6, 6.5]


@pytest.mark.parametrize(
    "names",
    [
        ("UST 4.25% 2025-05-31", "UST 4.25% 2026-01-31"),
        ("Bond 2030-06", "Bond 2032-06"),
        ("Actual", "Forecast Mar 2024", "Forecast Jun 2024"),
    ],
)
def test_dated_columns_that_neither_grow_nor_agree_are_series(read, capsys, names):
    columns = {name: values(50 * n) for n, name in enumerate(names, 1)}
    assert read(wide(**columns)) == columns
    assert "If they are vintages" in " ".join(capsys.readouterr().err.split())


@pytest.mark.parametrize(
    ("groups", "names", "warns"),
    [
        (",,Mines,,,Mills,", "Index MoM YoY Index MoM YoY", True),
        (",,Mines,,,Mills,", "Tonnes MoM YoY Output MoM YoY", True),
        (",,,Mines,,,Mills,", "Total Index MoM YoY Index MoM YoY", True),
        (",,Mines,,Mills,", "Index MoM YoY Index MoM", True),
        (",,,Spain,,,,Italy,\n,SA,,NSA,,SA,,NSA,", "Index MoM " * 4, True),
        (",Mines,,,Mills,,", "Index MoM YoY Index MoM YoY", False),
        (",,Mines,,,Mills,,", "Total Index MoM YoY Index MoM YoY", False),
        (",,Mines,,Mills,", "Index Index MoM Index MoM", False),
        (",Mines,,,Mills,,\n,,%,%,,%,%", "Index MoM YoY Index MoM YoY", False),
    ],
)
def test_headings_centred_over_their_groups_draw_a_warning(read, capsys, groups, names, warns):
    names = names.split()
    rows = ([month, *range(at, at + len(names))] for at, month in enumerate(MONTHS))
    assert len(read(f"{groups}\n" + table(["date", *names], *rows))) == len(names)
    assert ("If it is centred" in " ".join(capsys.readouterr().err.split())) == warns


def test_futures_that_look_like_vintages_draw_a_warning_whose_remedy_works(read, save, capsys):
    columns = {"CL Mar-23": dict([*values(70).items()][:2]), "CL Mar-24": values(80)}
    assert len(read_vintages(save(wide(**columns)))) == 2
    assert "--layout wide" in capsys.readouterr().err
    assert read(wide(**columns), layout="wide") == columns


def test_vintages_whose_newest_rows_were_cut_off_still_agree(save):
    columns = {"IP (2024-06-15)": values(100), "IP (2025-06-15)": values(100) | {"2024-02": 1}}
    assert [cells(v)["IP"] for v in read_vintages(save(wide(**columns)))] == [*columns.values()]


def test_columns_that_run_on_after_their_dates_may_end_apart(read):
    columns = {"Loans 2022Q1": values(1), "Loans 2022Q2": dict([*values(9).items()][:-1])}
    assert read(wide(**columns)) == columns


@pytest.mark.parametrize(
    ("heading", "count"), [("income quartile", 4), ("quarter", 1), ("term", 1)]
)
def test_quartiles_are_not_quarters(read, heading, count):
    years, labels = range(2015, 2020), ["Q1", "Q2", "Q3", "Q4"]
    down = ([year, label, year % 100 + n] for n, label in enumerate(labels) for year in years)
    over = ([label, *(year % 100 + n for year in years)] for n, label in enumerate(labels))
    found = read(table(["year", heading, "value"], *down))
    assert len(found) == count
    assert read(table([heading, *years], *over)) == found


@pytest.mark.parametrize("heading", ["symbol", "Employment status"])
def test_a_dimension_is_no_flag_even_if_its_series_never_overlap(read, heading):
    rows = [["X", "A" if at < 7 else "B", month, at] for at, month in enumerate(MONTHS)]
    rows += [["Y", "C", month, 1] for month in MONTHS]
    assert set(read(table(["area", heading, "date", "value"], *rows))) == {"X.A", "X.B", "Y.C"}


def test_a_month_name_beside_its_date_splits_no_series(read):
    names = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec Jan Feb"
    rows = (
        [area, month, name, value]
        for area, start in (("DE", 100), ("FR", 200))
        for (month, value), name in zip(values(start).items(), names.split(), strict=True)
    )
    found = read(table(["geo", "date", "month_name", "value"], *rows))
    assert found == {"DE": values(100), "FR": values(200)}


def test_repeated_codes_are_no_estimates(read):
    rows = ([month, code, v] for code in ("1.1e", "1.2e") for month, v in values(5).items())
    assert read(table(["date", "item", "value"], *rows)) == dict.fromkeys(
        ("1.1e", "1.2e"), values(5)
    )


@pytest.mark.parametrize(
    ("heading", "other"),
    [
        ("Starts", range(1990, 2004)),
        ("Fiscal year", [month[:4] for month in MONTHS]),
        ("Next release", [f"{month}-15" for month in [*MONTHS[1:], "2024-03"]]),
    ],
)
def test_the_day_of_release_is_the_period_if_nothing_else_is(read, heading, other):
    rows = ([f"{m}-15", cell, v] for (m, v), cell in zip(values(100).items(), other, strict=True))
    assert read(table(["Release Date", heading, "ip"], *rows))["ip"] == values(100)


@pytest.mark.parametrize("heading", ["Released on", "updated", "Last update"])
def test_a_day_of_release_in_other_words_is_not_the_period(read, heading):
    days = [f"{month}-15" for month in [*MONTHS[1:], "2024-03"]]
    rows = ([day, *pair] for day, pair in zip(days, values(100).items(), strict=True))
    assert read(table([heading, "Reference month", "ip"], *rows)) == {"ip": values(100)}


def test_a_short_row_of_growth_rates_has_lost_no_cell(read):
    rows = [0.3, 0.2], [0.1, 0.3], [-0.4, 0.5], [0.5], [1.2, 0.6], [0.2, 0.1]
    found = read(
        table(["date", "A", "B"], *([m, *row] for m, row in zip(MONTHS, rows, strict=False)))
    )
    assert (found["A"]["2023-04"], "2023-04" in found["B"]) == (0.5, False)
