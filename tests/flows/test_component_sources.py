"""Runs of an index whose components name their own sources, and the commands on SDMX sources."""

import json
from datetime import date

import pandas as pd
import pytest

from benchmarks.toy_economy import write_index, write_vintage
from tasks.index.catalogue import SHIPPED
from tests.tasks.sources.servers import EurostatServer

KEYS = ("output/M.I21.AA", "jobs/M.EA20")
BOTH = tuple(f"eurostat:{key}" for key in KEYS)
COUNTS = (
    "SELECT (SELECT count(*) FROM loads) AS loads, count(*) AS observations, "
    "(SELECT count(*) FROM nowcasts) AS nowcasts FROM observations"
)


def economy(folder, months="+" * 12):
    """The toy economy as the two keys' series."""
    table = pd.read_csv(write_vintage(folder, months, {"S1": months}), skiprows=[1], index_col=0)
    table.index = pd.to_datetime(table.index).strftime("%Y-%m")
    return {key: table[name].dropna().to_dict() for key, name in zip(KEYS, table, strict=True)}


def define(cliots, *sources):
    """Make the toy index the default, with a component S0, S1... for each source or None."""
    write_index(cliots.home, names=tuple(f"Part {n}" for n in range(len(sources))))
    path = cliots.home / "indexes/toy.toml"
    text = path.read_text()
    for number, source in enumerate(sources):
        line = f'series = "S{number}"\n'
        text = text.replace(line, f"{line}source = {json.dumps(str(source))}\n" if source else line)
    path.write_text(text)
    return path


def held(cliots):
    return [row["series_id"] for row in cliots.query("SELECT series_id FROM series ORDER BY 1")]


@pytest.fixture
def eurostat(monkeypatch, tmp_path):
    with EurostatServer(economy(tmp_path)) as server:
        monkeypatch.setenv("CLIOTS_EUROSTAT_URL", server.url)
        yield server


@pytest.fixture
def fetch_on(monkeypatch):
    """Let the sources take another day for today: fetch_on("2008-01-31")."""

    def fetch_on(day):
        monkeypatch.setattr("warehouse.clock.today", lambda: date.fromisoformat(day))

    return fetch_on


@pytest.mark.parametrize("source", [None, "fred-md", "fred", "bundled"])
def test_a_run_fetches_each_component_and_no_us_data(cliots, eurostat, source):
    define(cliots, *BOTH)
    result = cliots.run(*(["--source", source] if source else []))
    assert held(cliots) == ["S0", "S1"]
    assert "Eurostat, vintage" in result.out
    assert "output/M.I21.AA seems frozen" in result.err


def test_an_unchanged_reply_adds_nothing_and_an_old_one_that_returns_counts(
    cliots, eurostat, fetch_on
):
    define(cliots, *BOTH)
    first = eurostat.series[KEYS[0]]
    fetch_on("2008-01-10")
    cliots.run()
    before = cliots.query(COUNTS)
    fetch_on("2008-01-11")
    assert "Nothing has changed" in cliots.run().err
    assert cliots.query(COUNTS) == before
    shorter = {month: value for month, value in first.items() if month != "2007-12"}
    for day, values in [("2008-01-12", shorter), ("2008-01-13", first)]:
        eurostat.series[KEYS[0]] = values
        fetch_on(day)
        cliots.run()
    sql = "SELECT value FROM observations WHERE series_id = 'S0' AND period = '2007-12-01'"
    changes = [row["value"] for row in cliots.query(f"{sql} ORDER BY vintage_date")]
    assert changes == [first["2007-12"], None, first["2007-12"]]


def test_one_reply_may_be_stored_under_several_names(cliots, eurostat):
    cliots.ok("ingest", BOTH[0])
    define(cliots, BOTH[0], BOTH[0])
    cliots.run()
    assert held(cliots) == ["OUTPUT.M.I21.AA", "S0", "S1"]
    assert len(eurostat.requests) == 2


def test_a_dead_key_is_carried_and_then_leaves_the_index(cliots, eurostat, tmp_path):
    define(cliots, *BOTH)
    cliots.run()
    for months, status in [(13, "late"), (17, "stale")]:
        eurostat.series = economy(tmp_path, "+" * months) | {KEYS[1]: {}}
        said = cliots.run().err
        assert f"Warning: S1 was not fetched. {BOTH[1]} has no data. Most likely the area" in said
        components = cliots("status", "--json").json()["components"]
        assert {c["series_id"]: c["status"] for c in components}["S1"] == status


def test_a_partial_outage_alerts_once_a_spell_and_marks_the_reading(cliots, eurostat, webhook):
    define(cliots, *BOTH)
    whole = dict(eurostat.series)
    partial = whole | {KEYS[1]: {}}
    # The failure of every source, and its end, must not pass for the end of the partial outage.
    for series, told in [
        (whole, 0),
        (partial, 1),
        (partial, 1),
        (whole, 1),
        (partial, 2),
        ({}, 2),
        (partial, 3),
    ]:
        eurostat.series = dict(series)
        cliots("run", "--no-prefect")
        alerts = [m for m in webhook.received if m["title"] == "toy cannot fetch S1"]
        assert len(alerts) == told
        warnings = " ".join(cliots("status", "--json").json()["warnings"])
        assert ("may lack the newest months of S1" in warnings) == (series != whole)
    assert f"{BOTH[1]} has no data" in alerts[0]["message"]
    assert "may lack the newest months of S1" in (cliots.home / "reports/toy.html").read_text()


