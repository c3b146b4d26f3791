"""Stopping a real schedule in mid-run, in each way that it can be stopped, and starting again."""

import os
import re
import signal
import sqlite3
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import UTC, datetime, timedelta

import psutil
import pytest

from tests.flows.prefect_server import (
    CLIOTS,
    PREFECT,
    PrefectServer,
    background,
    call,
    deployments,
    final_state,
    free_port,
    trigger,
    wait_for,
)

pytestmark = pytest.mark.xdist_group("prefect")


@contextmanager
def run_held_up(source, start):
    """Start a run, and yield what `start` returns once it hangs on `source`, holding the lock."""

    def open_once_it_is_read():
        with suppress(OSError):
            return os.open(source, os.O_WRONLY | os.O_NONBLOCK)

    content = source.read_bytes()
    source.unlink()
    os.mkfifo(source)
    started = start()
    pipe = wait_for(open_once_it_is_read)
    try:
        yield started
    finally:
        os.close(pipe)
        source.unlink()
        source.write_bytes(content)


def family(process):
    parent = psutil.Process(process.pid)
    return [parent, *parent.children(recursive=True)]


def have_ended(processes):
    def is_alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    return not any(map(is_alive, processes))


def signal_all(process, number):
    """Signal every process, as systemd does."""
    members = family(process)
    for member in members:
        with suppress(psutil.NoSuchProcess):
            member.send_signal(number)
    wait_for(lambda: have_ended(members), 60)


def press_ctrl_c(process):
    """Signal the foreground group, as a terminal does, and return the exit code."""
    members, pressed = family(process), time.monotonic()
    os.killpg(process.pid, signal.SIGINT)
    code = process.wait(15)
    wait_for(lambda: have_ended(members), 15 - (time.monotonic() - pressed))
    return code


def add_missed_run(server, deployment, days_ago):
    then = (datetime.now(UTC) - timedelta(days=days_ago)).isoformat()
    state = {"type": "SCHEDULED", "state_details": {"scheduled_time": then}}
    run = server.post(f"deployments/{deployment['id']}/create_flow_run", state=state)
    return {"id": {"any_": [run["id"]]}}


def make_ancient(server, run):
    with closing(sqlite3.connect(server.folder / "prefect.db")) as database, database:
        sql = "UPDATE flow_run SET end_time = datetime('now', '-31 days') WHERE id = ?"
        assert database.execute(sql, run["id"]["any_"]).rowcount == 1


def state_of(server, run):
    return [found["state_type"] for found in server.post("flow_runs/filter", flow_runs=run)]


def test_serve_goes_on_after_sigterm_and_sigkill_and_ends_on_ctrl_c(toy, webhook, tmp_path):
    port, log = free_port(), tmp_path / "serve.log"
    server = PrefectServer(f"http://127.0.0.1:{port}/api", toy.home / "prefect")
    env = os.environ | {"PREFECT_RUNNER_POLL_FREQUENCY": "1", "PREFECT_HOME": str(tmp_path)}
    command = [*CLIOTS, "serve", "--port", str(port), "--home", toy.home]

    @contextmanager
    def serving():
        with background(command, log, env=env, cwd=tmp_path) as serve:
            wait_for(lambda: serve.poll() is not None or "Serving" in log.read_text())
            assert serve.poll() is None, log.read_text()
            yield serve

    def held_up_on(months):
        source = toy.vintage(months)
        return run_held_up(source, lambda: trigger(server, monthly, source=str(source)))

    def see_the_run_repeated(dead, kinds):
        assert state_of(server, dead) in (["CRASHED"], ["CANCELLED"])
        done = {
            "deployment_id": {"any_": [monthly["id"]]},
            "state": {"name": {"any_": ["Completed"]}},
        }
        wait_for(lambda: server.post("flow_runs/count", flow_runs=done) == len(kinds))
        assert toy.alerts("kind") == kinds and webhook.titles == toy.alerts("title")

    toy.feed("+++")
    with serving() as serve:
        monthly = deployments(server)["monthly"]
        with held_up_on("+++-") as terminated:
            signal_all(serve, signal.SIGTERM)
        assert serve.wait() == 0, log.read_text()

    with serving() as serve:
        see_the_run_repeated(terminated, ["start"])
        with held_up_on("+++-+") as killed:
            signal_all(serve, signal.SIGKILL)
    make_ancient(server, terminated)

    with serving() as serve:
        see_the_run_repeated(killed, ["start", "end"])
        wait_for(lambda: state_of(server, terminated) == [])
        with held_up_on("+++-++"):
            assert press_ctrl_c(serve) == 0
    assert "Traceback" not in log.read_text() and log.read_text().endswith("Stopped.\n")
    assert len(webhook.received) == 2


def test_a_worker_goes_on_with_a_deployment_of_the_first_release(
    prefect_server, toy, webhook, tmp_path
):
    server, source = prefect_server, toy.vintage("+++-")
    toy.feed("+++")
    server.post("work_pools/", name="released", type="process")
    monthly = server.post(
        "deployments/",
        name="released",
        flow_id=server.post("flows/", name="cliots-monthly")["id"],
        entrypoint="flows.orchestration.monthly_flow",
        pull_steps=[],
        parameters={"source": str(source)},
        concurrency_limit=1,
        work_pool_name="released",
    )
    env = server.env | {"CLIOTS_HOME": str(toy.home)}
    command = [*PREFECT, "worker", "start", "--pool", "released", "--run-once"]
    dead = trigger(server, monthly)
    with ExitStack() as stack:
        worker = background(command, tmp_path / "worker.log", env=env, cwd=tmp_path)
        with run_held_up(source, lambda: stack.enter_context(worker)) as process:
            signal_all(process, signal.SIGKILL)
    missed = [add_missed_run(server, monthly, days) for days in range(1, 6)]

    worker = call(command, env, cwd=tmp_path)
    states = sorted(state for run in missed for state in state_of(server, run))
    assert states == ["CANCELLED"] * 4 + ["COMPLETED"], worker.stdout + worker.stderr
    assert final_state(server, dead) == "CRASHED"
    assert toy.alerts("kind") == ["start"] and len(webhook.received) == 1
    (after,) = server.post("deployments/filter", deployments={"id": {"any_": [monthly["id"]]}})
    assert after["global_concurrency_limit"]["active_slots"] == 0


@pytest.mark.parametrize("mode", ["plain", "temporary server", "lasting server"])
def test_ctrl_c_ends_a_run_quietly(prefect_server, toy, webhook, tmp_path, mode):
    source, log = toy.vintage("+++"), tmp_path / "run.log"
    command = [*CLIOTS, "run", "--source", source, "--home", toy.home]
    command += ["--no-prefect"] * (mode == "plain")
    env = prefect_server.env
    if mode == "temporary server":
        del env["PREFECT_API_URL"]  # It finds a database in PREFECT_HOME, and so starts sooner.
    with ExitStack() as stack:
        run = background(command, log, env=env)
        with run_held_up(source, lambda: stack.enter_context(run)) as process:
            assert press_ctrl_c(process) == 130
    assert not re.search("Traceback|ERROR", log.read_text()) and not webhook.requests
    if mode == "lasting server":
        (run,) = prefect_server.post("flow_runs/filter", sort="START_TIME_DESC", limit=1)
        assert call(command, env).returncode == 0  # The next run marks the interrupted one.
        assert final_state(prefect_server, {"id": {"any_": [run["id"]]}}) == "CRASHED"
    toy.cliots.run("--source", source)
    assert toy.alerts("kind") == []
