import csv
import dataclasses
import logging
import re
import subprocess
import sys
from datetime import date

import numpy as np
import pandas as pd
import pytest

from flows.cli.read_options import FLAGS
from tasks.sources import ReadOptions
from tasks.sources.files import loads as file_loads
from tests.tasks.sources.servers import (
    FOREVER,
    KEY,
    FileServer,
    FredServer,
    fred_like_the_snapshot,
    fred_md_file,
)
from warehouse.reader import open_reader
from warehouse.snapshots import read_snapshots, series_frequencies

EVERYTHING = "FROM observations ORDER BY ALL"


@pytest.fixture
def fred(monkeypatch):
    with FredServer(fred_like_the_snapshot()) as server:
        monkeypatch.setenv("CLIOTS_FRED_URL", server.url)
        monkeypatch.setenv("FRED_API_KEY", KEY)
        yield server


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    for month in (2, 3, 4):
        content = fred_md_file("2024-01", [(month, 100)] * (month - 1))
        (tmp_path / f"in/2024-{month:02}.csv").write_bytes(content)
    return tmp_path / "in"


def test_the_first_load_from_fred_tells_of_its_terms(cliots, fred):
    assert "FRED's terms" not in cliots.ok("ingest", "bundled").err
    assert cliots.ok("ingest", "fred:UNRATE,USCONS").err.count("bar storing its data") == 1
    assert "FRED's terms" not in cliots.ok("ingest", "fred:IPMANSICS").err


@pytest.mark.parametrize(
    ("key", "source"),
    [("fred", "fred:UNRATE"), ("fred_md", "fred-md"), ("eurostat", "eurostat:a/b")],
)
def test_a_query_string_in_a_services_address_is_named(cliots, fred, monkeypatch, key, source):
    with FileServer() as site:
        monkeypatch.setenv(f"CLIOTS_{key.upper()}_URL", f"{site.url}/api?token=hunter2")
        (error,) = cliots("ingest", source).err.splitlines()
    assert f"{key}_url has a query string" in error and "hunter2" not in error


def read_plainly(paths):
    """Yield each file's names and values, by Python's float() and not the product's parser."""
    rows = {}
    for path in paths:
        header, _, *lines = path.read_text().splitlines()
        assert re.match(r"0?1/0?1/1959,", lines[0])
        for line in set(lines) - set(rows):
            rows[line] = np.array([float(cell.strip() or "nan") for cell in line.split(",")[1:]])
        rows = {line: rows[line] for line in lines}
        yield header.split(",")[1:], np.array([rows[line] for line in lines])


def test_each_of_the_320_vintages_comes_back_cell_for_cell(archive_home, vintage_folder):
    files = {"-".join(re.findall(r"\d+", path.name)): path for path in vintage_folder.iterdir()}
    months = sorted(files)
    assert len(months) == 320
    days = [pd.Period(month).end_time.date() for month in months]
    plain = read_plainly(files[month] for month in months)
    with open_reader(archive_home) as warehouse:
        snapshots = read_snapshots(warehouse, list(series_frequencies(warehouse)), days)
        for n, (snapshot, (names, expected)) in enumerate(zip(snapshots, plain, strict=True)):
            # A series that a file lacks is not withdrawn, so only the file's own are compared.
            assert str(snapshot.periods[0]) == "1959-01"
            known = pd.DataFrame(snapshot.levels).reindex(columns=names)
            assert np.array_equal(known, expected, equal_nan=True), months[n]
            if n % 29 == 0:  # The analysts' macro takes too long to ask about every vintage.
                rows = warehouse.frame("FROM observations_as_of(?)", days[n])
                known = rows.pivot(index="period", columns="series_id", values="value")
                assert np.array_equal(known[names], expected, equal_nan=True), months[n]


def test_every_download_is_stored_with_its_provenance(cliots, reference_data):
    downloads = (reference_data / "formats").iterdir()
    paths = sorted(path for path in downloads if path.suffix not in (".json", ".xml"))
    # It has a quarterly UNRATE, which cannot share a name with the monthly one.
    [quarterly] = [path for path in paths if "annual" in path.name]
    paths.remove(quarterly)
    cliots.ok("ingest", *paths)
    stored = cliots.query("SELECT origin, added + revised AS rows FROM loads ORDER BY load_id")
    origins = [re.sub(r"(?<=\.zip)/.*", "", row["origin"]) for row in stored]
    assert origins == list(map(str, paths))
    # One of Eurostat's replies is there in two versions of SDMX.
    assert all(row["rows"] for row in stored if "sdmx3" not in row["origin"])
    assert not cliots.query("FROM series WHERE series_id = 'PAYEMS'")
    assert "UNRATE is quarterly" in cliots("ingest", quarterly).err


def test_the_flags_reach_the_reader(cliots, tmp_path):
    assert list(FLAGS) == [field.name for field in dataclasses.fields(ReadOptions)]
    path = tmp_path / "typed.csv"
    path.write_text("Datum;Wert\n01/02/2024;1.234\n")
    refused = cliots("ingest", path)
    assert (refused.code, refused.err.count("\n"), "--date-order" in refused.err) == (1, 1, True)
    assert cliots("ingest", path, "--decimal", "dot").code == 2
    flags = ["--date-order", "dmy", "--decimal", "comma", "--name", "X", "--vintage", "2024-03-05"]
    assert "1 values added" in cliots.ok("ingest", path, *flags).out
    assert cliots.query(EVERYTHING) == [
        {"series_id": "X", "period": "2024-02-01", "vintage_date": "2024-03-05", "value": 1234}
    ]


