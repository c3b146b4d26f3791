"""One real Prefect server on loopback, for the whole suite: it is slow to start.

Its users are marked `@pytest.mark.xdist_group("prefect")`, so that one worker runs them all.
"""

import os
import select
import signal
import socket
import socketserver
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Thread

import httpx
import pytest

PREFECT = [sys.executable, "-m", "prefect"]
CLIOTS = [sys.executable, "-m", "flows.cli"]
NAMES = {"name": {"any_": ["monthly", "alert-retry", "backtest"]}}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, seconds=400):
    """Return the first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"not true after {seconds} s: {condition}"
        time.sleep(0.2)
    return value


@contextmanager
def background(command, log, **options):
    """Run a command in its own process group, which ends with the block."""
    with log.open("w") as output:
        process = subprocess.Popen(
            command, stdout=output, stderr=output, start_new_session=True, **options
        )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@dataclass(frozen=True)
class PrefectServer:
    """`folder` is its PREFECT_HOME, with its database and log."""

    url: str
    folder: Path

    @property
    def env(self):
        """The environment of a subprocess that is to use this server."""
        return os.environ | {"PREFECT_API_URL": self.url, "PREFECT_HOME": str(self.folder)}

    def post(self, path, **body):
        """Call the REST API, as in post("flow_runs/filter", limit=1)."""

        def answered():
            reply = httpx.post(f"{self.url}/{path}", json=body, timeout=60, trust_env=False)
            # It answers 503 while its SQLite file is locked, and Prefect's own client asks again.
            return reply.status_code != 503 and reply

        return wait_for(answered, 60).raise_for_status().json()

    def is_up(self):
        with suppress(httpx.TransportError):
            return httpx.get(f"{self.url}/health", trust_env=False).is_success


@pytest.fixture(scope="session")
def prefect_server(tmp_path_factory):
    port = free_port()
    server = PrefectServer(f"http://127.0.0.1:{port}/api", tmp_path_factory.mktemp("prefect"))
    command = [*PREFECT, "server", "start", "--no-ui", "--host", "127.0.0.1", "--port", str(port)]
    log = server.folder / "server.log"
    # Events are otherwise written every five seconds, and the tests would wait for them.
    env = server.env | {"PREFECT_SERVER_SERVICES_EVENT_PERSISTER_FLUSH_INTERVAL": "0.5"}
    with background(command, log, env=env) as process:
        wait_for(lambda: process.poll() is not None or server.is_up())
        assert process.poll() is None, log.read_text()
        yield server


def call(command, env, **options):
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=600, **options)


def deployments(server):
    return {d["name"]: d for d in server.post("deployments/filter", deployments=NAMES)}


def trigger(server, deployment, **parameters):
    """Ask for a run, and return the filter that finds it."""
    run = server.post(f"deployments/{deployment['id']}/create_flow_run", parameters=parameters)
    return {"id": {"any_": [run["id"]]}}


def final_state(server, run):
    (found,) = server.post("flow_runs/filter", flow_runs=run)
    state = found["state_type"]
    return state in ("COMPLETED", "FAILED", "CRASHED") and state


@contextmanager
def proxy_without_websockets(server):
    """Yield an address that passes HTTP on to the server, and hangs up on a websocket."""

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            address = ("127.0.0.1", httpx.URL(server.url).port)
            with suppress(OSError), socket.create_connection(address) as upstream:
                other = {self.request: upstream, upstream: self.request}
                while data := (ready := select.select(list(other), [], [])[0][0]).recv(65536):
                    if b"upgrade: websocket" in data.lower():
                        return
                    other[ready].sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as proxy:
        proxy.daemon_threads = True
        Thread(target=proxy.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{proxy.server_address[1]}/api"
        finally:
            proxy.shutdown()
