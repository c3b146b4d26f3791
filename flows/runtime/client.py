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
