"""Printing results, which go to standard output."""

import sys
from collections.abc import Iterable, Sequence
from io import TextIOWrapper

from tasks.console import printable
from tasks.serialize import to_json


def tolerate_any_text() -> None:
    """Print `?` for a letter that the output's code page lacks, as redirected output can."""
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")


def use_utf8() -> None:
    """Print exactly, in UTF-8, from here on: the output is for a program. JSON is always ASCII."""
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="")


def print_text(text: str = "") -> None:
    """Print lines that may hold a user's text."""
    print(printable(text))


def print_json(value: object) -> None:
    """Print a result as JSON."""
    print(to_json(value, indent=2))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], indent: int = 0) -> None:
    """Print aligned columns, numbers to the right. Nothing is cut to fit the terminal."""
    body = [[_cell(value) for value in row] for row in rows]
    columns = list(zip(header, *body, strict=True))
    widths = [max(map(len, column)) for column in columns]
    numeric = [all(map(_looks_numeric, column[1:])) for column in columns]
    for line in [header, ["-" * width for width in widths], *body]:
        cells = zip(line, widths, numeric, strict=True)
        text = "  ".join(c.rjust(w) if right else c.ljust(w) for c, w, right in cells)
        print_text(" " * indent + text.rstrip())


def _cell(value: object) -> str:
    if value is None or value != value:
        return ""
    return f"{value:.10g}" if isinstance(value, float) else " ".join(str(value).splitlines())


def _looks_numeric(text: str) -> bool:
    try:
        float(text.rstrip("%").replace(",", "") or 0)
    except ValueError:
        return False
    return True


def formatted(value: object, spec: str) -> str:
    """Format a value that may be missing."""
    return "" if value is None else format(value, spec)
