import shutil
import subprocess
import sys

import numpy as np
import pytest

from tests.flows.snapshot_files import write_vintage

RESULTS = ("observations", "nowcasts", "seri", "components", "fit_history", "moves", "alerts")


def counts(cliots):
    return cliots.query(
        "SELECT " + ", ".join(f"(SELECT count(*) FROM {v}) AS {v}" for v in RESULTS)
    )


def test_the_first_run_needs_nothing_and_says_where_its_data_came_from(cliots, bundled_home):
    text = cliots.copy_from(bundled_home).ok("status").out
    assert "July 2026: EXPANSION" in text
    assert "bundled snapshot of FRED-MD, vintage 2026-08-31" in text
    assert "2026-06 (late, carried)" in text
    reading = cliots("status", "--json").json()
    assert (reading["index"], reading["as_of"], reading["period"]) == (
        "seri",
        "2026-08-31",
        "2026-07-01",
    )
    assert sum(c["contribution"] for c in reading["components"]) == pytest.approx(reading["value"])
    assert cliots.query("SELECT * FROM alerts") == []


def test_the_views_agree_with_each_other(cliots, bundled_home):
    (row,) = cliots.copy_from(bundled_home).query(
        """
        SELECT max(abs(value - total)) AS gap, count(*) AS months FROM seri
        JOIN (SELECT period, sum(contribution) AS total FROM components GROUP BY 1) USING (period)
        """
    )
    assert row == {"gap": pytest.approx(0, abs=1e-12), "months": 739}
    screened = cliots.query(
        "SELECT component FROM components WHERE screened AND period = '2020-04-01'"
    )
    assert len(screened) == 6
    assert cliots.query("SELECT * FROM fits WHERE NOT standard_error > 0") == []


def test_every_run_stores_diagnostics_and_writes_the_report(cliots, bundled_home):
    checked = cliots.copy_from(bundled_home).query("SELECT DISTINCT series_id FROM diagnostics")
    assert len(checked) == 6
    assert "Growth looks stationary" in (cliots.home / "reports/seri.html").read_text("utf-8")


def test_a_report_that_cannot_be_written_does_not_cost_the_reading(cliots, bundled_home):
    shutil.rmtree(cliots.copy_from(bundled_home).home / "reports")
    (cliots.home / "reports").touch()
    result = cliots.run()
    assert "EXPANSION" in result.out
    assert "Warning: Cannot write" in result.err


def test_repeating_a_run_adds_no_result(cliots, bundled_home):
    before = counts(cliots.copy_from(bundled_home))
    assert "Nothing has changed" in cliots.run().err
    assert counts(cliots) == before
    assert [row["status"] for row in cliots.query("FROM runs")] == ["published", "unchanged"]


def test_a_run_uses_the_data_that_the_user_loaded_and_not_the_snapshot(cliots, tmp_path):
    cliots.ok("ingest", write_vintage(tmp_path, "2008-12"))
    text = cliots.run().out
    assert "November 2008: RECESSION" in text
    assert "bundled" not in text
    assert "ALERT" not in text


def test_a_source_older_than_the_data_held_is_pointed_out(cliots, bundled_home, tmp_path):
    result = cliots.copy_from(bundled_home).run("--source", write_vintage(tmp_path, "2008-12"))
    assert "bundled snapshot" in result.out
    assert "for the older give --as-of 2008-12-31" in result.err


def test_the_change_is_split_into_parts_that_add_up(cliots, tmp_path):
    def revise(frame):
        frame.loc["2008-02-01", "IPMANSICS"] *= 0.99
        frame["HWI"] = np.nan

    cliots.run("--source", write_vintage(tmp_path, "2008-03"))
    text = cliots.run("--source", write_vintage(tmp_path, "2008-05", revise)).out
    assert "Why it moved" in text
    change = cliots("status", "--json").json()["change"]
    assert change["new_months"] + change["revisions"] + change["refit"] == pytest.approx(
        change["total"]
    )
    moves = {move["component"]: move for move in change["components"]}
    assert [name for name, move in moves.items() if abs(move["revisions"]) > 1e-9] == [
        "Manufacturing"
    ]
    assert moves["Manufacturing"]["revisions"] > 0
    assert moves["Help wanted"]["refit"] < 0 == moves["Help wanted"]["new_months"]


def test_a_look_at_the_past_leaves_the_current_reading_and_what_was_published(cliots, tmp_path):
    cliots.ok("ingest", write_vintage(tmp_path, "2007-06"), write_vintage(tmp_path, "2008-12"))
    cliots.run()
    published = cliots.query("FROM nowcasts")
    assert "May 2007: EXPANSION" in cliots.run("--as-of", "2008-01-15").out
    assert cliots.query("FROM nowcasts")[:1] == published
    assert cliots("status", "--json").json()["state"] == "recession"
    assert cliots.query("SELECT max(period) AS last FROM seri") == [{"last": "2008-11-01"}]


@pytest.mark.parametrize(
    ("value", "cause"), [(0, "USCONS is 0 in 1964-10"), (5, "USCONS is constant")]
)
def test_a_bad_series_gives_one_line_and_changes_no_reading(cliots, tmp_path, value, cause):
    def spoil(frame):
        frame["USCONS"] = value

    cliots.run("--source", write_vintage(tmp_path, "2008-03"))
    before = counts(cliots)
    result = cliots("run", "--no-prefect", "--source", write_vintage(tmp_path, "2008-04", spoil))
    assert (result.code, result.out) == (1, "")
    assert result.err.splitlines()[-1].startswith(f"Error: {cause}")
    assert cause in cliots.ok("status").err
    cliots.ok("unload", 2)  # It passed the gate, so it was kept.
    assert counts(cliots) == before


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        (["--as-of", "2008-06-30"], 1, "the oldest vintage held is of 2026-08-31"),
        (["--as-of", "2999-01-01"], 1, "in the future"),
        (["--as-of", "June"], 2, "is not a date"),
        (["--index", "sery"], 1, "no index named sery"),
        (["--source", "fred"], 1, "FRED_API_KEY"),
    ],
)
def test_a_bad_request_is_explained_and_never_answered_from_the_snapshot(
    cliots, arguments, code, cause
):
    result = cliots("run", "--no-prefect", *arguments)
    assert (result.code, result.out) == (code, "")
    assert cause in result.err


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("indx = 'seri'", "indx: no such key"),
        ("http_timeout_seconds = -1", "greater than 0"),
        ("fred_api_key = 'hunter2'", "set FRED_API_KEY"),
    ],
)
def test_a_bad_setting_is_explained(cliots, setting, cause):
    cliots.home.mkdir()
    (cliots.home / "cliots.toml").write_text(setting)
    result = cliots("run", "--no-prefect")
    assert result.code == 1
    assert cause in result.err
    assert "hunter2" not in result.err


def test_status_before_any_run_says_what_to_do(cliots):
    result = cliots("status")
    assert result.code == 1
    assert "cliots run" in result.err
    assert not cliots.home.exists()


@pytest.mark.parametrize("command", [["status"], ["query", "SELECT 1"]])
def test_reading_commands_import_nothing_heavy(bundled_home, command):
    arguments = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "flows.cli",
        *command,
        "--home",
        bundled_home,
    ]
    log = subprocess.run(arguments, capture_output=True, text=True, check=True).stderr
    imported = {line.split("|")[-1].strip().split(".")[0] for line in log.splitlines()}
    assert "duckdb" in imported
    assert not imported & {"prefect", "numba", "statsmodels", "scipy"}
