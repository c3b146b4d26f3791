"""The options --missing and --date-format, applied to a grid before its table is looked for."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from tasks.sources import limits
from tasks.sources.files.cells.dates import step_like_a_calendar
from tasks.sources.files.cells.formats import DateFormat
from tasks.sources.files.cells.numbers import is_number, number, rough_number
from tasks.sources.files.cells.parts import part_of_year
from tasks.sources.files.cells.stamps import UNITS, stamp
from tasks.sources.files.cells.text import Cell, Missing, Period, quote, text
from tasks.sources.files.grid import HEADING_ROWS, Grid, Row
from tasks.sources.files.layouts.rows import is_aside
from tasks.sources.files.notes import note
from tasks.sources.options import ReadError

_SAMPLE = HEADING_ROWS + 100
_LINES_SEARCHED = {False: 40, True: HEADING_ROWS}  # Columns; or rows, if the dates run across.
_TYPED_DAY = re.compile(r"\d{4}-\d\d-\d\d")


@dataclass(frozen=True)
class DatesAt:
    """The column that holds the dates; or, if they run across, the position of their row."""

    across: bool
    position: int
    span: int = 1  # A year may stand apart from its month, and that from its day.
    is_calendar: bool = False


def with_missing(grid: Grid, marks: Sequence[str]) -> Grid:
    """Mark the cells that mean no value. They keep their text, because NA may also be a label."""
    words = {mark.strip().casefold() for mark in marks}
    values = {number(word, "point") for word in words} - {None}

    def marked(cell: Cell) -> Cell:
        is_value = values and rough_number(cell) in values and is_number(cell)
        return Missing(text(cell)) if is_value or text(cell).casefold() in words else cell

    return replace(grid, rows=[Row(line, [*map(marked, cells)]) for line, cells in grid.rows])


def find_dates(grid: Grid, spelling: DateFormat, across: bool | None) -> DatesAt | None:
    """Find the first line of such dates. Values may fit too, but seldom step as a calendar does."""
    fits = {}
    for is_across in (False, True) if across is None else (across,):
        lines = _lines(replace(grid, rows=grid.rows[:_SAMPLE]), is_across)
        for position in range(min(len(lines), _LINES_SEARCHED[is_across])):
            for span in range(1, min(3, spelling.stated.count(" ") + 1, len(lines) - position) + 1):
                spelled = _joined([line[:_SAMPLE] for line in lines[position : position + span]])
                dates = dict.fromkeys(filter(None, spelling.read_all(spelled)))
                is_calendar = len(dates) > 2 and step_like_a_calendar(
                    [stamp(date) for date in dates]
                )
                fits[DatesAt(is_across, position, span, is_calendar)] = is_calendar, len(dates)
    is_calendar, most = max(fits.values(), default=(False, 0))
    good = (at for at, fit in fits.items() if at.is_calendar == is_calendar and fit[1] > most / 2)
    return min(good, key=lambda at: (at.across, at.position + at.span, at.span), default=None)


def with_dates_read(grid: Grid, spelling: DateFormat, at: DatesAt) -> Grid:
    """Put each date into one cell, and leave out the sums of longer periods between them."""
    lines, end = _lines(grid, at.across), at.position + at.span
    spelled = list(_joined(lines[at.position : end]))
    read = list(spelling.read_all(spelled))
    first = next(n for n, period in enumerate(read) if period)
    others = lines[end:] if at.across else lines[: at.position] + lines[end:]
    finest = min(UNITS.index(found.unit) for d in set(read) if d and (found := stamp(d)))
    dates: dict[int, Cell] = {}
    for n, cells in enumerate(spelled):
        own = Period("", *(line[n] for line in lines[at.position : end])).written
        dates[n] = read[n] or own
        if read[n] or (n < first and not stamp(own)) or _TYPED_DAY.fullmatch(own):
            continue
        if not own or is_aside(own) or not any(is_number(line[n]) for line in others):
            continue
        line, column = (grid.rows[end - 1].line, n) if at.across else (grid.rows[n].line, end - 1)
        subject = f"{grid.place(line)}: {quote(own)} in {grid.column(column)}"
        if _is_longer(cells, finest):
            note("longer periods", f"{subject} does not fit --date-format, and is left out.")
            del dates[n]
        elif at.span > 1 or not part_of_year(own):  # Else it is under a year that is written once.
            raise ReadError(
                f"{subject} does not fit --date-format {spelling.stated!r}. Add its spelling after "
                "a |, or leave it out with --cells.",
                "date_format",
                "cells",
            )
    if at.across:
        header = Row(grid.rows[end - 1].line, [dates.get(n, "") for n in range(len(spelled))])
        rows = [*grid.rows[: at.position], header, *grid.rows[end:]]
        return replace(grid, rows=rows).keeping(list(dates))
    rows = [
        Row(line, [*cells[: at.position], dates[n], *cells[at.position + 1 :]])
        if len(cells) > at.position
        else Row(line, cells)
        for n, (line, cells) in enumerate(grid.rows)
        if n in dates
    ]
    return replace(grid, rows=rows).keeping([*range(at.position + 1), *range(end, grid.width)])


def _lines(grid: Grid, across: bool) -> list[Sequence[Cell]]:
    limits.CELLS.check(grid.origin, len(grid.rows) * grid.width)
    columns = list(zip_longest(*(row.cells for row in grid.rows), fillvalue=""))
    return list(zip(*columns, strict=True)) if across else list(columns)


def _joined(lines: Sequence[Sequence[Cell]]) -> Iterator[tuple[Cell, ...]]:
    """Yield the cells of each date. A year is often written once, at the first of its months."""
    carried: Sequence[Cell] = [""] * (len(lines) - 1)
    for *outer, inner in zip(*lines, strict=True):
        carried = [old if new == "" else new for new, old in zip(outer, carried, strict=True)]
        yield *carried, inner


def _is_longer(cells: tuple[Cell, ...], finest: int) -> bool:
    """Tell a year among quarters, or a word such as `Annual`, from a date that is mistyped."""
    if found := stamp(Period("", *cells).written):
        return UNITS.index(found.unit) > finest
    return not re.search(r"\d", text(cells[-1])) and part_of_year(cells[-1]) in (None, "A")
