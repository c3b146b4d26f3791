"""Kinds of files in which series were split, invented or misnamed, or that were refused."""

import pytest
from babel.dates import get_month_names, get_quarter_names

from tests.tasks.sources.reading import cells, read_vintages
from tests.tasks.sources.test_typed_files import workbook

MONTHS = [f"2021-{month:02}" for month in range(1, 13)]
QUARTERS = {f"{2021 + n // 4}-{3 * (n % 4) + 1:02}": n + 0.5 for n in range(8)}
ENGLISH = ",".join(get_month_names("abbreviated", locale="en").values())


def rising(first):
    return {month: first + n for n, month in enumerate(MONTHS)}


def down(*firsts):
    return [[month, *(first + n for first in firsts)] for n, month in enumerate(MONTHS)]


def lines(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def former_names(path):
    return {new: old for v in read_vintages(path) for new, old in v.former_names.items()}


@pytest.mark.parametrize("width", ["wide", "abbreviated"])
@pytest.mark.parametrize("language", ["pl", "cs", "hr", "fi", "tr", "ru", "el", "hu", "ja", "ko"])
def test_months_in_other_languages_in_each_layout(read, language, width):
    names = [name for _, name in sorted(get_month_names(width, "stand-alone", language).items())]
    for rows in (
        [["when", "X"], *([f"2021 {name}", n] for n, name in enumerate(names))],
        [["year", "", "X"], *([2021, name, n] for n, name in enumerate(names))],
        [["", 2021], ["", *names], ["X", *range(12)]],
        [["id", "year", *names], ["X", 2021, *range(12)]],
    ):
        assert read(lines(*rows)) == {"X": rising(0)}


def test_one_language_holds_for_a_column(read, refusal):
    assert list(read("d,X\nlip 2021,1\nsie 2021,2\n")["X"]) == ["2021-07", "2021-08"]
    assert list(read("d,X\nsvi 2021,1\nlip 2021,2\n")["X"]) == ["2021-05", "2021-06"]
    unclear = "d,X\nlip 2021,1\nlis 2021,2\n"
    assert "--language pl or --language hr" in refusal(unclear)
    assert list(read(unclear, language="hr")["X"]) == ["2021-06", "2021-10"]


def test_an_average_is_not_the_slovene_august(read):
    assert read(f"Year,{ENGLISH},Avg\n2021,{lines(range(13))}") == {"data": rising(0)}


SPELLINGS = [
    *(f"{{y}} {{{language}}}" for language in ("pl", "hu", "sv", "pt", "ru", "tr", "ja", "ko")),
    *("{y}年{zh}", "{y}年第{q}季度", "{y}년 {q}분기", "{y}.{q}/4", "CQ{q} {y}", "T{q}{yy}"),
]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_quarters_as_publishers_spell_them(read, spelling):
    def spell(n):
        codes = ("pl", "hu", "sv", "pt", "ru", "tr", "ja", "ko", "zh")
        names = {code: get_quarter_names("wide", locale=code)[n % 4 + 1] for code in codes}
        return spelling.format(y=2021 + n // 4, yy=21 + n // 4, q=n % 4 + 1, **names)

    rows = [["when", "X"], *([spell(n), n + 0.5] for n in range(8))]
    assert read(lines(*rows)) == read(lines(*zip(*rows, strict=True))) == {"X": QUARTERS}


@pytest.mark.parametrize("letter", "CK")
def test_classes_are_not_turkish_or_nordic_quarters(read, letter):
    rows = ([year, f"{letter}{n}", n] for year in (2020, 2021) for n in range(1, 5))
    assert len(read(lines(["year", "kind", "value"], *rows))) == 4


def test_nor_are_german_weeks_polish_quarters(refusal):
    assert "week numbers" in refusal(
        lines(["when", "X"], *([f"KW {n} 2024", n] for n in (1, 2, 3)))
    )


def test_codes_that_could_be_quarters_stay_names(read):
    assert list(read(lines(["date", "T121", "T221", "T321"], *down(1, 2, 3)))) == [
        *("T121", "T221", "T321")
    ]


@pytest.mark.parametrize("mark", [" p)", " r)", "(速報)", " (잠정)", " /p1", " p/", " (vorl.)"])
def test_a_provisional_period(read, mark):
    assert read(f"date,X\n2021.01,0\n2021.02{mark},1\n")["X"] == {"2021-01": 0, "2021-02": 1}


@pytest.mark.parametrize("mark", ["#N/A Field Not Applicable", "$$ER: E100", "@NA", "n.e.", "***"])
def test_a_vendors_mark_for_no_value(read, mark):
    assert read(f"date,X\n2021-01,{mark}\n2021-02,1\n")["X"] == {"2021-02": 1}


@pytest.mark.parametrize(
    ("encoding", "spelling"),
    [
        ("gbk", "2021年{}月"),
        ("cp932", "令和3年{}月"),
        ("cp949", "2021년 {}월"),
        ("big5", "民國110年{}月"),
    ],
)
def test_east_asian_dates_show_their_encoding(read, encoding, spelling):
    content = lines(["", "X"], *([spelling.format(n + 1), n] for n in range(12)))
    assert read(content.encode(encoding)) == {"X": rising(0)}


def test_dates_in_another_encoding_ask_for_it(read, refusal):
    content = "date;X\nянв 2021;0\nиюль 2021;1\n".encode("cp1251")
    assert "--encoding" in refusal(content)


@pytest.mark.parametrize("margin", ["", ",,"])
@pytest.mark.parametrize(
    "footer", [[[], ["2015"]], [["Base:"], ["20220310 08:00"]], [[], ["Base year", 2015]]]
)
def test_a_margin_and_a_footer_add_nothing(read, margin, footer):
    labelled = [["" if n else "All", *row] for n, row in enumerate(down(0))]
    for rows in (
        [["when", "X"], *down(0)],
        [["", "", "X"], *labelled],
        [["id", *MONTHS], ["X", *range(12)]],
    ):
        content = "".join(margin + lines(row) for row in [*rows, *footer])
        if margin or rows[0][0] or len(footer[-1]) == 1:
            assert read(content) == {"X": rising(0)}


def test_nor_does_a_footer_below_years_by_months(read):
    content = f"Year,{ENGLISH}\n2021,{lines(range(12))}\nBase,2015\n"
    assert read(content) == {"data": rising(0)}


def test_a_second_column_of_the_same_dates_is_no_series(read):
    rows = ([month, 44211 + 30 * n, n] for n, month in enumerate(MONTHS))
    assert read(lines(["when", "end", "X"], *rows)) == {"X": rising(0)}


def test_a_mistyped_last_row_is_no_footer(refusal):
    assert "'2022-0x'" in refusal(lines(["date", "X"], *down(0), [], ["2022-0x", 5]))
    assert "'1O'" in refusal(lines(["date", "X"], *down(0), [], ["2022-01", "1O"]))


def test_a_label_that_is_written_once_holds_for_its_rows(read):
    rows = [
        [id_ * (not n), *row] for id_, v in (("A", 0), ("B", 5)) for n, row in enumerate(down(v))
    ]
    assert read(lines(["group", "date", "value"], *rows)) == {"A": rising(0), "B": rising(5)}


@pytest.mark.parametrize("mark", [".", "..", "NA", "-"])
def test_padding_is_no_part_of_a_name(read, mark):
    years = [2020, *range(12)], [2021, 12, 13, *[mark] * 10]
    spaced = "Series Name: cars\n" + lines(*years).replace(",", "  ")
    averaged = f"Year,Average,{ENGLISH}\n" + lines(
        *([year, mark if year == 2021 else 5.5, *values] for year, *values in years)
    )
    assert [len(v) for v in (*read(spaced).values(), *read(averaged).values())] == [14, 14]


def test_nor_are_the_dots_that_lead_to_the_numbers(save):
    path = save(lines(["id", *MONTHS], ["Mining......", *range(12)], ["U.S.", *range(12)]))
    assert former_names(path) == {"Mining": "Mining......"}


@pytest.mark.parametrize("average", [105, 2009])
def test_an_average_before_the_months_is_no_year(read, average):
    content = f",1st Qr.,Mean,{ENGLISH}\n" + lines(
        [2020, average, average + 7, *[""] * 11, -1], [2021, average + 1, average, *range(12)]
    )
    assert read(content) == {"data": {"2020-12": -1} | rising(0)}


@pytest.mark.parametrize("whole", ["Anual", "Año", "Total"])
def test_roman_quarters_beside_their_year(read, whole):
    parts, values = (
        ["I", "II", "III", "IV", whole] * 2,
        [0.5, 1.5, 2.5, 3.5, 8, 4.5, 5.5, 6.5, 7.5, 24],
    )
    if whole != "Total":
        turned = zip([2021] * 5 + [2022] * 5, parts, values, strict=True)
        assert read(lines(["Año", "Trimestre", "X"], *turned)) == {"X": QUARTERS}
    rows = ["", 2021, "", "", "", "", "2022*"], ["", *parts], ["X", *values]
    assert read(lines(*rows)) == {"X": QUARTERS}


@pytest.mark.parametrize("starts", [["2001-01"] * 3, ["1990-01", "1995-06", "2003-02"], MONTHS[:3]])
def test_a_sheet_that_describes_the_series_adds_none(read, capsys, starts):
    about = [["Code", "From", "Decimals"], *zip("ABC", starts, (1, 2, 0), strict=True)]
    found = read(workbook(about=about, data=[["", "A", "B", "C"], *down(0, 1, 2)]))
    assert list(found) == ["A", "B", "C"]
    assert "sheet about" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("heading", "names"),
    [
        (",A@DB,B@DB\n.DESC,Mills,Shops\n.T1,Jan-1990,Jan-1985\n.GEO,x,y\n", ["A@DB", "B@DB"]),
        ("go,A1,B1\n.DESC,Mills,Shops\n.NT,9,9\n.AGG,Sum,Sum\n.GRP,a,b\n", ["A1", "B1"]),
        ("Mnemonic,A1,B1\nScale,3,3\nAgency,BEA,BLS\n", ["A1", "B1"]),
        (",Mills,Shops\nDecimals shown,1,1\nFrequency,M,M\nRegion,N,S\n", ["Mills", "Shops"]),
        ("Frequency,Monthly,Monthly\nSeries ID,A1,B1\n", ["A1", "B1"]),
        ("Libellé,Mills,Shops\nidBank,A1,B1\n", ["Mills", "Shops"]),
    ],
)
def test_metadata_names_no_series(read, heading, names):
    assert read(heading + lines(*down(0, 5))) == dict(
        zip(names, (rising(0), rising(5)), strict=True)
    )


def test_a_heading_ends_where_a_new_one_starts_above_it(save):
    path = save(",Goods,,,Services\n,,Food,Fuel,\n" + lines(*down(0, 1, 2, 3)))
    assert list(cells(*read_vintages(path))) == ["Goods", "Goods.Food", "Goods.Fuel", "Services"]
    assert former_names(path) == {"Services": "Services.Fuel"}


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        (["MZ", "NA"], ["MZ", "NA"]),
        (["NA"], ["NA"]),
        (["Some", "None"], ["Some", "None"]),
        (["Jobs,NC", "Jobs,ND"], ["Jobs.NC", "Jobs.ND"]),
        (["Jobs,persons", "Rate,NA"], ["Jobs.persons", "Rate"]),
    ],
)
def test_a_label_may_look_like_a_missing_value(read, labels, names):
    corner = ["id"] * (labels[0].count(",") + 1)
    assert (
        list(read(lines([*corner, *MONTHS], *([label, *range(12)] for label in labels)))) == names
    )


