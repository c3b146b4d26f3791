"""Our own calls to Prefect's server, none of which waits long."""

from collections.abc import Iterator
from contextlib import contextmanager

import httpx
from prefect import get_client
from prefect.client.orchestration import SyncPrefectClient
from prefect.exceptions import PrefectException
from prefect.settings import PREFECT_CLIENT_MAX_RETRIES, get_current_settings, temporary_settings

from tasks.errors import TaskError
from tasks.sources.http import public_address
from tasks.time_limit import call_within

SERVER_ERRORS = (httpx.HTTPError, PrefectException)


def lasting_server() -> str | None:
    """Return the address of the server that Prefect is set to use. A temporary one has none."""
    return get_current_settings().api.url


@contextmanager
def open_client() -> Iterator[SyncPrefectClient]:
    """Open a client that gives up within a minute, where Prefect's own takes seven."""
    with (
        temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 2}),
        get_client({"timeout": 15}, sync_client=True) as client,
    ):
        yield client


def require_prefect_server() -> str | None:
    """Return the lasting server's address without its secrets, if there is one. It must answer."""
    if not (url := lasting_server()):
        return None
    with open_client() as client:
        if client.api_healthcheck():
            raise TaskError(
                f"Prefect's server at {public_address(url)} does not answer. Start it, or unset "
                "PREFECT_API_URL."
            )
    return public_address(url)


def start_temporary_server() -> None:
    """Have Prefect start a server for this process, within a time limit."""
    settings = get_current_settings()
    # Prefect's own limit does not count the time spent restarting a server that keeps failing.
    limit = 3 * settings.server.ephemeral.startup_timeout_seconds
    try:
        call_within(limit, lambda: get_client(sync_client=True))
    except (OSError, RuntimeError, ValueError, *SERVER_ERRORS) as error:
        cause = "it took too long" if isinstance(error, TimeoutError) else str(error).rstrip(".")
        raise TaskError(
            f"Prefect's temporary server did not start in {settings.home}: {cause}. Use "
            "--no-prefect, or set PREFECT_API_URL to a server that is running."
        ) from None
