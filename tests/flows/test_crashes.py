"""After any accident the warehouse opens, and the next run ends where an undisturbed one does."""

import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context

import pytest

from benchmarks.crashes import PHASES, contents, survive_kills
from tests.flows.conftest import Cliots
from warehouse.files import private_path, published_path

resource = pytest.importorskip("resource", reason="needs POSIX")


@pytest.fixture
def crossing(toy, capsys):
    """The vintage that takes the toy index across, and the contents after a quiet run on it."""
    toy.feed("+++")
    source = toy.vintage("+++-")
    undisturbed = Cliots(toy.folder / "undisturbed", capsys).copy_from(toy.home)
    undisturbed.run("--source", source)
    return source, contents(published_path(undisturbed.home))


@contextmanager
def room_for(size):
    """Let no file grow beyond a size, which fails a write as a full disk does."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def test_twenty_kills():
    # The kills fork, which a process with pytest's and Prefect's threads must not.
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        counts = pool.submit(survive_kills, 20).result()
    assert sum(counts[phase] for phase in PHASES) == 20
    assert all(counts[phase] for phase in PHASES)


@pytest.mark.parametrize("stage", ["any write", "commit", "checkpoint", "copy"])
def test_a_full_disk(toy, cliots, webhook, crossing, stage, monkeypatch):
    source, expected = crossing
    before = contents(published_path(toy.home))
    webhook.received.clear()

    def copy_on_a_full_disk(*paths, copy=shutil.copyfile):
        with room_for(100_000):
            copy(*paths)

    room = {"any write": 0, "commit": 8_000, "checkpoint": 200_000, "copy": resource.RLIM_INFINITY}
    with monkeypatch.context() as patch, room_for(room[stage]):
        patch.setattr(shutil, "copyfile", copy_on_a_full_disk)
        result = cliots("run", "--no-prefect", "--source", source)
    assert result.code == 1
    assert result.err.splitlines()[-1].startswith("Error: Cannot write the warehouse")
    assert contents(published_path(toy.home)) == before
    committed = len(contents(private_path(toy.home))["nowcasts"])
    assert committed == (2 if stage in ("checkpoint", "copy") else 1)
    cliots.run("--source", source)
    after = contents(published_path(toy.home))
    after["alerts"] = [a for a in after["alerts"] if a["kind"] not in ("failure", "recovery")]
    assert after == expected
    assert sorted(message["type"] for message in webhook.received) == [
        "failure",
        "success",
        "warning",
    ]


def test_two_runs_at_once(toy, cliots, webhook, crossing):
    source, expected = crossing
    webhook.received.clear()
    # Each waits for a line once it has loaded, so that the two truly collide.
    script = "import flows.monthly, flows.cli; print(flush=True); input(); flows.cli.main()"
    command = [sys.executable, "-c", script, "run", "--no-prefect", "--source", source]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    runs = [subprocess.Popen([*command, "--home", toy.home], bufsize=0, **pipes) for _ in "ab"]
    for run in runs:
        run.stdout.readline()
    for run in runs:
        run.stdin.write(b"\n")
    errors = b"".join(run.communicate()[1] for run in runs).decode()
    assert [run.returncode for run in runs] == [0, 0], errors
    assert errors.count("Waiting for another cliots command") == 1
    assert contents(published_path(toy.home)) == expected
    assert len(webhook.received) == 1


@pytest.mark.parametrize("read_only", [True, False])
def test_an_analyst_in_another_process(toy, cliots, crossing, read_only):
    source, expected = crossing
    script = f"""
import duckdb, sys
analyst = duckdb.connect(sys.argv[1], read_only={read_only})
if not {read_only}:
    analyst.execute("DELETE FROM store.changes")
print(flush=True)
input()
print(analyst.execute("SELECT count(*) FROM nowcasts").fetchall())
"""
    command = [sys.executable, "-c", script, published_path(toy.home)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as analyst:
        analyst.stdout.readline()
        assert cliots("status", "--json").json()["state"] == "expansion"
        cliots.run("--source", source)
        assert cliots("status", "--json").json()["state"] == "recession"
        assert analyst.communicate(b"\n")[0].strip() == b"[(1,)]"
    assert contents(published_path(toy.home)) == expected