def test_a_stray_stop_splits_no_series(read):
    rows = [[f"{label}{'.' * (not n)}", *row] for label in "AB" for n, row in enumerate(down(0))]
    assert list(read(lines(["kind", "date", "output"], *rows))) == ["A.output", "B.output"]


def test_so_may_the_last_heading(read):
    assert list(read(lines(["", "MZ", "NA"], *down(0, 1)))) == ["MZ", "NA"]


@pytest.mark.parametrize(
    ("months", "frequency"),
    [((3, 6, 9), "quarterly"), ((3, 6, 12), "monthly"), ((3, 6), "monthly")],
)
def test_a_short_quarterly_column_among_months(save, months, frequency):
    rows = ([*row, n if n in months else ""] for n, row in enumerate(down(0), 1))
    vintages = read_vintages(save(lines(["date", "IP", "GDP"], *rows)))
    assert [v.frequency for v in vintages if "GDP" in v.series_ids] == [frequency]


def test_sheets_that_continue_each_other_stay_one_series(read):
    old, new = ([["date", "X"], *rows] for rows in (down(0)[:7], down(0)[5:]))
    assert read(workbook(old=old, new=new)) == {"X": rising(0)}


def test_many_warnings_of_one_kind_are_one_line(read, capsys):
    rows = ([f"S{n}", 1, 2, 3] for n in range(92))
    assert len(read(lines(["id", "2021Q3", "2021Q4", "2021"], *rows))) == 92
    [line] = capsys.readouterr().err.splitlines()
    assert "91 more warnings of this kind" in line


