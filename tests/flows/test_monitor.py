"""Silence must mean that all is well: failed runs, stale data, and the check for a monitor."""

import pytest

from benchmarks.toy_economy import write_index
from flows.runtime.failures import guarded_run
from flows.runtime.steps import Steps
from tasks.index.context import Context
from tasks.index.inputs import read_inputs
from tasks.index.runs import finish_run
from tests.tasks.sources.servers import FileServer
from warehouse.writer import open_writer


def test_an_outage_gives_one_alert_however_many_runs_fail(toy, webhook):
    for vintage in ["+++", "++++"]:
        toy.fail()
        toy.fail()
        toy.feed(vintage)
    assert toy.alerts("kind") == ["failure", "failure"]
    assert webhook.titles == ["The run of toy failed"] * 2
    assert "missing.csv" in webhook.received[0]["message"]


def test_a_bug_after_the_commit_gives_one_alert_without_its_text(toy, cliots, webhook):
    toy.feed("+++")
    context = Context.load(toy.home, None)
    for _ in range(2):
        with pytest.raises(KeyError), guarded_run(Steps(), context, None) as (warehouse, run):
            with warehouse.transaction():
                finish_run(warehouse, run, read_inputs(warehouse, context.definition, None))
            raise KeyError("may-be-secret")
    assert [message["message"].split()[0] for message in webhook.received] == ["KeyError"]
    assert [row["run_id"] for row in cliots.query("FROM runs")] == [1, 2, 3, 4, 5]


def test_no_failure_alert_without_a_destination_or_for_the_past(toy, webhook, send_to):
    toy.fail("--as-of", "2007-04-30")
    send_to()
    toy.fail()
    assert toy.alerts("kind") == []
    assert not webhook.requests


def test_a_failure_before_the_warehouse_opens_is_sent_once_an_outage(toy, webhook):
    for outages in (1, 2):
        (toy.home / "cliots.toml").write_text("no_such_setting = 1")
        toy.fail()
        toy.fail()
        assert len(webhook.received) == outages
        write_index(toy.home)
        toy.feed("+++")
    assert "no_such_setting" in webhook.received[0]["message"]


def test_a_lock_that_is_never_released_is_told_of(toy, webhook, monkeypatch):
    monkeypatch.setenv("CLIOTS_LOCK_TIMEOUT_SECONDS", "0")
    with open_writer(toy.home):
        toy.fail()
    assert ["still writing" in message["message"] for message in webhook.received] == [True]


def test_a_stale_component_gives_one_alert(toy, webhook):
    write_index(toy.home, names=("Output", "Jobs"))
    for missing in (3, 4, 5):
        toy.feed("+" * (1 + missing), S1="+" + "." * missing)
    assert toy.alerts("kind", "as_of") == [("stale", "2007-06-30")]
    assert webhook.titles == ["toy has lost a stale component: Jobs"]


def test_data_that_stop_arriving_give_one_alert_each_time(toy, cliots, webhook):
    for months in ["+++", "++++"]:
        toy.feed(months, months)
        toy.let_pass("2 days")
        cliots.run()
        cliots.run()
    assert [title.partition(": ")[2] for title in webhook.titles] == [
        "nothing after March 2007",
        "nothing after April 2007",
    ]


def test_a_live_source_that_has_nothing_newer_gives_one_alert(toy, cliots, webhook, monkeypatch):
    with FileServer({"2007-04.csv": toy.vintage("+++").read_bytes()}) as site:
        monkeypatch.setenv("CLIOTS_FRED_MD_URL", f"{site.url}/2007-04.csv")
        for _ in range(3):
            cliots.run("--source", "fred-md")
    assert toy.alerts("kind", "run_id") == [("stale", 2)]


def test_data_that_always_arrive_stale_give_one_alert(toy, cliots, webhook):
    for months, day in [("+++", "2008-01-31"), ("++++", "2008-02-29")]:
        cliots.ok("ingest", toy.vintage(months), "--vintage", day)
        cliots.run()
    assert toy.alerts("kind", "as_of") == [("stale", "2008-01-31")]


def test_no_stale_alert_without_a_destination(toy, cliots):
    toy.feed("+++")
    toy.let_pass("2 days")
    assert "stale" in cliots.run().err
    assert toy.alerts("kind") == []


def test_the_bundled_snapshot_is_never_alerted_on(toy, cliots, bundled_home, webhook, monkeypatch):
    monkeypatch.setattr("tasks.alerts.staleness.STALE_AFTER_DAYS", 0)
    cliots.copy_from(bundled_home).run("--index", "seri")
    assert toy.alerts("kind") == []


def test_a_monitor_learns_that_the_last_good_run_is_too_old(toy, cliots):
    toy.feed("+++", "++++")
    toy.let_pass("10 days")
    toy.fail()
    cliots.run("--as-of", "2007-04-30")
    cliots.ok("status", "--max-age", 11)
    result = cliots("status", "--max-age", 9)
    assert result.code == 1 and "10.0 days ago; the limit is 9" in result.err
    assert "EXPANSION" in result.out
    cliots.run()
    cliots.ok("status", "--max-age", 9)


def test_a_monitor_learns_of_an_alert_that_is_stuck(toy, cliots, webhook):
    webhook.status = 500
    toy.feed("+++", "+++-")
    cliots.ok("status", "--max-age", 14)
    toy.let_pass("25 hours")
    assert cliots("status", "--max-age", 14).code == 1
