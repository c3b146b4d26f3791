"""The monthly run under a real Prefect: deployed, served, and from the command line."""

import os
import re
import shutil
import signal
import sys
from pathlib import Path
from uuid import NAMESPACE_OID, uuid5

import pytest

from benchmarks.crashes import contents
from benchmarks.toy_economy import write_index
from benchmarks.webhook import TOKEN
from tests.flows.prefect_server import (
    CLIOTS,
    NAMES,
    PREFECT,
    background,
    call,
    deployments,
    final_state,
    proxy_without_websockets,
    trigger,
    wait_for,
)
from tests.tasks.sources.servers import FileServer
from warehouse.files import published_path

pytestmark = pytest.mark.xdist_group("prefect")

PROJECT = Path(__file__).parents[2]


def schedule(deployment):
    rules = [entry["schedule"] for entry in deployment["schedules"]]
    return [(rule["cron"], rule["timezone"]) for rule in rules]


def assert_no_secret_in(folder):
    files = [path for path in folder.rglob("*") if path.is_file()]
    assert any(path.name == "prefect.db" for path in files)
    assert not [path for path in files if TOKEN.encode() in path.read_bytes()]


@pytest.fixture
def proxy():
    """An office's proxy, which holds the outside's files itself. `env` sends everything to it."""
    with FileServer() as server:
        names = ("http_proxy", "HTTP_PROXY", "https_proxy", "HTTPS_PROXY")
        server.env = dict.fromkeys(names, server.url) | {"no_proxy": "", "NO_PROXY": ""}
        yield server


def through(proxy, path):
    """Return an address of this file that only the proxy can answer."""
    proxy.files[path.name] = path.read_bytes()
    return f"http://outside.invalid/{path.name}"


@pytest.fixture
def server(prefect_server):
    """The server, with the deployments of each test taken away after it."""
    yield prefect_server
    prefect_server.post("deployments/bulk_delete", deployments=NAMES)


def test_a_worker_runs_the_deployed_flow(server, toy, webhook, tmp_path):
    write_index(toy.home, names=("<b>R&D</b> | [x](y)",))
    toy.feed("+++")
    env = server.env | {"CLIOTS_HOME": str(toy.home)}
    server.post("work_pools/", name="cliots", type="process")
    shutil.copy(PROJECT / "prefect.yaml", tmp_path)
    deployed = call([*PREFECT, "--no-prompt", "deploy", "--all"], env, cwd=tmp_path)
    found = deployments(server)
    assert sorted(found) == ["alert-retry", "backtest", "monthly"], deployed.stdout
    monthly = found["monthly"]
    assert monthly["parameters"] == {"source": "fred-md"}
    assert monthly["global_concurrency_limit"]["limit"] == 2
    assert schedule(monthly) == [("30 10 * * *", "America/New_York")]

    run = trigger(server, monthly, source=str(toy.vintage("+++-")))
    worker = call(
        [*PREFECT, "worker", "start", "--pool", "cliots", "--run-once"], env, cwd=tmp_path
    )
    assert final_state(server, run) == "COMPLETED", worker.stdout + worker.stderr
    assert server.post("flow_runs/filter", flow_runs=run)[0]["empirical_policy"]["retries"] == 2

    assert toy.cliots("status", "--json").json()["state"] == "recession"
    assert webhook.titles == toy.alerts("title") != []
    (artifact,) = server.post("artifacts/filter", flow_runs=run)
    assert artifact["key"] == "cliots-toy"
    assert artifact["data"].startswith("# toy, April 2007: RECESSION")
    assert "| &#60;b&#62;R&#38;D&#60;/b&#62; &#124; &#91;x&#93;(y) |" in artifact["data"]
    wanted = {
        "event": {"name": ["cliots.recession.start"]},
        "related": {"id": [f"prefect.flow-run.{run['id']['any_'][0]}"]},
    }
    (event,) = wait_for(lambda: server.post("events/filter", filter=wanted)["events"], 30)
    assert event["resource"]["prefect.resource.id"] == "cliots.index.toy"
    assert [event["payload"]["alert_id"]] == toy.alerts("alert_id")
    assert TOKEN not in worker.stdout + worker.stderr
    assert_no_secret_in(server.folder)