RISES = {
    "blocks_dotted_last_year.txt": {
        "stocka": ("2020-01", 1000, 30),
        "stockb": ("2020-01", 5000, 30),
    },
    "dictionary_sheet.xlsx": {"OUT": 100.5, "JOB": 700.5, "CPI": ("2022-02", 51.5, 13)},
    "haver_two_series.xlsx": {"OUTA@DEMO": 100.5, "JOBB@DEMO": 700.5},
    "staircase_headings.xlsx": {
        "Total": 10.5,
        "Non-fuel": 30.5,
        "Non-fuel.Farm": 50.5,
        "Non-fuel.Farm.Grain": 70.5,
        "Non-fuel.Farm.Timber": 90.5,
        "Non-fuel.Fertiliser": 110.5,
        "Non-fuel.Metals": 130.5,
        "Gold": 150.5,
    },
    "row_labelled_NA.csv": {"MZ": 10, "NA": 50, "ZA": 90},
    "short_quarterly_column.csv": {"IP": 100, "GDP": ("2022-01", 502, 4)},
    "one_sheet_per_measure.xlsx": {"Output.Mining": 100.5, "Shipments.Mining": 90.5},
    "pxweb_footer_base_year.csv": {"Prisindeks (2015=100)": 110.5},
    "roman_quarters_with_annual.xlsx": {"Producto": ("2020-01", 200.5, 12)},
    "japan_quarters_then_months.xlsx": {"japan_quarters_then_months": ("2020-01", 99, 36)},
    "japan_era_year.xlsx": {"Labour force": 6000, "Employed": 5800},
    "nbs_quarters.csv": {"产出(亿元)": ("2021-01", 200.5, 8)},
    "bcrp_quarters.csv": {"PN00001AQ": ("2021-01", 200.5, 8)},
    "bloomberg_quarters.csv": {"X": ("2021-01", 200.5, 8)},
    "gbk_dates.csv": {"货币供应量(亿元)": 100.5},
    "kosis_provisional.csv": {"동행지수": 100.5},
    "bloomberg_na.csv": {"AAA Index": 100.5, "BBB Index": ("2022-03", 52.5, 12)},
}


