"""`cliots serve`."""

import os
import signal
from contextlib import ExitStack
from typing import Annotated

import typer

from flows.cli.options import Home
from flows.cli.quiet import require_prefect_server
from tasks.console import inform, warn
from tasks.home import find_home


def serve(
    port: Annotated[
        int,
        typer.Option(
            min=1, max=65535, help="Of the Prefect server to start, if PREFECT_API_URL names none."
        ),
    ] = 4200,
    home: Home = None,
) -> None:
    """Run the schedule until stopped: the monthly run, alert retries and the backtest."""
    from tasks.alerts.destinations import NO_DESTINATION
    from tasks.index.context import Context

    context = Context.load(find_home(home), None)
    if not context.settings.alert_urls:
        warn(NO_DESTINATION)
    # Each flow run is a child process.
    os.environ["CLIOTS_HOME"] = str(context.home)
    inform("Starting Prefect")

    import prefect

    from flows.runtime.schedule import read_deployments
    from flows.runtime.server import own_server

    # A service manager's request to stop must end the server too.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with ExitStack() as stack:
        address = require_prefect_server() or stack.enter_context(
            own_server(context.home / "prefect", port)
        )
        deployments = read_deployments(context.settings)
        names = ", ".join(deployment.name for deployment in deployments)
        inform(f"Serving {names} on {address}. Stop with Ctrl-C.")
        prefect.serve(*deployments, print_starting_message=False)
