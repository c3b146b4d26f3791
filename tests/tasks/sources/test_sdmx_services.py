"""The sources `eurostat:`, `ecb:` and `oecd:`, over HTTP."""

import gzip
from datetime import date

import pandas as pd
import pytest

from tasks.errors import TaskError
from tasks.settings import Settings
from tasks.sources import read_series, read_source
from tasks.sources.services import sdmx_client
from tests.tasks.sources.reading import TODAY, cells, read_loads, read_vintages
from tests.tasks.sources.servers import PAGE, EurostatServer, FileServer, fault, sdmx_csv

KEY = "une_rt_m/M.SA.EA21"
SOURCE, NAME = f"eurostat:{KEY}", "UNE_RT_M.M.SA.EA21"
RATES = {"2026-05": 6.3, "2026-06": 6.2, "2026-07": 6.4}
TABLE = sdmx_csv(KEY, RATES)
ECB = "ecb:EXR/M.USD.EUR.SP00.A"
OECD = "oecd:OECD.SDD.TPS,DSD_LFS@DF_IALFS_UNE_M,1.0/USA..._Z.N._T.Y_GE15..M"


@pytest.fixture
def eurostat(monkeypatch, pauses):
    monkeypatch.setattr(sdmx_client, "sleep", pauses.append)
    with EurostatServer({KEY: RATES}) as server:
        monkeypatch.setenv("CLIOTS_EUROSTAT_URL", f"{server.url}/")
        yield server


@pytest.fixture
def site(monkeypatch, pauses):
    with FileServer() as server:
        for publisher in ("EUROSTAT", "ECB", "OECD"):
            monkeypatch.setenv(f"CLIOTS_{publisher}_URL", server.url)
        yield server


def path(source):
    return f"data/{source.partition(':')[2]}"


def failure(source=SOURCE, settings=None):
    with pytest.raises(TaskError) as error:
        read_vintages(source, settings)
    assert "\n" not in str(error.value)
    return str(error.value)


def test_a_reply_is_a_whole_vintage_dated_today(eurostat, capsys):
    [load] = read_loads(SOURCE)
    [vintage] = load.vintages
    assert (load.source, load.origin) == ("eurostat", f"{eurostat.url}/sdmx/2.1/data/{KEY}")
    assert (vintage.vintage_date, vintage.whole, cells(vintage)) == (TODAY, True, {NAME: RATES})
    assert not capsys.readouterr().err


def test_a_compressed_reply_is_read(eurostat):
    eurostat.series[KEY] = 200, gzip.compress(TABLE)
    assert cells(*read_vintages(SOURCE)) == {NAME: RATES}


def test_only_other_numbers_change_the_hash(eurostat):
    def digest(values, today):
        eurostat.series[KEY] = values
        return next(read_source(SOURCE, Settings(), today=today)).sha256

    first = digest(RATES, TODAY)
    assert digest(dict(reversed(RATES.items())), date(2026, 9, 16)) == first
    assert digest(RATES | {"2026-05": 6.4}, TODAY) != first


def test_a_queued_query_is_waited_for(eurostat, pauses):
    eurostat.queue = ["SUBMITTED", *["PROCESSING"] * 5, "AVAILABLE"]
    assert cells(*read_vintages(SOURCE)) == {NAME: RATES}
    assert pauses == [1, 2, 4, 8, 15, 15]


@pytest.mark.parametrize("state", ["EXPIRED", "UNKNOWN_REQUEST", "ERROR"])
def test_a_query_that_the_queue_drops_is_named(eurostat, state):
    eurostat.queue = ["PROCESSING", state]
    assert f"dropped {SOURCE} ({state})" in failure()


def test_the_wait_in_the_queue_has_a_limit(eurostat, pauses, monkeypatch):
    monkeypatch.setattr(sdmx_client, "monotonic", lambda: sum(pauses))
    eurostat.queue = ["PROCESSING"] * 1000
    assert "still in Eurostat's queue after 300 s" in failure()
    assert sum(pauses) == 300


@pytest.mark.parametrize(
    ("status", "body", "cause"),
    [
        (400, fault("Not allowed: GEO=EA21."), "no data (Not allowed: GEO=EA21). Most likely"),
        (200, fault("Not allowed: GEO=EA21."), "no data (Not allowed: GEO=EA21). Most likely"),
        (413, fault("EXTRACTION_TOO_BIG"), "too large"),
        (200, sdmx_csv(KEY, {}), "no data. Most likely the area has a new code"),
        (200, sdmx_csv(KEY, {"2026-01": "", "2026-02": "NaN"}), "no data. Most likely"),
        (200, PAGE, "a web page or a cut reply"),
        (200, TABLE[: TABLE.rindex(b".4")], "a web page or a cut reply"),
        (403, PAGE, "403 Forbidden"),
        (503, PAGE, "503 Service Unavailable, 4 times"),
    ],
)
def test_a_reply_without_good_data_is_explained(eurostat, status, body, cause):
    eurostat.series[KEY] = status, body
    assert cause in failure()


