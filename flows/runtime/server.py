"""A Prefect server for `cliots serve`, because the temporary one has no scheduler."""

import os
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from subprocess import Popen

import httpx
from prefect.settings import PREFECT_API_URL, temporary_settings

from flows.runtime.tether import tethered
from tasks.errors import TaskError

_START_SECONDS = 300
# The alert retries alone add 35,000 runs a year. What a run published is in the warehouse.
_PRUNING = {
    "PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED": "events,flow_runs",
    "PREFECT_SERVER_SERVICES_DB_VACUUM_RETENTION_PERIOD": str(30 * 24 * 3600),
}


@contextmanager
def own_server(folder: Path, port: int) -> Iterator["Popen[bytes]"]:
    """Run a server on loopback, with its database and log in `folder`, and have Prefect use it."""
    url, log = f"http://127.0.0.1:{port}/api", folder / "server.log"
    try:
        socket.create_server(("127.0.0.1", port)).close()
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise TaskError(
            f"Cannot start Prefect's server on port {port} in {folder}: {error.strerror}. "
            "Choose another --port, or set PREFECT_API_URL to use a server that is running."
        ) from None
    command = ["prefect", "server", "start", "--host", "127.0.0.1", "--port", str(port)]
    env = _PRUNING | dict(os.environ) | {"PREFECT_HOME": str(folder), "PREFECT_API_URL": url}
    unfinished = _discard_half_made_database(folder)
    with (
        log.open("w") as output,
        tethered(*command, grace_seconds=4, stdout=output, stderr=output, env=env) as server,
    ):
        deadline = time.monotonic() + _START_SECONDS
        while not _is_up(url):
            if server.poll() is not None or time.monotonic() > deadline:
                raise TaskError(f"Prefect's server did not start. Its log is {log}.")
            time.sleep(0.25)
        unfinished.unlink(missing_ok=True)
        with temporary_settings({PREFECT_API_URL: url}):
            yield server


def _discard_half_made_database(folder: Path) -> Path:
    """Delete a database whose creation was cut short. Return the marker of an unfinished one."""
    unfinished = folder / "first-start"
    if unfinished.exists():
        for path in folder.glob("prefect.db*"):
            path.unlink()
    if not (folder / "prefect.db").exists():
        unfinished.touch()
    return unfinished


def _is_up(url: str) -> bool:
    with suppress(httpx.TransportError):
        return httpx.get(f"{url}/health", trust_env=False).is_success
    return False
