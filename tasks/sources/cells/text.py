"""Cells as text, and how a message quotes one."""

import re
import unicodedata
from typing import TypeAlias

# A float comes from a typed file and needs no reading. Text is stripped, and "" is a blank.
Cell: TypeAlias = str | float


def text(cell: Cell) -> str:
    """Return the cell as a spreadsheet would show it."""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def fold(cell: Cell) -> str:
    """Drop letter case and accents."""
    letters = unicodedata.normalize("NFKD", text(cell).casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def keyword(cell: Cell) -> str:
    """Reduce a heading to its words, so that `Observation Date` is `observation_date`."""
    return "_".join(re.findall(r"[^\W_]+", fold(cell)))


def quote(cell: Cell) -> str:
    """Quote a cell on one short line."""
    shown = text(cell)
    return repr(shown if len(shown) <= 40 else f"{shown[:37]}...")
