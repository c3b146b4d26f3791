"""An index with GDP, leading series and a survey that comes early, from the command line."""

import json
from datetime import date

import pandas as pd
import pytest

from tests.tasks.index.samples import bundled
from warehouse.writer import open_writer

INDEX = """
method = "joint"
chronology = { recessions = [{ peak = "1990-07", trough = "1991-03" }], dated_from = "GDP" }
leading = { long_rate = "GS10", short_rate = "TB3MS", shares = { series = "S", source = "no.csv" } }
components = [
    { series = "INDPRO", lag_months = 2 }, { series = "PAYEMS" }, { series = "GDP" },
    { series = "CMRMTSPLx" }, { series = "AWHMAN", name = "Survey", lag_months = 0 },
]
"""
HARD, EARLY = ["INDPRO", "PAYEMS", "CMRMTSPLx"], ["AWHMAN", "GS10", "TB3MS"]
LEVELS = pd.DataFrame(bundled().levels, pd.PeriodIndex(bundled().periods, freq="M"))["1988":]
READING = "SELECT as_of, period, value, state FROM"


@pytest.fixture
def release(cliots, tmp_path):
    (cliots.home / "indexes").mkdir(parents=True)
    (cliots.home / "indexes/mine.toml").write_text(INDEX)

    def load(month):
        """Load what is known at the end of a month."""
        month = pd.Period(month)
        monthly = LEVELS[EARLY][:month].join(LEVELS[HARD][: month - 2])
        quarters = LEVELS["W875RX1"].groupby(LEVELS.index.asfreq("Q")).mean().rename("GDP")
        monthly.to_csv(tmp_path / "m.csv", index_label="period")
        quarters[: (month - 1).asfreq("Q") - 1].to_csv(tmp_path / "q.csv", index_label="period")
        files = tmp_path / "m.csv", tmp_path / "q.csv"
        cliots.ok("ingest", *files, "--vintage", month.end_time.date(), "--force")

    return load


def run(cliots):
    cliots.run("--index", "mine")
    return cliots("status", "--index", "mine", "--json").json()


def test_late_data_start_a_signal_and_everything_adds_up(cliots, release, webhook):
    for month in ("2020-03", "2020-04"):
        release(month)
    first = run(cliots)
    assert (first["state"], first["components_in_month"]) == ("expansion", 1)
    release("2020-06")
    out = cliots.run("--index", "mine").out
    assert "1 of 5 components so far (Survey)" in out and "2020Q1" in out
    (alert,) = (sent for sent in webhook.received if "signals" in sent["title"])
    assert (
        "the release of 2020-06-30 (INDPRO, PAYEMS, CMRMTSPLx) took April 2020" in alert["message"]
    )
    assert "Cause: late data for April 2020" in alert["message"]

    reading = cliots("status", "--index", "mine", "--json").json()
    points = {c["component"]: c["contribution"] for c in reading["components"]}
    assert points.pop("Share prices") is None and points["Yield curve"] != 0
    assert sum(points.values()) == pytest.approx(reading["value"])
    moves = pd.DataFrame(reading["change"]["components"]).set_index("component")
    assert moves.to_numpy().sum() == pytest.approx(reading["value"] - first["value"])
    assert moves["revisions"].abs().max() < 1e-12 < abs(moves["new_months"]["Yield curve"])
    assert not cliots.query("SELECT * FROM diagnostics WHERE error IS NOT NULL")
    assert "quarterly log growth" in (cliots.home / "reports/mine.html").read_text()

    cliots.ok("backtest", "--index", "mine")
    replayed = cliots.query(f"{READING} backtests WHERE index_name = 'mine' ORDER BY as_of")
    assert replayed[1:] == cliots.query(f"{READING} nowcasts ORDER BY as_of")


def test_the_scorecard_lists_each_recession_beside_the_two_quarter_rule(cliots, release):
    release("2012-06")
    out = cliots.ok("backtest", "--index", "mine", "--from", "2008-02", "--to", "2010-06").out
    assert "INDPRO 2, PAYEMS 2, GDP 3, CMRMTSPLx 2, AWHMAN 0" in " ".join(out.split())
    assert "Found 1 of 1 recessions" in out and "The two-quarter rule reads GDP." in out


def test_the_upgrade_is_named_when_it_changes_the_state(cliots, release, webhook):
    path = cliots.home / "indexes/mine.toml"
    release("2008-12")
    path.write_text(f"training.adaptive = false\nrule.entry = 0.999999999\n{INDEX}")
    assert run(cliots)["state"] == "expansion"
    with open_writer(cliots.home) as warehouse:
        (row,) = warehouse.rows("SELECT definition FROM store.nowcasts")
        stored = json.loads(row["definition"])
        del stored["training"]["adaptive"]
        warehouse.rows("UPDATE store.nowcasts SET definition = ?", json.dumps(stored))
    path.write_text(INDEX)
    assert run(cliots)["as_of"] == str(date(2008, 12, 31))
    assert any("Cause: the upgrade of cliots" in sent["message"] for sent in webhook.received)
