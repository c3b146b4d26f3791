"""Months and quarters that are written apart from their year."""

import re
from collections.abc import Iterable
from functools import lru_cache

from tasks.sources.files.cells.stamps import MONTHS, stamp, unmarked
from tasks.sources.files.cells.text import Cell, keyword, text

_NUMBERED = {
    "M": re.compile(r"(?:m|month|monat)_?0?([1-9]|1[0-2])"),
    "Q": re.compile(
        r"(?:q|qtr|quart|quarter|quartal|t|trimestre)_?0?([1-4])"
        r"|([1-4])(?:st|nd|rd|th|er|e)?_?(?:q|qtr|quarter|quartal|trimestre)"
    ),
}
_OTHER_Q = re.compile(r"quartil|quintil|quantil|question|group|class|bracket|band|tier|rank")
_WHOLE_YEAR = re.compile(r"(annual|year|yearly)(_average|_total)?|jahr(esdurchschnitt)?|annee|m13")


@lru_cache(maxsize=4096)
def part_of_year(cell: Cell) -> str | None:
    """Return M1 to M12, Q1 to Q4, or A for the whole year: what may follow a year in a date."""
    word = keyword(unmarked(cell))
    if word in MONTHS:
        return f"M{MONTHS[word]}"
    for letter, pattern in _NUMBERED.items():
        if match := pattern.fullmatch(word):
            return letter + match[match.lastindex or 0]
    return "A" if _WHOLE_YEAR.fullmatch(word) else None


def are_parts(cells: Iterable[Cell], heading: Cell = "") -> bool:
    """Tell months or quarters from labels that resemble them: money's M1 to M3, or quartiles."""
    distinct = set(cells) - {""}
    if _OTHER_Q.search(keyword(heading)) and all(len(text(cell)) < 3 for cell in distinct):
        return False
    parts = {part for cell in distinct if (part := part_of_year(cell))} - {"A"}
    if sum(part_of_year(cell) is None for cell in distinct) > len(parts) // 6:
        return False
    codes = all(re.fullmatch(r"[mt]\d", keyword(cell)) for cell in distinct)
    return len(parts) >= (4 if codes else 2)


def are_numerals(cells: Iterable[Cell]) -> bool:
    """Tell 1 to 12, or I to IV, which only their place can show to be parts of a year."""
    return all(re.fullmatch(r"0?[1-9]|1[0-2]|I{1,3}|IV", text(cell)) for cell in cells)


def year_of(cell: Cell) -> int | None:
    """Return the year, if the cell names a whole one."""
    found = stamp(cell)
    return found.year if found and found.unit == "year" and found.year >= 1000 else None
