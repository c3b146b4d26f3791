"""Headings and dates that take several rows or columns, and publishers' codes."""

import pytest

from tasks.settings import Settings
from tasks.sources import read_series
from tests.tasks.sources.reading import read_vintages

JOBS = {"2023-11": 1, "2023-12": 2, "2024-01": 3}
ROWS = "2023-11,1,4\n2023-12,2,5\n2024-01,3,6\n"
METADATA = (
    "Unit,000,000\nFrequency,Month,Month\nCollection Month,1,1\n"
    "Series Start,2023-11-01,{start}\nSeries End,2024-01-01,2024-01-01\nNo. Obs,3,3\n"
)


@pytest.mark.parametrize(
    "content",
    [
        "Title;;\n;;Jobs\n;;2020=100\n2023;November;1\n2023;December;2\n2024;January;3\n___\n",
        ",,Jobs\n2023,Nov.,1\n,Dec. (p),2\n2024,Jan.,3\n",
        ",,Jobs\nNov,2023,1\nDec,2023,2\nJan,2024,3\n",
        "Period,Jobs\n2023,\nNovember,1\nDecember,2\n2024,\nJanuary,3\n",
        ",Jobs\n2023,\nNovember,1\nDecember,2\n2024,\nJanuary,3\n",
        "time;kind;code;label;what;value\n2024;Monate;MONAT01;Januar;Jobs;3\n"
        "2023;Monate;MONAT12;Dezember;Jobs;2\n2023;Monate;MONAT11;November;Jobs;1\n",
        "Item,2023,2023,2024\nItem,NOV,DEC,JAN\n  Jobs,1,2,3\nNotes\n",
        "Title\n,2023,,2024\nItem,Nov.,Dec. r,Jan. p\nJobs,1,2,3\n",
        ",2024,2023,\n,Jan,Dec,Nov\nJobs,3,2,1\n",
        ",2023,,,2024\n,Nov,Dec,Year,Jan\nJobs,1,2,9,3\n",
        "Item,Month,2023,2024\nJobs,January,,3\nJobs,November,1,\nJobs,December,2,\n",
        ",2023,,,2024,\n,10,11,12,1,2\nJobs,,1,2,3,\n",
        "year,part,Jobs\n2023,noviembre,1\n2023,diciembre,2\n2024,enero,3\n",
        ",,,value\nJobs,2023,Nov,1\nJobs,2023,Dec,2\nJobs,2024,Jan,3\n"
        "Pay,2023,Nov,4\nPay,2023,Dec,5\nPay,2024,Jan,6\n",
        "Title,,\n,,Date\nDate,Jobs,Note\n2023.11,1,\n2023.12,2,\n2024.01,3,\n",
        "Date,Jobs\nBase year,2020\nMultiplier,1000\n2023-11,1\n2023-12,2\n2024-01,3\n",
        "Date,Jobs,Date,B\nNov-23r,1,Nov-23,1\nDec-23r,2,Dec-23,1\nJan-24p,3,Jan-24,1\n",
    ],
)
def test_each_layout_gives_the_same_months(read, content):
    assert read(content)["Jobs"] == JOBS


def test_a_month_may_be_a_dimension_of_sdmx(read, capsys):
    rows = [
        f"E:D(1.0),{month},DE,2023,1" for month in ("TOTAL", *(f"M{n:02}" for n in range(1, 13)))
    ]
    found = read("\n".join(["DATAFLOW,month,geo,TIME_PERIOD,OBS_VALUE", *rows]))
    assert {name: len(values) for name, values in found.items()} == {"D.DE": 12}
    assert "line 2: 'TOTAL' is no month" in capsys.readouterr().err


@pytest.mark.parametrize(
    "content",
    ["year,ends,X\n2022,March,1\n2023,June,2\n", "id,ends,2022,2023\nA,March,1,2\nB,June,3,4\n"],
)
def test_a_month_that_only_describes_a_year_leaves_it_annual(save, content):
    assert read_vintages(save(content))[0].frequency == "annual"


def test_unheaded_numbers_beside_repeated_years_are_months(read):
    rows = [f"{2022 + n // 12},{n % 12 + 1},{n}" for n in range(14)]
    assert list(read("\n".join([",,Jobs", *rows]))["Jobs"].items())[-1] == ("2023-02", 13)


@pytest.mark.parametrize("quarters", ["Q3,Q4,Q1,Q2,Q3", "III,IV,I,II,III"])
def test_quarters_may_stand_under_their_years(save, quarters):
    [vintage] = read_vintages(save(f",2023,,2024,,\n,{quarters}\nGDP,1,2,3,4,5\n"))
    assert (vintage.frequency, str(vintage.periods[0])) == ("quarterly", "2023-07")


