"""A column of dates, read as a whole: day and month order, centuries, numbered quarters."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple, NoReturn

from tasks.sources.files.cells.languages import meanings
from tasks.sources.files.cells.numbers import is_number, rough_number
from tasks.sources.files.cells.stamps import Stamp, Unit, fraction_of_year, stamp, unmarked
from tasks.sources.files.cells.text import Cell, quote, text
from tasks.sources.options import DateOrder, ReadError, ReadOptions

_UTC_EVENING = re.compile(r"[T ](1[3-9]|2[0-3]):[03]0(:00(\.0+)?)? ?(Z|UTC|\+00(:?00)?)$")
_CALENDAR_STEPS = {1, 2, 3, 7, 28, 29, 30, 31, 89, 90, 91, 92, 365, 366}
_SKIP = "leave it out with --cells"
_EDGE_DAYS = {1, 28, 29, 30, 31}


class Dated(NamedTuple):
    """A day, or the first day of the month, quarter or year that a cell names."""

    day: date
    unit: Unit


def read_dates(places: Mapping[Cell, str], options: ReadOptions, today: date) -> dict[Cell, Dated]:
    """Read distinct cells, given in the file's order, each with the place of its first use."""
    return _Column(places, options, today).read()


def run_like_dates(cells: Sequence[Cell]) -> bool:
    """Tell dates from data where no heading does: bare numbers must step as a calendar does."""
    stamps = [stamp(cell) for cell in dict.fromkeys(cells)]
    if not all(is_number(cell) for cell in cells):
        return all(stamps)
    if all(found and found.shape in ("Y", "Yn", "fraction") for found in stamps):
        years = list(map(rough_number, cells))
        if len(years) > 2 and all(0.07 < abs(b - a) < 0.095 for a, b in pairwise(years)):
            return True
    return step_like_a_calendar(
        [found if found and found.year >= 1000 else None for found in stamps]
    )


def step_like_a_calendar(stamps: Sequence[Stamp | None]) -> bool:
    """Tell whether most dates lie a day, a week, a month, a quarter or a year from the last."""
    days = [found and _day(found) for found in stamps]
    steps = [abs((b - a).days) if a and b else 0 for a, b in pairwise(days)]
    return bool(steps) and sum(step in _CALENDAR_STEPS for step in steps) >= 0.8 * len(steps)


def _day(found: Stamp) -> date | None:
    try:
        return date(found.year, found.month, found.day)
    except ValueError:
        return None


def _swapped(found: Stamp) -> Stamp:
    return found._replace(month=found.day, day=found.month)


