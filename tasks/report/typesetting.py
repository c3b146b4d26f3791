"""The templates' filters: numbers, dates and sentences as a printer would set them."""

import re
from collections.abc import Callable, Sequence
from datetime import date

from markupsafe import Markup, escape

_MINUS = "\N{MINUS SIGN}"
_FIGURE = re.compile(r"([<>] ?)?[-+]?[\d.,]+(e[-+]\d+)?(%| \*| of \d+)?|none|")


def day(value: date | str) -> str:
    """Write 31 August 2026."""
    value = date.fromisoformat(value) if isinstance(value, str) else value
    return f"{value.day}\N{NO-BREAK SPACE}{month(value)}"


def month(value: date | str) -> str:
    """Write August 2026."""
    value = date.fromisoformat(value) if isinstance(value, str) else value
    return f"{value:%B}\N{NO-BREAK SPACE}{value.year}"


def percent(value: float, decimals: int = 1) -> str:
    """Write a probability."""
    return f"{value:.{decimals}%}"


def points(change: float) -> str:
    """Write a change of probability in percentage points, with no sign on a zero."""
    return f"{100 * change:+z.1f}".replace("+0.0", "0.0").replace("-", _MINUS)


def prose(text: str) -> Markup:
    """Escape a message, set commands and settings as code, and keep each date on one line."""
    html = re.sub(r"`(cliots [^`]+|\[\w+\]|[\w.]+ = [^`]+)`", r"<code>\1</code>", str(escape(text)))
    return Markup(re.sub(r"(vintage )?\d{4}(-\d\d)+", r'<span class="unbroken">\g<0></span>', html))


def figure_columns(rows: Sequence[Sequence[str]]) -> list[bool]:
    """Tell which columns hold figures, and so line up on the right. The first names the rows."""
    columns = enumerate(zip(*rows, strict=True))
    return [at > 0 and all(map(_FIGURE.fullmatch, column)) for at, column in columns]


def figure(text: str) -> str:
    """Give a number a true minus sign."""
    return text.replace("-", _MINUS)


FILTERS: dict[str, Callable[..., object]] = {
    f.__name__: f for f in (day, month, percent, points, prose, figure_columns, figure)
}
