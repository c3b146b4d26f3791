"""Starting Prefect from the command line without its noise."""

import os
from pathlib import Path
from tempfile import TemporaryFile

from tasks.console import inform
from tasks.errors import TaskError


def quiet_prefect() -> None:
    """Keep Prefect's log off the terminal, unless the user has asked for it. Call before import."""
    inform("Starting Prefect (--no-prefect is quicker)")
    os.environ.setdefault("PREFECT_LOGGING_LEVEL", "CRITICAL")
    os.environ.setdefault("PREFECT_SERVER_LOGGING_LEVEL", "CRITICAL")
    require_prefect_home(has_database=not os.environ.get("PREFECT_API_URL"))
    from flows.runtime.client import require_prefect_server, start_temporary_server

    if not require_prefect_server():
        start_temporary_server()


def require_prefect_home(*, has_database: bool) -> None:
    """Check Prefect's folder before its import, which only warns and fails later.

    The default folder matters only if a temporary server is to keep its database there.
    """
    named = os.environ.get("PREFECT_HOME")
    if not (named or has_database):
        return
    folder = Path(named or "~/.prefect").expanduser()
    try:
        folder.mkdir(0o700, exist_ok=True)
        if has_database:
            TemporaryFile(dir=folder).close()
    except OSError as error:
        raise TaskError(
            f"Prefect cannot use its folder {folder}: {error.strerror}. Set PREFECT_HOME to a "
            "folder that exists and that you can write to."
        ) from None
