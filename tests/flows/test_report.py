import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest

from tasks.report.monthly import write_report
from tests.flows.snapshot_files import write_vintage
from tests.tasks.report.pages import Page, marked, points, shaded
from warehouse.reader import open_reader


def report(cliots, *arguments):
    return Page(Path(cliots.ok("report", *arguments).out.strip()))


def test_report_opens_with_what_status_says(cliots, bundled_home):
    printed = cliots.copy_from(bundled_home).ok("report").out
    assert printed == f"{cliots.home / 'reports' / 'seri.html'}\n"
    reading, page = cliots("status", "--json").json(), Page(Path(printed.strip()))
    assert list(page.text)[1] == "answer"
    for fact in (
        "United States: expansion in July 2026",
        "since July 2020",
        *(f"{reading[key]:.1%}" for key in ("value", "lower", "upper")),
        *(f"{month['value']:.0%}" for month in reading["outlook"]),
        "FRED-MD, vintage 2026-08-31",
        f"{reading['data_age_days']} days",
        *(warning.replace("`", "") for warning in reading["warnings"]),
    ):
        assert fact in page.text["answer"]


def test_output_names_the_file(cliots, bundled_home, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = cliots.copy_from(bundled_home).ok("report", "--output", "new/page.html").out
    assert printed == f"{tmp_path / 'new' / 'page.html'}\n"
    for output, cause in {"new": "is a folder", "new/page.html/below.html": "Cannot write"}.items():
        result = cliots("report", "--output", output)
        assert (result.code, result.out, result.err.count("\n")) == (1, "", 1)
        assert cause in result.err


def test_without_a_reading_it_says_what_to_run(cliots, bundled_home):
    assert "Start with `cliots run`" in cliots("report").err
    result = cliots.copy_from(bundled_home)("report", "--index", "seri-2002")
    assert result.code == 1
    assert "cliots run --index seri-2002" in result.err


def test_report_loads_no_heavy_library(bundled_home, tmp_path):
    arguments = ["--home", bundled_home, "report", "--output", tmp_path / "page.html"]
    command = [sys.executable, "-X", "importtime", "-m", "flows.cli", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "jinja2" in imported
    assert not imported & {"numba", "prefect", "statsmodels", "plotly.graph_objs"}


def test_a_recession_says_why_it_moved_and_another_country_has_no_sahm_rule(toy):
    toy.feed("++++", "++++--")
    change, page = toy.cliots("status", "--json").json()["change"], report(toy.cliots)
    assert "toy: recession in June 2007" in page.text["answer"]
    assert "A recession ends below 50%" in page.text["answer"]
    name, *parts = page.rows["move"][-1]
    assert name == "The index"
    assert list(map(float, parts)) == pytest.approx(
        [100 * change[part] for part in ("new_months", "revisions", "refit", "total")], abs=0.05
    )
    assert "cliots backtest --index toy" in page.text["record"]
    assert not any("Sahm" in text or "NBER" in text for text in page.text.values())


def test_a_failed_run_is_on_the_page(toy):
    toy.feed("++++")
    toy.fail()
    assert "failed" in report(toy.cliots).text["answer"]


def test_a_backtest_adds_the_record(cliots, tmp_path):
    months = ["2020-03", "2020-04", "2020-05", "2020-06"]
    cliots.run("--source", write_vintage(tmp_path, months[0]))
    cliots.ok("ingest", *(write_vintage(tmp_path, month) for month in months[1:]))
    card, page = cliots("backtest", "--json").json(), report(cliots)
    assert "A short real-time replay" in page.text["record"]
    assert "too few to be a record" in page.text["record"] and "QPS" not in page.text["record"]
    assert "designed with hindsight" in page.text["record"]
    (chart,) = page.charts["record"]
    replayed = {row["as_of"][:7]: row["value"] for row in cliots.query("FROM backtests")}
    assert points(chart["data"][0]) == replayed
    assert marked(chart, "triangle-up", "y") == [card["signals"][0]["as_of"][:7]]
    assert marked(chart, "triangle-up", "y2") == ["2020-05"]
    assert shaded(chart) == [("2020-02-15", "2020-04-16")]
    lags = [str(own["signals"][0]["lag_days"]) for own in [card, *card["peers"][:2]]]
    first = [row[0] for row in page.rows["record"]].index("Turning point")
    assert page.rows["record"][first : first + 2] == [
        ["Turning point", "seri", "seri-2002", "Sahm rule", "Announcements"],
        ["Peak, Feb 2020", *lags],
    ]

    card = cliots("backtest", "--pseudo-real-time", "--from", "2018-06", "--json").json()
    cliots.ok("backtest", "--from", "2020-05")  # A shorter replay does not displace it.
    page = report(cliots)
    assert f"{card['qps']:.3f}" in next(row for row in page.rows["record"] if row[0] == "seri")
    record = page.text["record"]
    assert "The pseudo-real-time record" in record
    assert "not what could have been known at the time" in record


def test_a_past_page_knows_nothing_later_and_spares_the_current_one(cliots, tmp_path):
    def past_page():
        with open_reader(cliots.home) as warehouse:
            return write_report(warehouse, cliots.home, "seri", date(2008, 6, 30))

    cliots.run("--source", write_vintage(tmp_path, "2008-06"))
    then = past_page().read_bytes()

    def revise(frame):
        frame.loc["2007":, "UNRATE"] += 0.1

    cliots.run("--source", write_vintage(tmp_path, "2010-12", revise))
    cliots.ok("backtest")
    current = Path(cliots.ok("report").out.strip())
    now = current.read_bytes()
    assert past_page().read_bytes() == then != now == current.read_bytes()
    # The NBER announced the peak of December 2007 a year after it.
    assert shaded(Page(past_page()).charts["index"][0])[-1][0][:4] == "2001"