def test_serve_gives_the_schedule_and_catches_up_on_alerts_and_events(
    server, toy, webhook, tmp_path, proxy
):
    webhook.status = 503
    toy.feed("+++-", "+++-+")
    toy.let_pass("1 hour")
    webhook.status = 200
    (toy.home / "cliots.toml").write_text('watch = ["absent", "toy"]')
    # The first release's `cliots serve` left this one paused, with a dead run in its one slot.
    flow = server.post("flows/", name="cliots-monthly")
    old = server.post(
        "deployments/", name="monthly", flow_id=flow["id"], paused=True, concurrency_limit=1
    )
    dead = trigger(server, old, source=str(toy.vintage("+++-+")), index="toy", as_of="2007-05-31")
    server.post(f"flow_runs/{dead['id']['any_'][0]}/set_state", state={"type": "PENDING"})
    log = tmp_path / "serve.log"
    env = server.env | proxy.env | {"PREFECT_RUNNER_POLL_FREQUENCY": "1"}
    with background([*CLIOTS, "serve", "--home", toy.home], log, env=env, cwd=tmp_path) as serve:
        wait_for(lambda: serve.poll() is not None or "Serving" in log.read_text())
        assert serve.poll() is None, log.read_text()
        found = deployments(server)
        assert schedule(found["monthly"]) == [("30 10 * * *", "America/New_York")]
        assert not found["monthly"]["paused"] and found["monthly"]["schedules"][0]["active"]
        assert found["monthly"]["parameters"] == {"source": "fred-md"}
        assert found["monthly"]["global_concurrency_limit"] is None
        run = trigger(server, found["alert-retry"])
        replay = trigger(server, found["backtest"], start="2007-01-01")
        assert wait_for(lambda: final_state(server, run)) == "COMPLETED", log.read_text()
        assert wait_for(lambda: final_state(server, replay)) == "FAILED"
        assert toy.cliots.query("FROM store.scorecards"), "the absent index stopped the other"
        assert final_state(server, dead) == "CRASHED"
        wait_for(lambda: "1 of 2 indexes failed. absent: " in log.read_text(), 30)
        serve.send_signal(signal.SIGTERM)
        assert serve.wait(120) == 0, log.read_text()
    assert webhook.titles == toy.alerts("title") != []
    wanted = {"event": {"name": ["cliots.recession.end"]}}
    events = wait_for(lambda: server.post("events/filter", filter=wanted)["events"], 30)
    assert [event["payload"]["alert_id"] for event in events] == toy.alerts("alert_id")
    assert deployments(server)["monthly"]["paused"]
    assert "Traceback" not in log.read_text() and not proxy.requests
    assert len(re.findall(r"ERROR .* 1 of 2 indexes failed", log.read_text())) == 1


def test_serve_exits_if_its_scheduler_does_not_come_up(server, toy, tmp_path):
    script = "import flows.cli.serve; flows.cli.serve.START_SECONDS = 0; flows.cli.main()"
    result = call([sys.executable, "-c", script, "serve", "--home", toy.home], server.env)
    assert result.returncode == 1
    assert result.stderr.splitlines()[-1].startswith("Error: The scheduler has not come up")


@pytest.mark.parametrize("command", ["run", "serve"])
def test_a_prefect_home_under_a_missing_folder_is_named(toy, tmp_path, command):
    env = os.environ | {"PREFECT_HOME": str(tmp_path / "absent" / "prefect")}
    result = call([*CLIOTS, command, "--home", toy.home], env)
    assert result.returncode == 1 and "Traceback" not in result.stderr
    assert re.match(r"Error: .*absent.*No such.*PREFECT_HOME", result.stderr.splitlines()[-1])