def test_a_crossing_in_a_partial_outage_names_the_series(cliots, eurostat, webhook, tmp_path):
    define(cliots, *BOTH)
    cliots.run()
    eurostat.series = economy(tmp_path, "+" * 12 + "-" * 8) | {KEYS[1]: {}}
    cliots.run()
    (start,) = [m for m in webhook.received if "signals the start" in m["title"]]
    assert "Warning. The reading may lack the newest months of S1." in start["message"]


@pytest.mark.parametrize("other", [None, "unrelated.csv"])
def test_a_run_in_which_no_source_answers_fails(cliots, eurostat, tmp_path, other):
    define(cliots, *BOTH)
    cliots.run()
    eurostat.series.clear()
    (tmp_path / "unrelated.csv").write_text("date,X\n2007-01,1\n2007-02,2\n")
    result = cliots("run", "--no-prefect", *(["--source", tmp_path / other] if other else []))
    assert result.code == 1
    assert "No source of toy answered. S0 was not fetched" in result.err


def test_the_other_components_come_from_the_runs_source(cliots, eurostat, tmp_path):
    define(cliots, None, BOTH[1])
    cliots.run("--source", write_vintage(tmp_path, "+" * 12))
    assert held(cliots) == ["S0", "S1"]
    eurostat.series.clear()
    assert "S1 was not fetched" in cliots.run("--source", write_vintage(tmp_path, "+" * 13)).err


def test_a_file_gives_the_series_named_and_no_other(cliots, tmp_path):
    months = "+" * 12
    file = write_vintage(tmp_path, months, {"S1": months, "EXTRA": months})
    (tmp_path / "years.csv").write_text("year,GDP\n2005,1\n2006,2\n")
    define(cliots, file, file, file, tmp_path / "years.csv")
    said = cliots.run().err
    assert held(cliots) == ["S0", "S1"]
    assert "S2 was not fetched. Its source holds EXTRA, S0, S1." in said
    assert "S3 was not fetched. Its source is annual." in said


def test_a_lone_series_never_stands_in_for_its_neighbour(cliots, tmp_path):
    file = write_vintage(tmp_path, "+" * 12)
    define(cliots, file, file)
    assert "S1 was not fetched" in cliots.run().err
    assert held(cliots) == ["S0"]


def test_a_reply_that_the_gate_refuses_stops_the_run_until_it_is_forced(cliots, eurostat):
    define(cliots, *BOTH)
    cliots.run()
    eurostat.series[KEYS[0]] = dict(list(eurostat.series[KEYS[0]].items())[:-6])
    result = cliots("run", "--no-prefect")
    assert (result.code, "`cliots ingest --name S0 --force`" in result.err) == (1, True)
    cliots.ok("ingest", "--name", "S0", "--force", BOTH[0])
    cliots.run()


def test_a_run_for_a_past_day_needs_no_network(cliots, eurostat, fetch_on):
    define(cliots, *BOTH)
    fetch_on("2008-01-10")
    cliots.run()
    eurostat.requests.clear()
    fetch_on("2008-01-21")
    cliots.run("--as-of", "2008-01-20")
    assert not eurostat.requests


def test_a_backtest_fetches_what_the_index_lacks_and_nothing_else(cliots, eurostat):
    define(cliots, *BOTH)
    for _ in range(2):
        assert cliots("backtest", "--no-prefect", "--from", "2007-11", "--json").json()["vintages"]
    assert (held(cliots), len(eurostat.requests)) == (["S0", "S1"], 2)


def test_two_indexes_cannot_fill_one_series_from_different_sources(cliots, eurostat):
    path = define(cliots, *BOTH)
    copy = path.with_name("copy.toml")
    for text, cause in [
        (path.read_text().replace(".AA", ".BB"), "copy would overwrite S0, which toy takes"),
        (path.read_text().replace("S0", "UNRATE"), "copy would overwrite UNRATE, which seri takes"),
    ]:
        copy.write_text(text)
        result = cliots("run", "--no-prefect", "--index", "copy")
        assert (result.code, cause in result.err, eurostat.requests) == (1, True, [])


def test_a_file_elsewhere_cannot_pass_for_the_shipped_index_of_its_name(cliots, eurostat, tmp_path):
    copy = tmp_path / "euro-area.toml"
    copy.write_text((SHIPPED / copy.name).read_text().replace("T.EA21", "T.FR"))
    result = cliots("run", "--no-prefect", "--index", copy)
    assert (result.code, eurostat.requests) == (1, [])
    assert "would overwrite EA21_UNEMPLOYMENT" in result.err


@pytest.mark.parametrize("command", ["diagnose", "forecast"])
def test_a_key_can_be_studied_without_being_loaded(cliots, eurostat, command):
    assert "OUTPUT.M.I21.AA" in cliots.ok(command, BOTH[0]).out