@pytest.mark.parametrize("labels", [["M1", "M2", "M3"], ["Q1", "Q2", "Q3", "Q4", "Q5"]])
def test_labels_that_only_resemble_parts_of_a_year_stay_names(read, labels):
    assert list(read("id,2022,2023\n" + "".join(f"{label},1,2\n" for label in labels))) == labels


@pytest.mark.parametrize(
    "content",
    [
        ",,2023,,,2024,\n,Oct,Nov,Dec,Jan,Feb,Mar\nJobs,1,2,3,4,5,6\n",
        ",2023,,,\n,Nov,Dec,Jan,Feb\nJobs,1,2,3,4\n",
        "date,Jobs\nDecember,1\n2024 January,2\n",
    ],
)
def test_months_whose_year_is_unclear_are_refused(refusal, content):
    assert "line 2" in refusal(content)


@pytest.mark.parametrize(
    ("heading", "names"),
    [
        (",North,South\nDate,Jobs,Jobs\n", ["North.Jobs", "South.Jobs"]),
        (",Jobs,Jobs\n,North,South\n", ["Jobs.North", "Jobs.South"]),
        ("Date,Jobs,\n,North,South\n", ["Jobs.North", "Jobs.South"]),
        ("Title\n,Jobs,\nDate,,Pay\n", ["Jobs", "Pay"]),
        ("Title,Jobs,Jobs\nCDID,AB1C,AB2D\n", ["AB1C", "AB2D"]),
        ("Title,A,B\nRelease date,2024-02-02,2024-02-09\n", ["A", "B"]),
        *(
            (f",Jobs,Jobs\n{METADATA.format(start=start)}Series ID,A1X,A2Y\n", ["A1X", "A2Y"])
            for start in ("2023-11-01", "2023-10-01")
        ),
    ],
)
def test_other_headings_complete_names_that_repeat_or_lack(read, heading, names):
    found = read(heading + ROWS)
    assert list(found) == names
    assert found[names[0]] == JOBS


def test_a_heading_covers_the_columns_up_to_the_next(read):
    found = read(
        "Title\n,All,,Mills,\nYm,Index,Change,Index,Change\n202401,1,2,3,4\n202402,1,2,3,4"
    )
    assert list(found) == ["All.Index", "All.Change", "Mills.Index", "Mills.Change"]


def test_twelve_unheaded_values_are_the_months_of_their_year(read, capsys):
    def block(name):
        years = (f"{year}  " + "  ".join(map(str, range(12, 0, -1))) for year in (2022, 2023))
        return "\n".join([f" Series Name: {name}   Reference Name: SA", *years, "2024  7  8\n\n"])

    found = read(block("Jobs") + block("All pay"))
    assert list(found) == ["Jobs", "All pay"]
    assert list(found["Jobs"].items())[-3:] == [("2023-12", 1), ("2024-01", 7), ("2024-02", 8)]
    assert "no header" in capsys.readouterr().err


def test_series_that_no_label_tells_apart_do_not_block_the_others(read, capsys):
    rows = [f"2023-{n:02},{unit},{k}" for n in range(1, 13) for k, unit in enumerate("%%I")]
    assert list(read("\n".join(["date,kind,value", *rows]))) == ["I"]
    assert "no column tells them apart" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("content", "code", "name"),
    [
        (f"Title,Jobs,Pay\nCDID,AB1C,AB2D\n{ROWS}", "AB1C", "Jobs"),
        (f"Sourcekey,K1,K2\nDate,Jobs,Pay\n{ROWS}", "K1", "Jobs"),
        (f"DATE,Jobs (S.M.1),Pay (S.M.2)\n{ROWS}", "S.M.1", "Jobs (S.M.1)"),
        ("REF_DATE,GEO,VECTOR,VALUE\n2024-01,N,v1,3\n2024-01,S,v12,4\n", "v1", "N.v1"),
        ("Item,Series code,2023-12,2024-01\nJobs,J.1,2,3\nPay,J.2,4,5\n", "J.1", "Jobs.J.1"),
    ],
)
def test_a_publishers_code_finds_its_series(save, content, code, name):
    path = save(content)
    assert read_vintages(path)[0].aliases[code] == name
    assert read_series(str(path), Settings(), column=code.lower()).iloc[-1] == 3


def test_a_code_follows_a_new_name_but_not_two_series(save):
    one = save("Title,Jobs\nCDID,AB1C\n2024-01,1\n")
    assert read_vintages(one, name="X")[0].aliases == {"AB1C": "X"}
    assert read_vintages(save(f"Title,Jobs,Pay\nCode,LMS,LMS\n{ROWS}"))[0].aliases == {}