def test_a_failure_is_one_line_and_leaves_no_secret(prefect_server, toy, webhook):
    with FileServer() as site:
        source = f"{site.url}/data.csv?key={TOKEN}".replace("://", f"://robot:{TOKEN}@")
        env = prefect_server.env | {"FRED_API_KEY": TOKEN}
        result = call([*CLIOTS, "run", "--source", source, "--home", toy.home], env)
    starting, error = result.stderr.splitlines()
    assert (result.returncode, result.stdout) == (1, "")
    assert starting.startswith("Starting Prefect") and error.startswith("Error: ")
    assert "data.csv" in error and TOKEN not in error
    assert webhook.titles == ["The run of toy failed"]
    (run,) = prefect_server.post("flow_runs/filter", sort="START_TIME_DESC", limit=1)
    assert run["state_type"] == "FAILED"
    assert_no_secret_in(prefect_server.folder)


def test_the_temporary_server_is_silent_and_changes_no_result(toy, tmp_path, proxy):
    toy.feed("+++")
    source, plain = through(proxy, toy.vintage("+++-")), tmp_path / "plain"
    shutil.copytree(toy.home, plain)
    env = os.environ | proxy.env | {"PREFECT_HOME": str(tmp_path / "prefect")}
    expected = call([*CLIOTS, "run", "--no-prefect", "--source", source, "--home", plain], env)
    result = call([*CLIOTS, "run", "--source", source, "--home", toy.home], env)
    progress = expected.stderr.replace(str(plain), str(toy.home))
    assert result.stderr == f"Starting Prefect (--no-prefect is quicker)\n{progress}"
    assert (result.returncode, result.stdout) == (0, expected.stdout)
    assert contents(published_path(toy.home)) == contents(published_path(plain))
    assert proxy.requests == [("/2007-05.csv", {})] * 2
    assert toy.alerts("kind") == ["start"] and toy.cliots.query("FROM store.emitted") == []


def test_a_failure_alerts_only_after_the_last_attempt(prefect_server, toy, webhook):
    draft = toy.vintage("+++").rename(toy.folder / "draft")
    script = """
import os, sys, flows.runtime.failures as failures
from flows.orchestration import monthly_flow
home, draft, late = sys.argv[1:]

def record_and_mend(*arguments, record=failures.record_failure):
    record(*arguments)
    if os.path.exists(draft):
        os.rename(draft, late)

failures.record_failure = record_and_mend
flow = monthly_flow.with_options(retry_delay_seconds=0)
assert flow(late, home=home).is_new
flow("never.csv", home=home, return_state=True)
"""
    command = [sys.executable, "-c", script, toy.home, draft, toy.folder / "2007-04.csv"]
    result = call(command, prefect_server.env)
    statuses = [row["status"] for row in toy.cliots.query("FROM runs")]
    assert statuses == ["failed", "published", "failed", "failed", "failed"], result.stderr
    assert toy.alerts("kind", "run_id") == [("failure", 5)]
    assert result.stderr.count("Traceback") == 0 and "never.csv" in result.stderr
    assert webhook.titles == ["The run of toy failed"]


def test_an_event_arrives_through_a_proxy_that_drops_websockets(prefect_server, toy):
    toy.feed("+++")
    with proxy_without_websockets(prefect_server) as url:
        command = [*CLIOTS, "run", "--source", toy.vintage("+++-"), "--home", toy.home]
        result = call(command, prefect_server.env | {"PREFECT_API_URL": url})
    assert result.returncode == 0 and "Traceback" not in result.stderr, result.stderr
    (emitted,) = toy.cliots.query("FROM store.emitted")
    wanted = {"id": {"id": [str(uuid5(NAMESPACE_OID, f"{toy.home} {emitted['alert_id']}"))]}}
    assert len(prefect_server.post("events/filter", filter=wanted)["events"]) == 1
