"""Failure alerts: one for each index and cause, one on recovery, and none for a typing mistake."""

import sys
from datetime import date

import pytest

from benchmarks.toy_economy import write_index
from tests.tasks.sources.servers import FileServer
from warehouse.writer import open_writer

FAILED, OVER = "The run of toy failed", "The run of toy works again"


@pytest.fixture
def fail(cliots):
    def run_and_fail(*arguments):
        result = cliots("run", "--no-prefect", *arguments)
        assert result.code == 1, result.err
        return result

    return run_and_fail


@pytest.fixture
def empty_file(tmp_path):
    (tmp_path / "empty.csv").touch()
    return tmp_path / "empty.csv"


def test_an_outage_gives_one_alert_and_its_end_another(toy, webhook, fail, empty_file):
    for vintage in ["+++", "++++"]:
        fail("--source", empty_file)
        fail("--source", empty_file)
        toy.feed(vintage, vintage)
    assert toy.alerts("kind") == ["failure", "recovery"] * 2
    assert webhook.titles == [FAILED, OVER] * 2
    assert "empty.csv" in webhook.received[0]["message"]


def test_each_cause_gives_one_alert_though_its_numbers_change(toy, webhook, fail, monkeypatch):
    for name in ["2007-04.csv", "2007-05.csv", "other.csv", "2007-06.csv"]:
        monkeypatch.setenv("CLIOTS_SOURCE", name)
        fail()
    assert ["other.csv" in message["message"] for message in webhook.received] == [False, True]


@pytest.mark.parametrize(
    "typo",
    [("--source", "fredmd"), ("--index", "tyo"), ("--as-of", "2999-01-01")],
)
def test_a_typing_mistake_alerts_nobody_and_hides_no_outage(toy, webhook, fail, empty_file, typo):
    toy.feed("+++")
    fail(*typo)
    toy.feed("+++")
    fail(*typo)
    assert not webhook.requests
    fail("--source", empty_file)
    assert webhook.titles == [FAILED]


@pytest.mark.parametrize("name", ["2007-04.csv", "2007-05.csv", "never-loaded.csv"])
def test_a_job_whose_file_is_missing_alerts(toy, webhook, fail, name):
    toy.feed("+++")
    (toy.folder / "2007-04.csv").unlink()
    fail("--source", toy.folder / name)
    assert webhook.titles == [FAILED]


def test_a_job_whose_index_file_is_gone_alerts(toy, cliots, webhook, fail):
    toy.feed("+++")
    (toy.home / "cliots.toml").unlink()
    (toy.home / "indexes/toy.toml").unlink()
    fail("--index", "toy")
    assert webhook.titles == [FAILED]
    assert "no index named toy" in cliots.ok("status").err


def test_at_a_terminal_only_a_source_that_has_worked_alerts(toy, webhook, fail, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with FileServer({"2007-04.csv": toy.vintage("+++").read_bytes()}) as site:
        fail("--source", f"{site.url}/2007-04.cvs")
        toy.cliots.run("--source", f"{site.url}/2007-04.csv")
        assert not webhook.requests
        fail("--source", f"{site.url}/2007-05.csv")
    assert webhook.titles == [FAILED]


def test_a_bug_after_the_commit_gives_one_alert_without_its_text(toy, cliots, webhook, monkeypatch):
    def read_reading(*_):
        raise KeyError("may-be-secret")

    toy.feed("+++")
    monkeypatch.setattr("flows.monthly.read_reading", read_reading)
    for _ in range(2):
        with pytest.raises(KeyError):
            cliots.run()
    assert [message["message"].split()[0] for message in webhook.received] == ["KeyError"]
    assert [row["run_id"] for row in cliots.query("FROM runs")] == [1, 2, 3, 4, 5]


def test_no_alert_without_a_destination_or_for_the_past(toy, webhook, send_to, fail, empty_file):
    fail("--source", empty_file, "--as-of", "2007-04-30")
    send_to()
    fail("--source", empty_file)
    toy.feed("+++")
    assert toy.alerts("kind") == []
    assert not webhook.requests


def test_a_look_at_the_past_ends_no_outage(toy, cliots, webhook, fail, empty_file):
    toy.feed("+++", "++++")
    fail("--source", empty_file)
    cliots.run("--as-of", "2007-04-30")
    assert webhook.titles == [FAILED]


def test_a_failure_before_the_warehouse_opens_is_sent_once_an_outage(toy, webhook, fail):
    for _ in range(2):
        (toy.home / "cliots.toml").write_text("no_such_setting = 1")
        fail()
        fail()
        write_index(toy.home)
        toy.feed("+++")
    assert webhook.titles == ["The run of cliots failed", OVER] * 2
    assert "no_such_setting" in webhook.received[0]["message"]


def test_a_lock_that_is_never_released_is_told_of(toy, webhook, fail, monkeypatch):
    monkeypatch.setenv("CLIOTS_LOCK_TIMEOUT_SECONDS", "0")
    with open_writer(toy.home):
        fail()
        fail()
    assert ["still writing" in message["message"] for message in webhook.received] == [True]


def test_a_run_that_asks_no_source_does_not_end_the_outage_of_one(
    toy, cliots, webhook, fail, empty_file
):
    toy.feed("+++")
    toy.let_pass("5 days")
    fail("--source", empty_file)
    cliots.run()
    assert cliots("status", "--max-age", 2).code == 1
    fail("--source", empty_file)
    assert toy.alerts("kind") == ["failure", "stale"]
    cliots.ok("ingest", toy.vintage("++++"))
    cliots.run()
    assert webhook.titles[-1] == OVER
    cliots.ok("status", "--max-age", 2)


@pytest.mark.parametrize("source", ["htp://u:s3cret@host/x.csv", " https://host/x.csv?key=s3cret"])
def test_a_mistyped_url_keeps_its_secret(toy, cliots, webhook, fail, monkeypatch, source):
    monkeypatch.setenv("CLIOTS_SOURCE", source)
    told = fail().err + str(webhook.received) + str(cliots.query("FROM runs"))
    assert "must begin with http" in told and "s3cret" not in told


def test_a_page_that_denies_access_is_one_refusal_whichever_file_gets_it(
    toy, webhook, fail, monkeypatch
):
    page = b"<html><title>Access Denied</title></html>"
    for name in ("current.csv", f"{date.today():%Y-%m}-md.csv"):
        with FileServer({name: page}) as server:
            monkeypatch.setenv("CLIOTS_FRED_MD_URL", server.url)
            assert "denies access" in fail("--source", "fred-md").err
    assert webhook.titles == [FAILED]