def test_a_name_is_only_ever_data(cliots, tmp_path):
    names = ["'); DROP TABLE store.changes; --", "=1+1"]
    with (tmp_path / "odd.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["date", *names], ["2024-01", 1, 2]])
    cliots.ok("ingest", tmp_path / "odd.csv")
    assert [row["series_id"] for row in cliots.query(EVERYTHING)] == names


def test_a_failed_or_interrupted_load_leaves_the_warehouse_as_it_was(cliots, folder, monkeypatch):
    def state():
        return cliots.query(EVERYTHING), cliots.query("FROM loads")

    def interrupt(document, *arguments):
        if document.name == "2024-04.csv":
            raise KeyboardInterrupt
        return read_load(document, *arguments)

    cliots.ok("ingest", folder / "2024-02.csv")
    before, read_load = state(), file_loads.read_load
    assert cliots("ingest", folder, folder / "absent.csv").code == 1
    assert state() == before
    monkeypatch.setattr(file_loads, "read_load", interrupt)
    assert cliots("ingest", folder).code != 0
    assert state() == before
    # Publishing again would reveal anything left in the writer's own file.
    cliots.ok("ingest", folder / "2024-02.csv")
    assert cliots.query(EVERYTHING) == before[0]


def test_a_killed_load_leaves_the_warehouse_as_it_was(cliots, folder, fred):
    cliots.ok("ingest", folder)
    before = cliots.query(EVERYTHING)
    fred.faults = ["hang"]
    command = [
        sys.executable,
        "-m",
        "flows.cli",
        "--home",
        cliots.home,
        "ingest",
        "bundled",
        "fred",
    ]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert any("FRED" in line for line in process.stderr)
        process.kill()
    assert "0 values added" in cliots.ok("ingest", folder).out
    assert cliots.query(EVERYTHING) == before


def test_later_loads_from_fred_add_only_what_changed(cliots, fred):
    cliots.ok("ingest", "fred:UNRATE")
    assert "0 values added, 0 revised, 0 withdrawn" in cliots.ok("ingest", "fred:UNRATE").out
    fred.series["UNRATE"].append((str(date.today()), FOREVER, "2026-08-01", "4.4"))
    assert "1 values added, 0 revised, 0 withdrawn" in cliots.ok("ingest", "fred:UNRATE").out


@pytest.mark.parametrize("index", ["seri", "seri-2002"])
def test_having_tried_the_snapshot_changes_no_reading_from_fred(cliots, fred, tmp_path, index):
    # FRED's values differ from the snapshot's, and were published before it.
    for name, rows in fred.series.items():
        fred.series[name] = [
            (*row[:3], str(float(row[3]) + n % 3 / 50)) for n, row in enumerate(rows)
        ]
    cliots.ok("ingest", "bundled")
    readings = []
    for user in (cliots, dataclasses.replace(cliots, home=tmp_path / "fresh")):
        user.run("--source", "fred", "--index", index)
        readings.append(user.query("SELECT period, value FROM seri ORDER BY period"))
    assert readings[0][-1]["period"] == "2026-07-01"
    assert readings[0] == readings[1]


def test_us_asks_fred_for_its_rates_and_does_without_them(cliots, fred):
    fred.series["GS10"] = fred.series["UNRATE"]
    said = cliots.run("--source", "fred", "--index", "us")
    assert "TB3MS was not fetched" in said.err and "(absent, left out)" in said.out
    assert cliots.query("SELECT * FROM series WHERE series_id = 'GS10'")


def test_the_key_is_in_no_output_log_or_file(cliots, fred, caplog):
    caplog.set_level(logging.DEBUG)
    results = [cliots.ok("ingest", "fred"), cliots("ingest", "fred:NOPE")]
    fred.faults = ["html"]
    results.append(cliots("run", "--no-prefect", "--source", "fred"))
    assert [result.code for result in results] == [0, 1, 1]
    assert all(query["api_key"] == KEY for _, query in fred.requests)
    tables = cliots.query("SELECT schema_name, table_name FROM duckdb_tables()")
    stored = [cliots.query("FROM {schema_name}.{table_name}".format(**table)) for table in tables]
    assert "UNRATE" in str(stored)
    assert KEY not in f"{results}{stored}{caplog.text}"
    assert not any(KEY.encode() in p.read_bytes() for p in cliots.home.rglob("*") if p.is_file())


@pytest.mark.xdist_group("prefect")
def test_the_key_does_not_reach_prefect(prefect_server, fred, tmp_path):
    fred.faults = [None, "html"]
    # The second setting copies the HTTP client's log, with its URLs, to Prefect's database.
    verbose = {"PREFECT_LOGGING_LEVEL": "DEBUG", "PREFECT_LOGGING_EXTRA_LOGGERS": "httpx"}
    command = [sys.executable, "-m", "flows.cli", "--home", tmp_path, "run", "--source", "fred"]
    result = subprocess.run(command, env=prefect_server.env | verbose, capture_output=True)
    assert (result.returncode, len(fred.requests)) == (1, 2)
    stored = b"".join(path.read_bytes() for path in prefect_server.folder.glob("prefect.db*"))
    assert b"sent a web page" in stored
    assert KEY.encode() not in stored + result.stdout + result.stderr
