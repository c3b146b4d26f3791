"""Running diagnostics so that one failure does not stop the others."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

from tasks.bugs import log_bug
from tasks.console import printable
from tasks.errors import EXPECTED_ERRORS

P = ParamSpec("P")
T = TypeVar("T")


class Attempts:
    """Runs named parts, and keeps the reason of each that fails."""

    def __init__(self) -> None:
        self.failures: dict[str, str] = {}

    def __call__(
        self, part: str, work: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs
    ) -> T | None:
        """Return the part's result, or None if it raised anything at all."""
        try:
            return work(*args, **kwargs)
        except Exception as error:
            self.failures[part] = _reason(error)
            return None


def _reason(error: Exception) -> str:
    """Give one line that can be printed and stored, whatever the exception holds."""
    text = str(error)
    if not isinstance(error, EXPECTED_ERRORS):
        text = f"Unexpected {type(error).__name__}: {text}{log_bug(error)}"
    return printable(" ".join(text.split())).encode(errors="replace").decode()