class _Column:
    def __init__(self, places: Mapping[Cell, str], options: ReadOptions, today: date) -> None:
        self.places, self.options, self.today = places, options, today
        self.stamps: dict[Cell, Stamp] = {}
        for cell in places:
            self.stamps[cell] = stamp(cell) or self._refuse(
                cell, f"is not a date. Correct it, or {_SKIP}", "cells"
            )

    def read(self) -> dict[Cell, Dated]:
        self._settle_language()
        self._settle_bare_numbers()
        self._settle_numbered_parts()
        self._settle_centuries()
        self._settle_order()
        dates = {}
        for cell, found in self.stamps.items():
            day = _day(found) or self._refuse(
                cell, f"is not in the calendar. Correct it, or {_SKIP}", "cells"
            )
            dates[cell] = Dated(day, found.unit)
        late = [cell for cell, dated in dates.items() if dated.day.day > 27]
        if late and all(_UTC_EVENING.search(text(cell)) for cell in late):
            self._ask_for_format(
                late[0],
                "may be the next month in local time. If it is not, the time can be passed over",
                "%Y-%m-%d*",
            )
        return dates

    def _ask_for_format(self, cell: Cell, problem: str, example: str) -> NoReturn:
        remedy = f"State the spelling with --date-format, such as '{example}'"
        self._refuse(cell, f"{problem}. {remedy}", "date_format")

    def _refuse(self, cell: Cell, problem: str, *options: str) -> NoReturn:
        raise ReadError(f"{self.places[cell]}: {quote(cell)} {problem}.", *options)

    def _shaped(self, *shapes: str) -> dict[Cell, Stamp]:
        return {cell: found for cell, found in self.stamps.items() if found.shape in shapes}

    def _settle_language(self) -> None:
        named = {cell: found for cell, found in self.stamps.items() if found.word}
        read = meanings({found.word for found in named.values()}, self.options.language)
        for cell, found in named.items():
            month, *others = months = read[found.word]
            if others:
                readings = " and ".join(f"month {m} in {code}" for m, code in months.items())
                remedy = f"Add --language {' or --language '.join(months.values())}"
                self._refuse(cell, f"is {readings}. {remedy}", "language")
            self.stamps[cell] = found._replace(month=month)

    def _settle_bare_numbers(self) -> None:
        serials = self._shaped("serial")
        if len(serials) > 2 and all(re.fullmatch(r"(19|20)\d\d[1-4]", text(c)) for c in serials):
            for cell in serials:
                year, quarter = divmod(int(cell), 10)
                self.stamps[cell] = Stamp("quarter", year, 3 * quarter - 2)
        elif serials:
            for cell in self._shaped("Y"):
                self._refuse(
                    cell,
                    f"may be a year or a serial date. Write dates as YYYY-MM-DD, or {_SKIP}",
                    "cells",
                )
        elif self._shaped("fraction"):
            for cell, found in self._shaped("Y", "Yn").items():
                # Among fractions of a year, 1949 is January and 1949.5 is July.
                match = re.fullmatch(r"\d{4}(?:[.,](\d+))?", unmarked(cell))
                month = fraction_of_year(found.year, match[1] or "0") if match else None
                self.stamps[cell] = month or self._refuse(
                    cell,
                    f"is not the start of a month. Write dates as YYYY-MM, or {_SKIP}",
                    "cells",
                )
        elif any(re.fullmatch(r"\d{4}[.,]0\d", text(cell)) for cell in self.stamps):
            for cell, found in self._shaped("Yn").items():
                # A spreadsheet drops the last zero of 1949.10.
                if re.fullmatch(r"\d{4}[.,]1", text(cell)):
                    self.stamps[cell] = found._replace(month=10)

    def _settle_numbered_parts(self) -> None:
        numbered = self._shaped("Yn", "nY")
        months = {found.month for found in numbered.values()}
        if len(numbered) > 2 and all(s.month == (s.year + 1) % 100 for s in numbered.values()):
            self._ask_for_format(next(iter(numbered)), "looks like a fiscal year", "%Y-*")
        # Some publishers number the year's average 5, after its four quarters.
        fifths = months == {1, 2, 3, 4, 5} and len(numbered) > 5
        if len(numbered) < len(self.stamps) or len(months) < 2 or (max(months) > 4 and not fifths):
            return
        first, years = next(iter(numbered)), len({found.year for found in numbered.values()})
        doubtful = years > 1 or all(re.search(r":\d$", text(cell)) for cell in numbered)
        if self.options.frequency == "quarterly" and months != {1, 4}:
            for cell, found in numbered.items():
                quarter = Stamp("quarter", found.year, 3 * found.month - 2)
                self.stamps[cell] = quarter if found.month < 5 else Stamp("year", found.year)
        elif doubtful and len(months) > 2 and not self.options.frequency:
            self._refuse(
                first,
                "may count months or quarters. Add --frequency quarterly or --frequency monthly",
                "frequency",
            )
        elif months == {1, 2} and len(numbered) > 4 and not self.options.frequency:
            self._refuse(
                first,
                "may count half-years, which cliots does not read. "
                "If it counts months, add --frequency monthly",
                "frequency",
            )

    def _settle_centuries(self) -> None:
        short = {cell: found for cell, found in self.stamps.items() if found.year < 100}
        if numeric := self._shaped("nnn"):
            first, second, last = (
                {getattr(found, field) for found in numeric.values()}
                for field in ("month", "day", "year")
            )
            if last <= _EDGE_DAYS and not (first <= _EDGE_DAYS or second <= _EDGE_DAYS):
                self._ask_for_format(
                    next(iter(numeric)), "may start or end with its year", "%y-%m-%d"
                )
        for cell, found in short.items():
            year = self.today.year - (self.today.year - found.year) % 100
            self.stamps[cell] = found._replace(year=year)
        for earlier, later in pairwise(short):
            if abs(self.stamps[earlier].year - self.stamps[later].year) > 90:
                self._refuse(
                    later,
                    f"could be in either century. Write years with four digits, or {_SKIP}",
                    "cells",
                )

    def _settle_order(self) -> None:
        numeric = self._shaped("nnY", "nnn")
        if (self.options.date_order or self._find_order(numeric)) == "dmy":
            self.stamps |= {cell: _swapped(found) for cell, found in numeric.items()}

    def _find_order(self, numeric: dict[Cell, Stamp]) -> DateOrder:
        day_first = [cell for cell, found in numeric.items() if found.month > 12]
        month_first = [cell for cell, found in numeric.items() if found.day > 12]
        if day_first and month_first:
            other = f"{quote(month_first[0])} ({self.places[month_first[0]]})"
            self._refuse(
                day_first[0],
                f"has the day first, but {other} has not. Use one order, or {_SKIP}",
                "cells",
            )
        doubtful = [cell for cell, found in numeric.items() if found.month != found.day]
        if day_first or month_first or not doubtful:
            return "dmy" if day_first else "mdy"
        if len({found.year for found in numeric.values()}) > 1:
            # Read the wrong way round, monthly dates crowd into the start of each January.
            as_mdy = Counter((found.year, found.month) for found in set(numeric.values()))
            as_dmy = Counter((found.year, found.day) for found in set(numeric.values()))
            if (max(as_mdy.values()) == 1) != (max(as_dmy.values()) == 1):
                return "mdy" if max(as_mdy.values()) == 1 else "dmy"
        if all("." in text(cell)[:3] for cell in numeric):
            return "dmy"  # Dotted dates are European.
        remedy = "Add --date-order dmy or --date-order mdy"
        return self._refuse(
            doubtful[0], f"may have the day or the month first. {remedy}", "date_order"
        )
