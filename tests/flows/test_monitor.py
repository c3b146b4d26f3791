"""Silence must mean that all is well: stale data, and the check for a monitor."""

from benchmarks.toy_economy import write_index
from tests.tasks.sources.servers import FileServer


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
    monkeypatch.setattr("tasks.reading.findings.STALE_AFTER_DAYS", 0)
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


def test_a_monitor_does_not_vouch_for_an_index_whose_file_was_renamed(toy, cliots):
    toy.feed("+++")
    (toy.home / "indexes/toy.toml").rename(toy.home / "indexes/renamed.toml")
    assert "no index named toy" in cliots("status", "--max-age", 2).err
    for setting, cause in [('index = "renamed"', "renamed has no reading"), ("", "seri has no")]:
        (toy.home / "cliots.toml").write_text(setting)
        result = cliots("status", "--max-age", 2)
        assert (result.code, result.out) == (1, "") and cause in result.err
    assert cliots.ok("status").out.startswith("toy, ")


def test_an_index_that_the_settings_give_by_its_file_is_monitored(toy, cliots, monkeypatch):
    path = (toy.home / "indexes/toy.toml").rename(toy.folder / "mine.toml")
    monkeypatch.setenv("CLIOTS_INDEX", str(path))
    toy.feed("+++")
    cliots.ok("status", "--max-age", 2)
    cliots.ok("status", "--max-age", 2, "--index", "mine")


def test_a_mistyped_index_lists_the_choices(toy, cliots):
    toy.feed("+++")
    result = cliots("status", "--index", "tyo")
    assert result.code == 1
    assert "seri-2002" in result.err and "Readings are held for toy" in result.err
