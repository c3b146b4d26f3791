"""Dates in a spelling that the user states.

The codes are strftime's, with %q for a quarter, %(a,b,c,d) for the user's own names of the four
quarters or twelve months, and * for any text.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

from tasks.sources.files.cells import languages
from tasks.sources.files.cells.stamps import ROMAN, stamp, unmarked
from tasks.sources.files.cells.text import Cell, Period, fold
from tasks.sources.options import ReadError
from warehouse import clock


def _longest_first(names: Iterable[str]) -> str:
    """Match any of the names. Else II, before a *, would be read as I."""
    return "|".join(map(re.escape, sorted(names, key=len, reverse=True)))


_NUMERALS = {n: str(at) for names in (ROMAN, "一二三四") for at, n in enumerate(names, 1)}
_CODES = {
    "Y": r"(?P<y>[12]\d{3})",
    "y": r"(?P<y>\d\d)",
    "q": r"0?(?P<q>[1-4一二三四]|iv|i{1,3})",
    "m": rf"(?P<m>1[0-2]|0?[1-9]|{_longest_first(ROMAN)})",
    "d": r"(?P<d>3[01]|[12]\d|0?[1-9])",
    "V": r"(?P<v>5[0-3]|[1-4]\d|0?[1-9])",
    "%": "%",
    **dict.fromkeys("bB", r"(?P<b>[^\W\d_]+)\.?"),
    **dict.fromkeys("HIMS", r"\d\d?"),
    **dict.fromkeys("aAp", r"[^\W\d_]+"),
}
# The groups that make a date; and those that make one under a year that is written once.
_DATES, _PARTS = {"y", "qy", "my", "by", "dmy", "bdy", "vy"}, {"q", "m", "b"}
_LONGEST, _MOST_STARS = 80, 3


@dataclass(frozen=True)
class DateFormat:
    """A pattern for each spelling, and the number of each name that the user has given."""

    stated: str
    patterns: tuple[re.Pattern[str], ...]
    numbers: dict[str, str]

    @classmethod
    def parse(cls, stated: str, language: str | None = None) -> "DateFormat":
        """Check a format, whose spellings are parted by |."""
        names = languages.names_in(language, "months") if language else ()
        numbers = _NUMERALS | {"".join(languages.words(name)): str(n) for name, n in names}
        try:
            patterns = tuple(_compile(spelling, numbers) for spelling in stated.split("|"))
        except (KeyError, re.error):
            patterns = ()
        kinds = {"".join(sorted(pattern.groupindex)) for pattern in patterns}
        if not kinds & _DATES or kinds - _DATES - _PARTS:
            raise ReadError(
                f"--date-format {stated!r} does not spell a date. Give a year (%Y or %y), alone or "
                "with a quarter (%q), with a month (%m or %b) and perhaps a day (%d), or with an "
                f"ISO week (%V). Up to {_MOST_STARS} of * stand for any text.",
                "date_format",
            )
        return cls(stated, patterns, numbers)

    def read(self, cells: tuple[Cell, ...], year: str = "") -> Period | None:
        """Return the date that these cells spell together, in a spelling that is never unclear."""
        written = Period("", *cells).written[:_LONGEST]
        for spelled in (" ".join(fold(written).split()), unmarked(written)):
            for pattern in self.patterns:
                match = pattern.fullmatch(spelled)
                if match and stamp(plain := self._respell({"y": year} | match.groupdict())):
                    return Period(plain, *cells)
        return None

    def read_all(self, dates: Iterable[tuple[Cell, ...]]) -> Iterator[Period | None]:
        """Read a line of dates. A spelling with no year takes the last one before it."""
        year, read = "", cache(self.read)
        for cells in dates:
            yield (period := read(cells, year))
            if period and (found := stamp(period)):
                year = f"{found.year:02}"

    def _respell(self, parts: dict[str, str]) -> str:
        # A year of two digits keeps them where it can, so that its column settles the century.
        year = parts["y"]
        part = next((self.numbers.get(parts[key], parts[key]) for key in _PARTS & {*parts}), "")
        if "q" in parts:
            return f"{year}Q{part}"
        if part:
            name = languages.english_months()[int(part)] if part.isdigit() else part
            is_known = year and name in languages.months()
            return f"{parts.get('d', '')} {name} {year}".strip() if is_known else ""
        if len(year) == 2:
            year = str(clock.today().year - (clock.today().year - int(year)) % 100)
        return f"{year}-W{parts['v']}" if "v" in parts else year


def _compile(spelling: str, numbers: dict[str, str]) -> re.Pattern[str]:
    """Return the pattern, and add the user's own names to `numbers`."""
    pattern = ""
    for own, code, literal in re.findall(
        r"%\((.+?)\)|%-?(.?)|(\*+|\s+|[^%*\s]+)", spelling.strip()
    ):
        if own:
            names = [" ".join(fold(name).split()) for name in own.split(",")]
            numbers |= {name: str(n) for n, name in enumerate(names, 1)}
            group = {4: "q", 12: "m"}[len(set(names))]
            pattern += f"(?P<{group}>{_longest_first(names)})"
        elif literal.startswith("*"):
            pattern += ".*?"
        elif literal:
            pattern += " " if literal.isspace() else re.escape(fold(literal))
        else:
            pattern += _CODES[code]
    if pattern.count(".*?") > _MOST_STARS:
        raise KeyError(spelling)
    return re.compile(pattern)
