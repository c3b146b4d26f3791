"""One list of what is wrong: how a finding opens, is shown and closes."""

import pytest

from benchmarks.toy_economy import write_index
from tests.flows.snapshot_files import write_vintage
from warehouse.schema import MIGRATIONS
from warehouse.writer import open_writer

CALM = "+" * 12


def crash(*_):
    raise KeyError("json://host/s3cret-token")


def findings(cliots):
    rows = cliots.query("FROM findings WHERE kind <> 'stale'")
    return [(row["kind"], row["subject"], row["severity"]) for row in rows]


def test_a_crossing_that_reached_nobody_fails_the_monitor_while_it_is_news(toy, cliots):
    toy.feed("+++", "+++-")
    cliots.ok("status", "--max-age", 2)
    for interval, code in [("5 days", 1), ("300 days", 1), ("70 days", 0)]:
        toy.let_pass(interval)
        cliots.run()
        result = cliots("status", "--max-age", 2)
        assert (result.code, "has reached nobody" in result.err) == (code, bool(code))


@pytest.mark.parametrize("is_watched", [False, True])
def test_a_damaged_column_stops_a_run_only_if_a_watched_index_reads_it(
    cliots, tmp_path, monkeypatch, is_watched
):
    def change_units(frame):
        frame.loc["2005-01-01":, "INDPRO"] *= 1000

    cliots.run("--index", "us", "--source", write_vintage(tmp_path, "2007-06"))
    before = cliots.query("FROM observations WHERE series_id = 'INDPRO' ORDER BY ALL")
    if is_watched:
        (other := tmp_path / "other.toml").write_text(
            'chronology = "nber"\n[[components]]\nseries = "INDPRO"'
        )
        monkeypatch.setenv("CLIOTS_WATCH", f"us,{other}")
    damaged = write_vintage(tmp_path, "2008-11", change_units)
    result = cliots("run", "--no-prefect", "--index", "us", "--source", damaged)
    assert cliots.query("FROM observations WHERE series_id = 'INDPRO' ORDER BY ALL") == before
    assert (result.code, "is refused" in result.err) == (int(is_watched), is_watched)
    if not is_watched:
        assert "INDPRO was held back" in result.err and "signals the start" in result.out
        assert ("held_back", "INDPRO", "note") in findings(cliots)


@pytest.mark.parametrize(
    "broken", ["tasks.index.methods.joint.require_quorum", "tasks.run.assess.split_change"]
)
def test_a_bug_beside_the_reading_is_logged_and_the_alert_stands(
    toy, cliots, webhook, monkeypatch, broken
):
    toy.feed("+++")
    monkeypatch.setattr(broken, crash)
    result = toy.feed("+++-")
    assert webhook.titles == ["toy signals the start of a recession in April 2007"]
    log = (toy.home / "cliots.log").read_text()
    assert "Traceback" in log and "in crash" in log and "cliots.log" in result.out + result.err
    assert "KeyError: 'json://***" in log
    assert "s3cret" not in log.split("KeyError: ")[1] + result.out + result.err


def test_a_load_that_passed_the_gate_outlives_a_bug_in_its_run(toy, cliots, webhook, monkeypatch):
    toy.feed("+++")
    with monkeypatch.context() as patch, pytest.raises(KeyError):
        patch.setattr("tasks.run.assess.compute_nowcast", crash)
        toy.feed("+++-")
    assert "in crash" in (toy.home / "cliots.log").read_text()
    assert [kind for kind, *_ in findings(cliots)] == ["failed_run"]
    assert "signals the start" in cliots.run().out
    assert webhook.titles[-1] == "The run of toy works again"
    assert findings(cliots) == []


def test_a_state_that_could_not_be_checked_does_not_count_as_confirmed(
    cliots, webhook, tmp_path, monkeypatch
):
    def slip(frame):
        frame.loc["1989-06-01", "IPMANSICS"] /= 10

    for month, edit in [("1989-06", None), ("1989-07", slip)]:
        cliots.run("--index", "us", "--source", write_vintage(tmp_path, month, edit))
    monkeypatch.setattr("tasks.index.confirmation.compute_nowcast", crash)
    result = cliots.run("--index", "us", "--source", write_vintage(tmp_path, "1989-08", slip))
    assert "The state was not checked" in result.err
    assert not any("now confirmed" in title for title in webhook.titles)


def test_a_lost_component_is_listed_until_an_alert_says_that_it_is_back(toy, cliots, webhook):
    write_index(toy.home, names=("Output", "Jobs"))
    toy.feed("+++++", "+++++", S1="+....")
    assert findings(cliots) == [("left_out", "Jobs", "serious")]
    shown = cliots("status", "--json").json()
    assert [finding["text"] for finding in shown["findings"]] == shown["warnings"]
    toy.feed("++++++", "++++++", S1="++++++")
    assert findings(cliots) == []
    assert webhook.titles == ["toy has lost a stale component: Jobs", "toy has Jobs back"]


def test_a_component_that_is_taken_out_of_the_index_is_not_back(toy, cliots, webhook):
    write_index(toy.home, names=("Output", "Jobs"))
    toy.feed("+++++", S1="+....")
    write_index(toy.home)
    cliots.run()
    assert toy.alerts("kind") == ["stale"]


def test_status_lists_a_watched_index_that_has_no_reading(toy, cliots, monkeypatch):
    toy.feed("+++")
    monkeypatch.setenv("CLIOTS_WATCH", "toy,us")
    ours, other = cliots("status", "--json").json()
    assert (other["index"], other["state"], other.keys()) == ("us", None, ours.keys())
    assert "us has no reading yet" in other["warnings"][0]


def test_the_upgrade_finds_what_was_open_and_repeats_no_alert(toy, cliots, webhook, tmp_path):
    write_index(toy.home, names=("Output", "Jobs"))
    toy.feed("+++++", S1="+....")
    toy.let_pass("2 days")
    cliots.run()
    (tmp_path / "empty.csv").touch()
    failing = ("run", "--no-prefect", "--source", tmp_path / "empty.csv")
    cliots(*failing)
    stored = "SELECT kind, subject, severity, alerted FROM findings ORDER BY ALL"
    before, told = cliots.query(stored), webhook.titles
    assert [row["kind"] for row in before] == ["failed_run", "left_out", "stale"]

    # Format 10 had the same runs and alerts, but no findings.
    sql = MIGRATIONS[10].read_text()
    with open_writer(toy.home) as warehouse:
        warehouse.execute("DELETE FROM store.findings")
        warehouse.execute("CREATE TABLE store.unfetched (run_id INT, series_id TEXT, reason TEXT)")
        warehouse.execute(sql[sql.index("INSERT INTO") : sql.index("DROP TABLE")])
    assert cliots.query(stored) == before
    cliots(*failing)
    cliots.run()
    assert webhook.titles == told
