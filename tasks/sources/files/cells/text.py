"""Cells as text, and how a message quotes them."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import TypeAlias

# A float comes from a typed file and needs no reading. Text is stripped, and "" is a blank.
Cell: TypeAlias = str | float

# Full-width characters become ASCII, and invisible ones go.
_PLAIN_FORMS = {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)} | dict.fromkeys(
    [0xFEFF, 0x200B, 0x200E, 0x200F, 0x2060], ""
)


class Period(str):
    """A date that the reader has put together or respelled. Messages quote it as `written`."""

    written: str

    def __new__(cls, spelled: str, *cells: Cell) -> "Period":
        period = super().__new__(cls, spelled)
        period.written = " ".join(filter(None, map(as_written, cells)))
        return period


class Missing(str):
    """A cell that the user has declared to mean no value."""


def as_written(cell: Cell) -> str:
    """Return the cell as the file has it."""
    return cell.written if isinstance(cell, Period) else text(cell)


def tidy(cell: str) -> str:
    """Strip a cell, and give one form to characters that look alike."""
    if not cell.isascii():
        # Not NFKC, which would make 4.1 with footnote 2 into 4.12.
        cell = unicodedata.normalize("NFC", cell.translate(_PLAIN_FORMS))
    return cell.strip()


def text(cell: Cell) -> str:
    """Return the cell as a spreadsheet would show it."""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def fold(cell: Cell) -> str:
    """Drop letter case and accents."""
    if (shown := text(cell)).isascii():
        return shown.lower()
    letters = unicodedata.normalize(
        "NFKD", shown.casefold().replace("\N{LATIN SMALL LETTER DOTLESS I}", "i")
    )
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=65_536)
def keyword(cell: Cell) -> str:
    """Reduce a heading to its words, so that `Observation Date` is `observation_date`."""
    return "_".join(re.findall(r"[^\W_]+", fold(cell)))


def without_padding(label: str) -> str:
    """Drop the dots that lead from a label to its numbers in a printed table."""
    return re.sub(r"(?<=[^ .…]) ?(?:(?:\. ?){3,}|…[.… ]*)$", "", label)


def quote(cell: Cell) -> str:
    """Quote a cell on one short line."""
    shown = as_written(cell)
    return repr(shown if len(shown) <= 40 else f"{shown[:37]}...")


def listing(names: Sequence[str], most: int = 5) -> str:
    """Name some series in a message."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
