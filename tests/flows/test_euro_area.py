"""The shipped euro-area index, against a loopback server that speaks Eurostat's protocol."""

import re
import shlex
from datetime import date
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tasks.index.catalogue import load_definition
from tests.tasks.sources.servers import EurostatServer, FileServer, sdmx_csv

KEYS = {
    "production": "sts_inpr_m/M.PRD.B-D.SCA.I21.EA21",
    "unemployment": "une_rt_m/M.SA.TOTAL.PC_ACT.T.EA21",
    "sentiment": "ei_bssi_m_r2/M.BS-ESI-I.SA.EA21",
    "industrial_confidence": "ei_bssi_m_r2/M.BS-ICI-BAL.SA.EA21",
}
RECORD = ("backtest", "--index", "euro-area", "--no-prefect", "--from", "2004-01", "--json")


def by_key(table):
    return {key: table[name].dropna().to_dict() for name, key in KEYS.items()}


def invented_economy():
    """Four series up to last month, which fall in the CEPR's recessions."""
    months = np.arange("1990-01", np.datetime64(date.today(), "M"), dtype="datetime64[M]")
    falling = load_definition("euro-area", Path()).chronology.listed().in_recession(months)
    noise = np.random.default_rng(0).normal(0, 0.3, (len(months), 4))
    paths = np.cumsum(np.where(falling, -1.0, 0.2)[:, None] + noise, axis=0)
    levels = np.array([100, 8, 100, 0]) * np.exp(paths * [0.01, -0.01, 0.01, 0])
    levels[:, 3] = paths[:, 3]
    return pd.DataFrame(levels.round(3), months.astype(str), list(KEYS))


@pytest.fixture
def eurostat(monkeypatch):
    with EurostatServer(by_key(invented_economy())) as server:
        monkeypatch.setenv("CLIOTS_EUROSTAT_URL", server.url)
        yield server


def test_a_run_in_an_empty_home_gives_a_reading_and_a_report(cliots, eurostat):
    eurostat.queue = ["AVAILABLE"]
    result = cliots.run("--index", "euro-area")
    assert "frozen" not in result.err
    assert cliots("status", "--index", "euro-area", "--json").json()["state"] == "expansion"
    page = Path(re.search("Report: (.*)", result.err)[1]).read_text(encoding="utf-8")
    assert "Eurostat, vintage" in page
    assert len(cliots.query("SELECT * FROM series")) == 4


def test_a_backtest_in_an_empty_home_finds_the_invented_recessions(cliots, eurostat):
    record = cliots(*RECORD, "--to", "2014-12").json()
    starts = [s["turning_point"] for s in record["signals"] if s["kind"] == "start"]
    assert (starts, record["false_signals"]) == (["2008-02-01", "2011-08-01"], 0)


def test_the_record_on_revised_data(cliots, eurostat, reference_data):
    table = pd.read_csv(reference_data / "real-time/euro_area.csv", index_col="period")
    eurostat.series = by_key(table.rename(index=lambda day: day[:7]))
    assert "Eurostat, vintage" in cliots.run("--index", "euro-area").out
    record = cliots(*RECORD).json()
    starts = [s["turning_point"][:4] for s in record["signals"] if s["kind"] == "start"]
    assert (record["mode"], starts) == ("pseudo-real-time", ["2008", "2011", "2019"])
    assert (record["false_signals"], record["skipped"]) == (0, [])
    assert record["mean_lag_days"]["start"] <= 165
    assert record["qps"] <= 0.05


def test_the_chronology_is_the_committees(reference_data):
    table = pd.read_csv(reference_data / "real-time/chronologies.csv").query("economy == 'EA'")
    shipped = [
        [str(pd.Period(r.peak, "Q")), str(pd.Period(r.trough, "Q"))]
        + [str(day) for day in (r.peak_announced, r.trough_announced)]
        for r in load_definition("euro-area", Path()).chronology.recessions
    ]
    assert shipped == table.drop(columns="economy").to_numpy().tolist()


def test_the_manuals_commands_run(cliots, eurostat, monkeypatch):
    """Those that need these services, and a copy of the index for a member state."""
    page = (Path(__file__).parents[2] / "docs/services.md").read_text(encoding="utf-8")
    blocks = "".join(re.findall(r"^```shell\n(.*?)^```", page, re.S | re.M))
    rates = eurostat.series[KEYS["unemployment"]]
    eurostat.series |= {key.replace("EA21", "FR"): found for key, found in eurostat.series.items()}
    (cliots.home / "indexes").mkdir(parents=True)
    shipped = (files("tasks.index") / "shipped/euro-area.toml").read_text()
    (cliots.home / "indexes/france.toml").write_text(shipped.replace("EA21", "FR"))
    paths = re.findall(r"(?:ecb|oecd):(\S+)", blocks)
    with FileServer({f"data/{path}": sdmx_csv("a/M.B", rates) for path in paths}) as others:
        monkeypatch.setenv("CLIOTS_ECB_URL", others.url)
        monkeypatch.setenv("CLIOTS_OECD_URL", others.url)
        for line in blocks.splitlines():
            _, command, *rest = shlex.split(line, comments=True)
            extra = {"run": ["--no-prefect"], "backtest": ["--to", "2004-02"]}.get(command, [])
            assert cliots.ok(command, *rest, *extra).out
    cliots.run("--index", "france")
    assert cliots.query("SELECT * FROM series WHERE series_id = 'FR_SENTIMENT'")
