"""One series in three vintages, of which the last is short and on a new base, in every layout."""

from datetime import date

import pytest

from tests.tasks.sources.reading import TODAY, cells, read_vintages

HISTORIES = [
    {"2023-07": 100, "2023-08": 101},
    {"2023-07": 100, "2023-08": 102, "2023-09": 103},
    {"2023-09": 51, "2023-10": 52},
]
PERIODS = ["2023-07", "2023-08", "2023-09", "2023-10"]
DAYS = ["2023-11-15", "2023-12-14", "2024-01-16"]
MONTH_ENDS = ["2023-11-30", "2023-12-31", "2024-01-31"]
BODY = "".join(f"{p},{','.join(str(h.get(p, '#N/A')) for h in HISTORIES)}\n" for p in PERIODS)


def histories(path, **options):
    vintages = read_vintages(path, **options)
    assert all(vintage.whole for vintage in vintages)
    return [(str(vintage.vintage_date), cells(vintage)) for vintage in vintages]


def expected(name, days):
    return [(day, {name: history}) for day, history in zip(days, HISTORIES, strict=True)]


def across(header, labels, delimiter=","):
    rows = [[header, *PERIODS]]
    rows += [
        [k, *(str(h.get(p, ":")) for p in PERIODS)] for k, h in zip(labels, HISTORIES, strict=True)
    ]
    return "\n".join(map(delimiter.join, rows))


def long(header, labels):
    rows = (f"{k},{p},{v}" for k, h in zip(labels, HISTORIES, strict=True) for p, v in h.items())
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    ("heading", "name", "days"),
    [
        ("DATE,IP23M11,IP23M12,IP24M1", "IP", MONTH_ENDS),
        ("DATE,M123Q4,M124Q1,M124Q2", "M1", ["2023-11-30", "2024-02-29", "2024-05-31"]),
        ("DATE,IP2023m11,IP2023m12,IP2024m1", "IP", MONTH_ENDS),
        ("DATE,IP_20231115,IP_20231214,IP_20240116", "IP", DAYS),
        ("DATE,IP_2023_11,IP_2023_12,IP_2024_01", "IP", MONTH_ENDS),
        ("DATE,IP (2023-11-15),IP (2023-12-14),IP (2024-01-16)", "IP", DAYS),
        ("DATE,Nov-23 [2015 prices],Dec-23,Jan-24 [2021 prices]", "data", MONTH_ENDS),
        ("DATE,202311,202312,202401", "data", MONTH_ENDS),
        ("DATE,15.11.2023,14.12.2023,16.01.2024", "data", DAYS),
        (f",{','.join(DAYS)}", "data", DAYS),
        (f"Vintage,{','.join(DAYS)}", "data", DAYS),
        (f"Title\n,{','.join(DAYS)}\ntime,2023m11,2023m12,2024m1", "data", DAYS),
        (f"DATE,IP23M11,IP23M12,IP24M1\nReleased,{','.join(DAYS)}", "IP", DAYS),
        (f"Release date,{','.join(DAYS)}\nDate,IP,IP,IP", "IP", DAYS),
        (f"Date,IP,,\n,{','.join(DAYS)}", "IP", DAYS),
        (
            "Last value,2023-08-01,2023-09-01,2023-10-01\nDATE,IP23M11,IP23M12,IP24M1",
            "IP",
            MONTH_ENDS,
        ),
        (",45245,45274,45307\ntime,2023m11,2023m12,2024m1", "data", DAYS),
        ("Published,Nov-23 1st,Dec-23 final,Jan-24 M2", "data", MONTH_ENDS),
        (f",{','.join(DAYS)}\nBase,2015=100,2015=100,2021=100", "data", DAYS),
        (f",{','.join(DAYS)}\nDate,IP,IP,IP\nBase,2015=100,2015=100,2021=100", "IP", DAYS),
        (",2023,,2024\n,Nov,Dec,Jan", "data", MONTH_ENDS),
    ],
)
def test_a_column_for_each_vintage(save, heading, name, days):
    assert histories(save(f"{heading}\n{BODY}")) == expected(name, days)


KEYS = [f"M,{day},{unit},EA" for day, unit in zip(DAYS, ["I15", "I15", "I21"], strict=True)]
SDMX = "DATAFLOW,freq,{},TIME_PERIOD,OBS_VALUE"


@pytest.mark.parametrize(
    ("content", "name", "days"),
    [
        (across("freq,revdate,unit,geo\\TIME_PERIOD", KEYS, "\t"), "M.I21.EA", DAYS),
        (across("vintage", DAYS), "data", DAYS),
        (across("", DAYS), "data", DAYS),
        (
            long(SDMX.format("revdate,unit,geo"), [f"E:IP(1.0),{k}" for k in KEYS]),
            "IP.M.I21.EA",
            DAYS,
        ),
        (
            long(SDMX.format("EDITION"), [f"O:IP,M,{e}" for e in (202311, 202312, 202401)]),
            "IP.M",
            MONTH_ENDS,
        ),
        (long("geo,revdate,time,values", [f"EA,{day}" for day in DAYS]), "EA", DAYS),
    ],
)
def test_a_label_for_each_vintage(save, content, name, days):
    assert histories(save(content)) == expected(name, days)