@pytest.mark.parametrize(
    ("key", "last", "warning"),
    [
        ("a/M.EA20", "2026-05", ""),
        ("a/M.EA20", "2026-04", "A.M.EA20 ends in 2026-04. Most likely the area has a new code"),
        ("a/M.I15.DE", "2023-12", "Most likely the index has a new base year in place of I15"),
        ("a/M.DE", "2023-12", "the series was replaced or ended"),
        ("a/Q.DE", "2026-Q1", ""),
        ("a/Q.DE", "2025-Q3", "seems frozen"),
        ("a/A.DE", "2024", ""),
    ],
)
def test_a_frozen_key_is_loaded_and_named_with_its_cause(eurostat, capsys, key, last, warning):
    eurostat.series[key] = {last: 1.5}
    assert len(read_vintages(f"eurostat:{key}")) == 1
    said = capsys.readouterr().err
    assert warning in said if warning else not said


@pytest.mark.parametrize(
    "source", ["eurostat:", "ecb:EXR", "oecd:../KEY", "ecb:EXR/M.USD?lastNObservations=1"]
)
def test_a_source_of_another_form_sends_nothing(site, source):
    assert "Write it like" in failure(source)
    assert not site.requests


def test_the_ecbs_reply_is_named_by_its_key(site):
    site.files[path(ECB)] = (
        b"KEY,FREQ,CURRENCY,TIME_PERIOD,OBS_VALUE,TITLE\r\n"
        b'EXR.M.USD.EUR.SP00.A,M,USD,2026-07,1.17,"US dollar, average"\r\n'
    )
    [load] = read_loads(ECB)
    assert load.source == "ecb"
    assert cells(*load.vintages) == {"EXR.M.USD.EUR.SP00.A": {"2026-07": 1.17}}
    assert site.requests == [(f"/{path(ECB)}", {"format": "csvdata"})]


@pytest.mark.parametrize("reply", [404, b"", b"\r\n"])
def test_the_ecbs_ways_to_say_no_match(site, reply):
    site.files[path(ECB)] = reply
    assert failure(ECB).startswith(f"{ECB} has no data")


def test_the_oecds_hourly_limit_is_not_pressed(site, pauses):
    site.files[path(OECD)] = TABLE
    site.faults = [429, (429, {"Retry-After": 3000}), (429, {"Retry-After": 5})]
    assert "60 downloads an hour" in failure(OECD)
    assert "60 downloads an hour" in failure(OECD)
    assert (len(site.requests), pauses) == (2, [])
    assert cells(*read_vintages(OECD)) == {NAME: RATES}
    assert pauses == [5]


def test_a_recorded_reply_of_the_oecd_equals_pandas_reading(site, reference_data):
    file = reference_data / "formats/oecd_sdmx_USA_unemployment.csv"
    site.files[path(OECD)] = file.read_bytes()
    expected = pd.read_csv(file, index_col="TIME_PERIOD")["OBS_VALUE"].sort_index()
    assert read_series(OECD, Settings()).tolist() == expected.tolist()
    assert site.requests[0][1] == {"format": "csvfile"}


def test_a_table_of_revisions_keeps_its_dates(site):
    site.files["data/OECD,REVISIONS,4.0/AA.M."] = (
        b"DATAFLOW,REF_AREA,FREQ,EDITION,TIME_PERIOD,OBS_VALUE\n"
        b"OECD:REVISIONS(4.0),AA,M,202608,2026-06,102\n"
        b"OECD:REVISIONS(4.0),AA,M,202607,2026-05,101\n"
    )
    vintages = read_vintages("oecd:OECD,REVISIONS,4.0/AA.M.")
    assert [(str(v.vintage_date), v.whole, v.series_ids) for v in vintages] == [
        (day, True, ("REVISIONS.AA.M",)) for day in ("2026-07-31", "2026-08-31")
    ]


def test_eurostats_recorded_queue_and_faults(site, reference_data):
    def recorded(name):
        return (reference_data / "formats" / f"estat_{name}").read_bytes()

    ticket = "91430d7b-0fdc-4dac-9d06-3b7126518120"
    site.files = {
        "sdmx/2.1/data/nama_10_gdp/A...DE": recorded("async_queued.xml"),
        f"1.0/async/status/{ticket}": recorded("async_status_available.xml"),
        f"1.0/async/data/{ticket}": recorded("sdmx21_nama_10_gdp.csv"),
        "sdmx/2.1/data/a/XX": recorded("fault_invalid_value.xml"),
        "sdmx/2.1/data/nope/M": recorded("fault_not_found.xml"),
    }
    gdp = cells(*read_vintages("eurostat:nama_10_gdp/A...DE"))["NAMA_10_GDP.A.CP_MEUR.B1GQ.DE"]
    assert gdp == {"2024-01": 4386940, "2025-01": 4529710}
    assert "not allowed: GEO=XX" in failure("eurostat:a/XX")
    assert "not available for dissemination" in failure("eurostat:nope/M")
