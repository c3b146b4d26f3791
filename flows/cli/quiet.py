"""Starting Prefect from the command line without its noise."""

import os

from tasks.console import inform


def quiet_prefect() -> None:
    """Keep Prefect's log off the terminal, unless the user has asked for it. Call before import."""
    inform("Starting Prefect (--no-prefect is quicker)")
    os.environ.setdefault("PREFECT_LOGGING_LEVEL", "CRITICAL")
    os.environ.setdefault("PREFECT_SERVER_LOGGING_LEVEL", "CRITICAL")
    from flows.runtime.client import require_prefect_server

    require_prefect_server()
