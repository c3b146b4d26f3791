from datetime import date

import pytest

from tests.tasks.sources.reading import TODAY, cells, read_vintages

TWO = {"A": {"2024-01": 1, "2024-02": 2}, "B": {"2024-01": 3}}
MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"


@pytest.mark.parametrize(
    "content",
    [
        "series_id,period,value\nA,2024-01,1\nA,2024-02,2\nB,2024-01,3\n",
        "VALUE,Date,Country,flag\n1,2024-01,A,p\n2,2024-02,A,\n3,2024-01,B,e\n",
        "series,date,level,unit\nA,2024-01,1,%\na.,2024-02,2,%\nB,2024-01,3,%\n",
        "Title\nname,2024-01,2024-02\nA,1,2\nB,3,\nSource: none\n",
        "geo\\time\t2024M02 \t2024M01 \nA\t2 p\t1 bep\nB\t: c\t3 \n",
        "KEY,FREQ,TIME_PERIOD,OBS_VALUE,DECIMALS\nA,M,2024-01,1,2\nA,M,2024-02,2,2\nB,M,2024-01,3,2",
        f"id,Year,{MONTHS},Annual\nA,2024,1,2{',' * 10},1.5\nB,2024,3{',' * 11},3\n",
    ],
)
def test_every_layout_gives_the_same_series(read, content):
    assert read(content) == TWO


def test_values_that_look_like_years_stay_values(read):
    assert read("year,A,B\n2019,2020,2021\n2020,2021,2022\n")["B"] == {
        "2019-01": 2021,
        "2020-01": 2022,
    }


def test_series_may_be_called_as_labels_are_and_labels_may_be_numbers(read):
    assert list(read("date,indicator,flag\n2024-01,1,0\n2024-02,2,1\n")) == ["indicator", "flag"]
    assert list(read("series,date,value\n11,2024-01,1\n12,2024-01,2\n")) == ["11", "12"]


def test_dates_across_may_follow_several_labels(read):
    found = read("Updated,2024-06-28\n\nCountry,Code,Indicator,Unit,2019,2020\nChad,TD,GDP,$,,5\n")
    assert found == {"Chad.TD.GDP.$": {"2020-01": 5}}


def test_labels_and_several_columns_of_values_make_dotted_names(read):
    found = read("country,year,gdp,pop\nFR,2020,1,2\nDE,2020,3,4\n")
    assert {name: values["2020-01"] for name, values in found.items()} == {
        "FR.gdp": 1,
        "FR.pop": 2,
        "DE.gdp": 3,
        "DE.pop": 4,
    }


def test_a_vintage_column_dates_each_row(save):
    content = "series,date,vintage,value\nA,2024-01,2024-03,1.1\nA,2024-01,2024-02-02,1\n"
    found = [(v.vintage_date, v.whole, cells(v)) for v in read_vintages(save(content))]
    assert found == [
        (date(2024, 2, 2), False, {"A": {"2024-01": 1}}),
        (date(2024, 3, 31), False, {"A": {"2024-01": 1.1}}),
    ]


def test_a_file_is_known_today_unless_the_flag_says_otherwise(save):
    path = save("date,A\n2024-01,1\n")
    assert read_vintages(path)[0].vintage_date == TODAY
    assert read_vintages(path, vintage=date(2024, 2, 2))[0].vintage_date == date(2024, 2, 2)


@pytest.mark.parametrize(
    ("content", "vintage", "cause"),
    [
        ("date,A\n2024-01,1\n", date(2026, 9, 16), "but today is 2026-09-15"),
        ("date,A\n2024-01,1\n", date(2023, 12, 31), "cannot have been known on 2023-12-31"),
        ("date,A\n2026-10,1\n", None, "Remove forecasts"),
        ("date,A_20240202\n2024-01,1\n", date(2024, 3, 1), "Leave out --vintage"),
        ("date,A_20240202,B\n2024-01,1,2\n", None, "column B has no vintage date"),
        ("date,vintage,A\n2024-01,,1\n", None, "line 2: '' is not a date"),
        ("date,vintage,A\n2024-01,2024,1\n", None, "Give its day or its month"),
    ],
)
def test_impossible_vintages_are_refused(refusal, content, vintage, cause):
    assert cause in refusal(content, vintage=vintage)


