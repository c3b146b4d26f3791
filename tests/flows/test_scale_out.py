import json
import subprocess
import sys

import pytest

from flows.runtime.local_pool import map_on_all_cores
from flows.runtime.prefect_steps import ClusterSteps
from tests.flows.prefect_server import background, free_port

STUDIES = [
    ["backtest", "--from", "2007-01", "--to", "2009-12", "--json"],
    ["diagnose", "UNRATE", "HWI", "--json"],
    ["rank", "--span", "3", "--json"],
]


def test_local_batches_come_back_in_order_and_errors_surface():
    assert map_on_all_cores("Counting", abs, range(0, -20, -1)) == list(range(20))
    with pytest.raises(ValueError, match="invalid literal"):
        map_on_all_cores("Counting", int, ["x", *"123456"])


@pytest.fixture
def dask_scheduler(prefect_server, tmp_path):
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    dask = [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    workers = [*dask, "worker", address, "--nworkers", "2", "--nthreads", "1", *local]
    options = {"env": prefect_server.env, "cwd": tmp_path}
    with (
        background(
            [*dask, "scheduler", "--port", str(port), *local], tmp_path / "scheduler.log", **options
        ),
        background(workers, tmp_path / "workers.log", **options),
    ):
        yield address


@pytest.mark.xdist_group("prefect")
def test_a_dask_cluster_gives_the_local_results(
    cliots, bundled_home, prefect_server, dask_scheduler
):
    cliots.copy_from(bundled_home)
    env = prefect_server.env | {"CLIOTS_DASK_SCHEDULER": dask_scheduler}
    for study in STUDIES:
        local = cliots(*study).json()
        command = [sys.executable, "-m", "flows.cli", *study, "--home", cliots.home]
        remote = subprocess.run(command, env=env, capture_output=True, text=True, timeout=300)
        assert remote.returncode == 0, remote.stderr
        assert json.loads(remote.stdout) == local
    # With no Prefect server to report to, batches are plain Dask calls.
    assert ClusterSteps(dask_scheduler).map("Counting", abs, [-1, -2, 0]) == [1, 2, 0]
    batches = prefect_server.post("task_runs/count", task_runs={"name": {"like_": "compute_batch"}})
    assert batches >= 4