@pytest.mark.parametrize("name", RISES)
def test_publishers_layouts(reference_data, name):
    found = cells(*read_vintages(reference_data.parent / "cases" / name))
    assert {series: (*min(values.items()), len(values)) for series, values in found.items()} == {
        series: first if isinstance(first, tuple) else ("2022-01", first, 14)
        for series, first in RISES[name].items()
    }


@pytest.mark.parametrize("heading", ["A rate   [a] [b]   IUMABCD", "A rate [a] IUMABCD"])
def test_a_code_at_the_end_of_a_heading_finds_its_series(save, heading):
    assert list(read_vintages(save(lines(["Date", heading], *down(0))))[0].aliases) == ["IUMABCD"]


def test_a_numeral_is_read_whole_before_any_text(read):
    content = "d,X\n2021 II x,1\n2021 III x,2\n2021 IV x,3\n"
    for spelling, months in (("%Y %(I,II,III,IV)*", (4, 7, 10)), ("%Y %m*", (2, 3, 4))):
        assert list(read(content, date_format=spelling)["X"]) == [MONTHS[m - 1] for m in months]


def test_japanese_quarters_are_spans_of_months(read):
    spans = [f"{year}年{m}-{m + 2}月期" for year in (2021, 2022) for m in (1, 4, 7, 10)]
    assert read(lines(["d", "X"], *zip(spans, QUARTERS.values(), strict=True))) == {"X": QUARTERS}


def test_mnemonics_name_the_series_where_the_metadata_have_no_labels(read):
    heading = ",A@DB,B@DB\n,Jan-1921,Jan-1948\n,0,0\n,Monthly,Monthly\n"
    assert read(heading + lines(*down(0, 5))) == {"A@DB": rising(0), "B@DB": rising(5)}
