"""A Prefect server for `cliots serve`, because the temporary one has no scheduler."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
from prefect.settings import PREFECT_API_URL, temporary_settings

from tasks.errors import TaskError

_START_SECONDS = 180


@contextmanager
def own_server(folder: Path, port: int) -> Iterator[str]:
    """Run a server on loopback, with its database and log in `folder`. Yield its address."""
    address, log = f"http://127.0.0.1:{port}", folder / "server.log"
    try:
        socket.create_server(("127.0.0.1", port)).close()
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise TaskError(
            f"Cannot start Prefect's server on port {port} in {folder}: {error.strerror}. "
            "Choose another --port, or set PREFECT_API_URL to use a server that is running."
        ) from None
    command = ["-m", "prefect", "server", "start", "--host", "127.0.0.1", "--port", str(port)]
    env = os.environ | {"PREFECT_HOME": str(folder), "PREFECT_API_URL": f"{address}/api"}
    with log.open("w") as output:
        server = subprocess.Popen([sys.executable, *command], stdout=output, stderr=output, env=env)
    try:
        deadline = time.monotonic() + _START_SECONDS
        while not _is_up(address):
            if server.poll() is not None or time.monotonic() > deadline:
                raise TaskError(f"Prefect's server did not start. Its log is {log}.")
            time.sleep(0.25)
        with temporary_settings({PREFECT_API_URL: f"{address}/api"}):
            yield address
    finally:
        server.terminate()
        with suppress(subprocess.TimeoutExpired):
            server.wait(20)
        server.kill()


def _is_up(address: str) -> bool:
    with suppress(httpx.TransportError):
        return httpx.get(f"{address}/api/health", trust_env=False).is_success
    return False
