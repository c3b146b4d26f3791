import json
import traceback
from datetime import date, timedelta

import pytest

from tasks.errors import TaskError
from tasks.settings import Settings
from tasks.sources import read_source
from tests.tasks.sources.reading import TODAY, cells, read_loads, read_vintages
from tests.tasks.sources.servers import FOREVER, KEY, FredServer, releases

UNRATE = {
    "2024-02-02": {"2023-12-01": 3.7, "2024-01-01": 3.7},
    "2024-03-08": {"2023-12-01": 3.8, "2024-01-01": 3.7, "2024-02-01": "."},
    "2024-04-05": {"2024-01-01": 3.7, "2024-02-01": 3.9},
}
KNOWN = {
    "2024-02-02": {"2023-12": 3.7, "2024-01": 3.7},
    "2024-03-08": {"2023-12": 3.8, "2024-01": 3.7},
    "2024-04-05": {"2024-01": 3.7, "2024-02": 3.9},
    str(TODAY): {"2024-01": 3.7, "2024-02": 3.9},
}


@pytest.fixture
def fred(monkeypatch, pauses):
    with FredServer({"UNRATE": releases(UNRATE)}) as server:
        monkeypatch.setenv("CLIOTS_FRED_URL", server.url)
        monkeypatch.setenv("FRED_API_KEY", KEY)
        yield server


def history(series_id="UNRATE"):
    vintages = read_vintages(f"fred:{series_id}")
    assert all(vintage.whole for vintage in vintages)
    return {str(vintage.vintage_date): cells(vintage)[series_id] for vintage in vintages}


def failure(source="fred:UNRATE", settings=None):
    with pytest.raises(TaskError) as error:
        read_vintages(source, settings)
    assert KEY not in "".join(traceback.format_exception(error.value))
    assert "\n" not in str(error.value)
    return str(error.value)


@pytest.mark.parametrize(("page_size", "pages"), [(100_000, 1), (2, 3)])
def test_each_release_is_a_whole_vintage_at_its_true_date(fred, page_size, pages):
    fred.page_size = page_size
    assert history() == KNOWN
    assert len(fred.requests) == pages


@pytest.mark.parametrize("without_vintages", [set(), {"UNRATE"}])
def test_only_news_changes_the_hash(fred, without_vintages):
    def digest(today):
        [load] = read_source("fred:UNRATE", Settings(), today=today)
        return load.sha256

    fred.without_vintages = without_vintages
    first = digest(TODAY)
    fred.page_size = 2
    assert digest(TODAY + timedelta(1)) == first
    fred.series["UNRATE"] = releases(UNRATE | {"2024-05-03": {"2024-02-01": 3.9}})
    assert digest(TODAY) != first


def test_a_recorded_reply_replays_to_freds_own_answers(fred, reference_data):
    def recorded(name):
        return json.loads((reference_data / f"formats/fred_api_GDP_{name}.json").read_text())

    rows = recorded("all_vintages")["observations"]
    fred.series["GDP"] = [tuple(row.values()) for row in rows]
    found = history("GDP")
    for day, values in found.items():
        held = [row for row in rows if row["realtime_start"] <= day <= row["realtime_end"]]
        assert values == {r["date"][:7]: float(r["value"]) for r in held if r["value"] != "."}
    assert set(recorded("vintagedates")["vintage_dates"]) <= set(found)
    current = recorded("observations")
    assert found[current["realtime_start"]] == {
        row["date"][:7]: float(row["value"])
        for row in current["observations"]
        if row["value"] != "."
    }
    assert read_vintages("fred:GDP")[-1].frequency == "quarterly"


def test_more_than_2000_vintages_come_in_windows_and_only_whole_months_count(fred):
    days = [date(2018, 1, 1) + timedelta(n) for n in range(2050)]
    fred.series["DAILY"] = [(str(d + timedelta(1)), FOREVER, str(d), str(d.day)) for d in days]
    found = history("DAILY")
    assert len(found) == len(days) + 1
    assert (found["2018-01-31"], found["2018-02-01"]) == ({}, {"2018-01": 16})
    assert list(found[str(TODAY)].items())[-2:] == [("2023-06", 15.5), ("2023-07", 16)]
    assert len(found[str(TODAY)]) == 67


def test_a_series_without_vintages_is_known_today(fred, capsys):
    fred.without_vintages.add("UNRATE")
    assert history() == {str(TODAY): KNOWN[str(TODAY)]}
    assert "no past vintages" in capsys.readouterr().err


def test_fred_md_columns_come_from_the_snapshot_only_after_fred_has_answered(fred, capsys):
    wanted = ["HWI", "UNRATE", "CLAIMSx", "my own"]
    live, bundled = read_loads("fred", wanted=wanted)
    assert (live.source, bundled.source) == ("fred", "bundled")
    assert list(cells(*bundled.vintages)) == ["HWI", "CLAIMSx"]
    assert "my own is not a FRED series" in capsys.readouterr().err
    fred.faults = [500] * 4
    with pytest.raises(TaskError, match="500"):
        next(read_loads("fred", wanted=wanted))


@pytest.mark.parametrize("fault", [429, 500, 423, "cut"])
def test_a_fault_is_outlasted_or_reported(fred, capsys, fault):
    fred.faults = [fault] * 3
    assert history() == KNOWN
    fred.faults = [fault] * 4
    assert f"{fault}" in failure()
    assert KEY not in capsys.readouterr().err


def test_a_hang_times_out(fred):
    fred.faults = ["hang"] * 4
    assert "did not answer within 0.1 s" in failure(settings=Settings(http_timeout_seconds=0.1))


def test_a_web_page_is_not_data(fred):
    fred.faults = ["html"]
    assert "sent a web page" in failure()


def test_a_reply_with_fewer_rows_than_it_announces_fails(fred):
    fred.rows_lost = 1
    assert "announced 5 rows but sent 4" in failure()


@pytest.mark.parametrize(
    "row",
    [
        ("2024-05-03", FOREVER, "2024-03-01", "n/a"),
        ("2024-05-03", FOREVER, "March", "1"),
        ("2024-05-03", FOREVER, "2024-02-01", "4"),
    ],
)
def test_a_senseless_row_fails(fred, row):
    fred.series["UNRATE"].append(row)
    assert "makes no sense" in failure()


def test_a_400_is_never_tried_again_and_an_echoed_key_is_hidden(fred, monkeypatch):
    assert "FRED refused NOPE: Bad Request. The series does not exist." in failure("fred:NOPE")
    monkeypatch.setenv("FRED_API_KEY", "f" * 32)
    assert "not registered: (key). Check FRED_API_KEY" in failure()
    assert len(fred.requests) == 2


def test_bad_ids_and_keys_are_refused_before_any_request(fred, monkeypatch):
    for source in ("fred:UN RATE", "fred:A&b=c", "fred:HWI"):
        assert "is not a FRED series" in failure(source)
    assert "no FRED series to fetch" in failure("fred")
    monkeypatch.setenv("FRED_API_KEY", f"{KEY} x")
    assert "not 32 lower-case" in failure()
    monkeypatch.delenv("FRED_API_KEY")
    assert "FRED_API_KEY is not set" in failure()
    assert not fred.requests
