"""Progress and warnings, which go to standard error."""

import re
import sys
from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Disarm control characters, so that a user's text cannot steer a terminal."""
    return _CONTROL.sub("\N{REPLACEMENT CHARACTER}", text)


def inform(message: str) -> None:
    """Say what is happening."""
    print(printable(message), file=sys.stderr, flush=True)


def warn(message: str) -> None:
    """Say what deserves a look, although the work goes on."""
    inform(f"Warning: {message}")


def progress(items: Iterable[T], description: str, total: int) -> Iterator[T]:
    """Yield the items under a progress bar, or after one line where there is no terminal."""
    if not sys.stderr.isatty():
        inform(f"{description} ({total})")
        yield from items
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import track

    label = escape(printable(description))
    yield from track(items, label, total, console=Console(stderr=True), transient=True)