def test_a_series_without_a_name_takes_the_flag_or_the_name_of_its_file(read, refusal):
    assert list(read("DATE,VALUE\n2024-01,1\n")) == ["data"]
    assert read("2024-01,1\n2024-02,2\n", name="A") == {"A": TWO["A"]}
    assert "has A, B" in refusal("date,A,B\n2024-01,1,2\n", name="C")


def test_a_name_takes_the_letter_case_of_the_index(save):
    [vintage] = read_vintages(save("date,unrate,other\n2024-01,1,2\n"), wanted=["UNRATE"])
    assert vintage.series_ids == ("UNRATE", "other")


def test_sdmx_names_hold_every_dimension_but_no_label(read, refusal):
    plain = "DATAFLOW,LAST UPDATE,freq,geo,TIME_PERIOD,OBS_VALUE\n"
    labelled = (
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,ACTION,FREQ,Frequency,REF_AREA,Area,"
        "TIME_PERIOD,Time period,OBS_VALUE,Observation value,UNIT_MULT\n"
        "DATAFLOW,OECD:DSD@UNE(1.0),Jobs,I,M,Monthly,DE,Germany,2024-01,,3.1,,0\n"
    )
    expected = {"UNE.M.DE": {"2024-01": 3.1}}
    assert read(f"{plain}ESTAT:UNE(1.0),06/06/25 23:00,M,DE: Germany,2024-01,3.1\n") == expected
    assert read(labelled) == expected
    thousands = "DATAFLOW,OECD:DSD@UNE(1.0),Jobs,I,M,Monthly,DE,Germany,2024-02,,3.1,,3\n"
    assert "line 3: UNIT_MULT" in refusal(labelled + thousands)


def test_years_by_months_keeps_blocks_and_changes_apart(read, capsys):
    block = f"Series Id:,LNS1\nYear,{MONTHS}\n2024,1,2(P)\n"
    found = read(f"Original Data Value\n{block}\n1-Month Net Change\n{block}")
    assert found == {"LNS1": TWO["A"], "LNS1_1_MONTH_NET_CHANGE": TWO["A"]}
    assert "not levels" in capsys.readouterr().err


def test_years_by_quarters_but_not_measures_of_money(read):
    assert list(read("Year,Qtr1,Qtr2,Qtr3,Qtr4\n2024,1,2,,\n")["data"]) == ["2024-01", "2024-04"]
    assert list(read("Year,M1,M2,M3\n2024,1,2,3\n")) == ["M1", "M2", "M3"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Year,Nov,Dec,Jan\n2024,1,2,3\n", "do not run in order"),
        ("Year,Jan,Feb,Mra,Apr\n2024,1,2,3,4\n", "'Mra', which is no month"),
        ("Year,Jan,Feb,Mar\n2023,1,2,3\n2O24,1,2,3\n", "line 3 has values, but '2O24'"),
        ("Year,Jan,Feb,Mar\n2O23,1,2,3\n2024,1,2,3\n", "line 2 has values, but '2O23'"),
        ("id,2024-01,2024-02,2024-0x\nA,1,2,3\n", "'2024-0x' is not a date"),
        ("date,A,,date,B\n2024-01,1,,2023-06,2\n", "line 2 has a second date, '2023-06'"),
        ("year,A,year.1,B\n2024,1,2023,2\n", "line 2 has a second date"),
        ("year,A,memo\n" + "".join(f"202{n % 5},{n},a{n}\n" for n in range(6)), "two values"),
        ("series,date,value\nA,2024-01,1\n,2024-02,2\n", "line 3 has no series"),
        ("series,date,value\nTotal,2024-01,1\nTotal,2024-0x,2\n", "line 3 has values"),
    ],
)
def test_a_damaged_layout_is_refused(refusal, content, cause):
    assert cause in refusal(content)
