"""`cliots serve`."""

import os
import signal
import time
from _thread import interrupt_main
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from flows.cli.options import Home
from flows.cli.quiet import require_prefect_home
from tasks.console import inform, warn
from tasks.errors import TaskError
from tasks.home import find_home

START_SECONDS = 180


def serve(
    port: Annotated[
        int,
        typer.Option(
            min=1, max=65535, help="Port of the Prefect server, if PREFECT_API_URL names none."
        ),
    ] = 4200,
    home: Home = None,
) -> None:
    """Run the schedule until stopped: the daily run, alert retries and the backtest."""
    # A service manager stops us with SIGTERM.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        folder = find_home(home)
        _check_settings(folder)
        _supervise(folder, port)
    except KeyboardInterrupt:
        inform("Stopped.")


def _check_settings(home: Path) -> None:
    from tasks.alerts.delivery.destinations import NO_DESTINATION
    from tasks.index.catalogue import load_definition
    from tasks.settings import load_settings

    settings, errors = load_settings(home), []
    for index in settings.watched():
        try:
            load_definition(index, home)
        except TaskError as error:
            errors.append(str(error))
    if len(errors) == len(settings.watched()):
        raise TaskError(" ".join(errors))
    for warning in errors if settings.alert_urls else [*errors, NO_DESTINATION]:
        warn(warning)


def _supervise(home: Path, port: int) -> None:
    """Keep the server and the scheduler in processes of their own, which can be ended at once."""
    inform("Starting Prefect")
    require_prefect_home(has_database=False)
    from flows.runtime import schedule
    from flows.runtime.client import lasting_server, require_prefect_server
    from flows.runtime.server import own_server
    from flows.runtime.tether import tethered

    # From here on there is a schedule to pause, so Ctrl-C must unwind as SIGTERM does.
    signal.signal(signal.SIGINT, lambda *_: interrupt_main(signal.SIGTERM))
    with ExitStack() as stack:
        children = {}
        if not require_prefect_server():
            server = stack.enter_context(own_server(home / "prefect", port))
            children[f"Prefect's server (its log is in {home / 'prefect'})"] = server
        stack.callback(schedule.wind_down, home)
        env = os.environ | {"CLIOTS_HOME": str(home), "PREFECT_API_URL": str(lasting_server())}
        ready = Path(stack.enter_context(TemporaryDirectory())) / "ready"
        scheduler = tethered(schedule.__name__, str(ready), env=env)
        children["The scheduler"] = stack.enter_context(scheduler)
        deadline, is_up = time.monotonic() + START_SECONDS, False
        while not (ended := [name for name, child in children.items() if child.poll() is not None]):
            is_up = is_up or ready.exists()
            if not is_up and time.monotonic() > deadline:
                raise TaskError(
                    f"The scheduler has not come up in {START_SECONDS:g} s, so nothing is "
                    "scheduled. Start `cliots serve` again, or schedule `cliots run --no-prefect`."
                )
            time.sleep(0.25)
        # A service manager signals every process, and may come to this one last.
        time.sleep(1)
        raise TaskError(f"{ended[0]} has stopped. Start `cliots serve` again.")
