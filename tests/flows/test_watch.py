"""Several indexes in one home, and the day on which none has anything new."""

import re
import subprocess
import sys

import pytest

from tasks.errors import TaskError
from tasks.settings import load_settings


@pytest.fixture
def two(toy):
    """The toy home, which also watches `jobs`: the same index on the series S1."""
    text = (toy.home / "indexes/toy.toml").read_text().replace("S0", "S1")
    (toy.home / "indexes/jobs.toml").write_text(f'title = "<b>Jobs</b>"\n{text}')
    (toy.home / "cliots.toml").write_text('watch = ["jobs", "toy"]')
    return toy


def test_run_and_status_cover_every_index(two, cliots, webhook):
    two.feed("+++", S1="+++")
    alert, _, table = two.feed("+++-", S1="++++").out.rpartition("\n\n")
    assert alert.startswith("ALERT: toy") and two.alerts("index_name", "kind") == [("toy", "start")]
    status = cliots.ok("status", "--max-age", 1)
    assert status.out == table and status.err.count("stale") == 1
    reading = cliots("status", "--json", "--index", "toy").json()
    figures = [f"{reading['value']:.1%}", f"{100 * reading['change']['total']:+.1f}"]
    toy, jobs = (line.split() for line in table.splitlines()[2:])
    assert toy[:6] == ["toy", "RECESSION", *figures, "Apr", "2007"]
    assert jobs[:2] == ["jobs", "expansion"]
    past = cliots.run("--as-of", "2007-04-30").out
    assert past.count("Mar 2007") == 2 and "RECESSION" not in past
    assert [reading["index"] for reading in cliots("status", "--json").json()] == ["jobs", "toy"]
    assert cliots("status", "--json", "--index", "toy").json()["state"] == "recession"


def test_the_overview_links_each_report_and_keeps_titles_as_text(two):
    assert "overview.html" in two.feed("+++", S1="+++").err
    page = (two.home / "reports/overview.html").read_text("utf-8").partition("</main>")[0]
    links = re.findall(r'<a href="(.*?)"', page)
    assert sorted(links) == ["jobs.html", "toy.html"]
    assert all((two.home / "reports" / link).is_file() for link in links)
    assert "&lt;b&gt;Jobs" in page and "<b>Jobs" not in page


@pytest.mark.parametrize("broken", ["no_such_key = 1", None])
def test_a_broken_index_alerts_once_and_stops_no_other(two, cliots, webhook, broken):
    path = two.home / "indexes/jobs.toml"
    sound = path.read_text()
    path.write_text(broken or sound.replace("S1", "ABSENT"))
    for months in ["+++", "+++-", "+++--"]:
        result = cliots("run", "--no-prefect", "--source", two.vintage(months, S1=months))
        assert result.code == 1 and "1 of 2 indexes failed. jobs: " in result.err
    assert two.alerts("index_name", "kind") == [("jobs", "failure"), ("toy", "start")]
    assert "The last run" in (two.home / "reports/overview.html").read_text("utf-8")
    monitor = cliots("status", "--max-age", 1)
    assert monitor.code == 1 and "jobs" in monitor.err.splitlines()[-1]
    assert re.search(r"toy +RECESSION.*\njobs +no reading yet\n$", monitor.out)
    assert result.out.endswith(monitor.out)

    path.write_text(sound)
    cliots.run()
    cliots.ok("status", "--max-age", 1)
    assert webhook.titles[2:] == ["The run of jobs works again"]


def test_one_index_can_be_run_alone(two, cliots):
    cliots.run("--source", two.vintage("+++", S1="+++"), "--index", "toy")
    assert cliots.query("SELECT index_name FROM runs") == [{"index_name": "toy"}]


@pytest.mark.parametrize("variable", ["a,b", "a b a", " a, b,", '["a", "b"]'])
def test_watch_as_a_variable(tmp_path, monkeypatch, variable):
    monkeypatch.setenv("CLIOTS_WATCH", variable)
    assert load_settings(tmp_path).watched() == ["a", "b"]


@pytest.mark.parametrize("watch", ["3", "[3]", '["a", "old/a.toml"]'])
def test_a_bad_watch_is_explained(tmp_path, watch):
    (tmp_path / "cliots.toml").write_text(f"watch = {watch}")
    with pytest.raises(TaskError, match="Bad setting: watch"):
        load_settings(tmp_path)


def imports_of_a_run(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "flows.cli", "run", "--no-prefect"]
    log = subprocess.run([*command, *arguments], capture_output=True, text=True, check=True).stderr
    return log, {line.split("|")[-1].strip() for line in log.splitlines()}


def test_a_run_without_prefect_does_not_import_it(tmp_path):
    log, imported = imports_of_a_run("--home", tmp_path)
    assert "Fitting and checking" in log and "numba" in imported
    assert "prefect" not in imported


def test_a_day_with_nothing_new_imports_nothing_heavy(toy, webhook):
    toy.feed("+++")
    log, imported = imports_of_a_run("--source", toy.vintage("+++"), "--home", toy.home)
    assert "Nothing has changed" in log
    heavy = {"prefect", "numba", "statsmodels", "arch", "scipy", "plotly", "jinja2", "apprise"}
    assert "duckdb" in imported and not imported & heavy


def test_the_report_is_written_again_only_when_it_would_differ(toy, cliots, webhook):
    def page_after_a_run():
        cliots.run()
        page = toy.home / "reports/toy.html"
        return page.stat().st_mtime_ns, "is not delivered" in page.read_text("utf-8")

    webhook.status = 503
    toy.feed("+++", "+++-")
    first = page_after_a_run()
    assert first[1] and page_after_a_run() == first
    webhook.status = 200
    assert not page_after_a_run()[1]
    (toy.home / "reports/toy.html").write_text("is not delivered")
    assert not page_after_a_run()[1]
