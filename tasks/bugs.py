"""Tracebacks of bugs, which go to `cliots.log` in the home folder with the secrets taken out."""

import os
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from tasks.errors import EXPECTED_ERRORS
from warehouse.clock import utc_now

_MOST_BYTES = 1_000_000
_log: ContextVar[Path | None] = ContextVar("log", default=None)


@contextmanager
def logging_bugs(home: Path) -> Iterator[None]:
    """Let `describe_error` write to this home's log."""
    token = _log.set(home / "cliots.log")
    try:
        yield
    finally:
        _log.reset(token)


def describe_error(error: Exception) -> str:
    """Name a failure for a table or an alert. A bug's own message may hold a secret."""
    if isinstance(error, EXPECTED_ERRORS):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        cause = f"{error.strerror}: {error.filename}." if error.filename else f"{error.strerror}."
    else:
        cause = f"{type(error).__name__} stopped it, which is a bug in cliots."
    return cause + log_bug(error)


def log_bug(error: Exception) -> str:
    """Write the traceback. Return a sentence that says where, with a space before it, if it did."""
    if path := _log.get():
        text = _without_secrets("".join(traceback.format_exception(error)))
        with suppress(OSError):
            if path.exists() and path.stat().st_size > _MOST_BYTES:
                path.replace(path.with_suffix(".log.1"))
            with path.open("a", encoding="utf-8", errors="replace") as log:
                log.write(f"{utc_now():%Y-%m-%d %H:%M:%S} UTC\n{text}\n")
            return f" The traceback is in {path}."
    return ""


def _without_secrets(text: str) -> str:
    secrets = " ".join(os.environ.get(name, "") for name in ("FRED_API_KEY", "CLIOTS_ALERT_URLS"))
    text = re.sub(r"://\S+", "://***", text)
    for word in re.findall(r"[^\s:/?&=@,;|]{6,}", secrets):
        text = text.replace(word, "***")
    return text
