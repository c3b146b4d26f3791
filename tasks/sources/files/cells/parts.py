"""Months and quarters that are written apart from their year."""

import re
from collections.abc import Collection, Iterable
from functools import lru_cache

from tasks.sources.files.cells import languages
from tasks.sources.files.cells.stamps import ROMAN, stamp, unmarked
from tasks.sources.files.cells.text import Cell, Period, as_written, keyword, text

_NUMBERED_MONTH = re.compile(r"(?:m|month|monat)_?0?([1-9]|1[0-2])")
_OTHER_Q = re.compile(r"quartil|quintil|quantil|question|group|class|bracket|band|tier|rank")
_WHOLE_YEAR = re.compile(
    r"(annual|year|yearly)(_average|_total)?|jahr(esdurchschnitt)?|annee|m13"
    r"|an+u(al|el|ale|o)|ano|anno|jaar|rok|年(平均|計|間)|全年"
)


@lru_cache(maxsize=4096)
def part_of_year(cell: Cell) -> str | None:
    """Return M1 to M12, Q1 to Q4, or A for the whole year: what may follow a year in a date."""
    word = keyword(unmarked(cell))
    if month := languages.usual_month(word):
        return f"M{month}"
    if match := _NUMBERED_MONTH.fullmatch(word):
        return f"M{match[1]}"
    if _WHOLE_YEAR.fullmatch(word):
        return "A"
    # With no year beside it, a bare numeral, or a code such as K1, could be anything.
    is_code = re.fullmatch(r"[^\Wqt]_?[1-4]", word)
    found = len(languages.words(word)) > 1 and not is_code and stamp(f"2000 {word}")
    if found and found.unit == "quarter":
        return f"Q{found.month // 3 + 1}"
    return f"M{found.month}" if found and found.shape == "Ymn" and found.unit == "month" else None


def join_period(year: Cell, cell: Cell, part: str | None = None) -> Period:
    """Make one date of a year and its part. A month's name stays, for its column to read."""
    word = keyword(unmarked(cell))
    part = word if word in languages.months() else part or part_of_year(cell) or text(cell)
    found = stamp(year)
    return Period(
        f"{found.year if found and found.unit == 'year' else text(year)} {part}", year, cell
    )


def roman_parts(cells: Iterable[Cell]) -> dict[Cell, str]:
    """Read I to XII as months if all twelve are there, and I to IV as quarters otherwise."""
    numerals = {cell: word for cell in cells if (word := keyword(unmarked(cell))) in ROMAN}
    letter, most = ("M", 12) if len(set(numerals.values())) == 12 else ("Q", 4)
    return {c: f"{letter}{ROMAN.index(n) + 1}" for c, n in numerals.items() if n in ROMAN[:most]}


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


def are_numerals(cells: Collection[Cell]) -> bool:
    """Tell 1 to 12, or Roman numerals, which only their place can show to be parts of a year."""
    roman = roman_parts(cells)
    parts = [cell for cell in cells if part_of_year(cell) != "A"]
    return bool(parts) and all(
        cell in roman or re.fullmatch(r"0?[1-9]|1[0-2]", unmarked(cell)) for cell in parts
    )


def are_dates(one: Cell, other: Cell) -> bool:
    """Tell two dates, or two cells that differ only in their digits, as any dates may."""
    if all(stamp(cell) or part_of_year(cell) for cell in (one, other)):
        return True
    first, second = (re.sub(r"\d+", "0", as_written(cell)) for cell in (one, other))
    return first == second and "0" in first


def year_of(cell: Cell) -> int | None:
    """Return the year, if the cell names a whole one."""
    found = stamp(cell)
    return found.year if found and found.unit == "year" and found.year >= 1000 else None
