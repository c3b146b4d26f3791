"""Starting Prefect from the command line without its noise."""

import os

from tasks.console import inform
from tasks.errors import TaskError


def quiet_prefect() -> None:
    """Keep Prefect's log off the terminal, unless the user has asked for it. Call before import."""
    inform("Starting Prefect (--no-prefect is quicker)")
    os.environ.setdefault("PREFECT_LOGGING_LEVEL", "CRITICAL")
    os.environ.setdefault("PREFECT_SERVER_LOGGING_LEVEL", "CRITICAL")
    require_prefect_server()


def require_prefect_server() -> str | None:
    """Return the address of the server that Prefect is set to use, if any. It must answer."""
    from prefect import get_client
    from prefect.settings import get_current_settings

    from tasks.sources.web import public_address

    url = get_current_settings().api.url
    if not url:
        return None
    with get_client(sync_client=True) as client:
        if client.api_healthcheck():
            raise TaskError(
                f"Prefect's server at {public_address(url)} does not answer. Start it, or unset "
                "PREFECT_API_URL."
            )
    return public_address(url)