def test_bases_that_were_published_side_by_side_stay_apart(save):
    keys = [f"{DAYS[0]},I15", f"{DAYS[1]},I15", f"{DAYS[1]},I21"]
    found = histories(save(across("revdate,unit\\time", keys, "\t")))
    assert found[1] == (DAYS[1], {"I15": HISTORIES[1], "I21": HISTORIES[2]})


def test_years_may_have_vintages(save):
    found = histories(save(",2023-03-01,2024-03-01\n2021,1,2\n2022,3,4\n2023,,5\n"))
    assert found[0] == ("2023-03-01", {"data": {"2021-01": 1, "2022-01": 3}})


def test_a_vintage_of_the_running_quarter_is_known_no_later_than_today(save):
    path = save("DATE,X26M8,X26M9\n2026:07,1,2\n")
    assert [v.vintage_date for v in read_vintages(path)] == [date(2026, 8, 31), TODAY]


def test_a_whole_weekly_vintage_owes_nothing_to_the_one_before(save):
    weeks = ["2024-01-06,1,.", "2024-01-13,1,1", "2024-01-20,1,2", "2024-01-27,1,2"]
    found = histories(save("\n".join(["date,X_20240201,X_20240208", *weeks])))
    assert [values for _, values in found] == [{"X": {"2024-01": 1}}, {"X": {}}]


def test_columns_of_changes_only_withdraw_nothing(save, capsys):
    content = "date,X_20240105,X_20240202,X_20240308\n2023-11,1,,\n2023-12,2,3,\n2024-01,,4,5\n"
    assert not any(vintage.whole for vintage in read_vintages(save(content)))
    assert "new and revised values" in capsys.readouterr().err


@pytest.mark.parametrize(
    "names",
    [
        "US10M3,DE10M3",
        "EUR12M3,EUR12M6",
        "P 2015-01,P 2020-01",
        "01.1.1,01.1.2",
        "Age 15-24,Age 25-54",
    ],
)
def test_names_that_end_in_numbers_stay_names(read, capsys, names):
    assert list(read(f"date,{names}\n2024-01,1,2\n2024-02,3,4\n")) == names.split(",")
    assert not capsys.readouterr().err


@pytest.mark.parametrize(
    "names", ["EMPLOY24M3", "RUC24Q2", "IPM24M3,EMPLOY24M3", "GDP (2024-03-28)"]
)
def test_a_lone_vintage_keeps_its_name_and_draws_a_warning(read, capsys, names):
    values = ",1" * len(names.split(","))
    assert list(read(f"DATE,{names}\n2024-01{values}\n2024-02{values}\n")) == names.split(",")
    assert "may be the vintage of" in capsys.readouterr().err


@pytest.mark.parametrize(
    "content",
    [
        f"date,v1,v2,v3\n{BODY}",
        across("run", ["no. 1", "no. 2", "no. 3"]),
        long(SDMX.format("EDITION"), [f"O:IP,M,{e}" for e in ("A", "B", "C")]),
    ],
)
def test_vintages_without_dates_draw_a_warning(read, capsys, content):
    assert len(read(content)) == 3
    assert "vintages" in capsys.readouterr().err


def test_a_vintage_whose_day_of_release_is_missing_is_refused(refusal):
    heading = f",{DAYS[0]},,{DAYS[2]}\ntime,2023m11,2023m12,2024m1"
    assert "'' is not a date" in refusal(f"{heading}\n{BODY}")


def test_a_log_of_changes_is_replayed(save):
    first, second, third = (f"{day}T15:30:00.000+01:00" for day in DAYS)
    morning = f"{DAYS[1]}T09:00:00.000+01:00"
    log = [
        f"2023-08,102,Replace,{second},",
        f"2023-08,999,Replace,{morning},{second}",
        f"2023-08,101,Replace,{first},{morning}",
        f"2023-07,100,Replace,{first},{third}",
        f"2023-08,,Delete,,{third}",
        f"2023-09,51,Replace,{third},",
        f"2023-09,103,Replace,{second},{third}",
        f"2023-10,52,Replace,{third},",
    ]
    header = "KEY,TIME_PERIOD,OBS_VALUE,ACTION,VALID_FROM,VALID_TO"
    path = save("\nRTD.M.IP,".join([header, *log]))
    assert histories(path) == expected("RTD.M.IP", DAYS)
