"""Where a table whose dates run downwards starts, and which of its columns hold the dates."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import TypeAlias

from tasks.sources.files.cells.dates import run_like_dates
from tasks.sources.files.cells.numbers import is_missing, is_number
from tasks.sources.files.cells.parts import (
    are_numerals,
    are_parts,
    join_period,
    part_of_year,
    roman_parts,
    year_of,
)
from tasks.sources.files.cells.stamps import is_date, is_vintage_date, stamp
from tasks.sources.files.cells.text import Cell, Period, keyword, text
from tasks.sources.files.grid import HEADING_ROWS, Row
from tasks.sources.files.layouts.headings import VINTAGE_HEADINGS
from tasks.sources.files.layouts.rows import is_aside, is_bound

_DATES = [
    *("observation_date", "time_period", "period_start_date", "sasdate", "date", "dates", "datum"),
    *("period", "periode", "ref_date", "obs_date", "time", "zeit", "zeitraum", "datetime"),
    *("periodo", "perioden", "fecha", "reference_month", "reference_quarter", "reference_period"),
]
YEAR_HEADINGS = ["year", "yr", "jahr", "annee", "an"]
_MONTHS = ["month", "mon", "monat", "monate", "mois", "mes", "period", "periode"]
_QUARTERS = ["quarter", "qtr", "quartal", "quartale", "trimestre"]
_DAYS = ["day", "tag", "jour"]
DATE_HEADINGS = frozenset(_DATES + YEAR_HEADINGS + _MONTHS + _QUARTERS + _DAYS)
# Dates that describe a series, and are not its periods.
_ABOUT = re.compile(
    r"series_(start|end|begin)|(first|last)_(obs|period)|update|modified|correction|mise_a_jour"
)
_RELEASE = re.compile(r"releas|publi[cs]|update")
_HEADER_ROWS = 40  # Units, codes and notes may stand between a header and its data.
_SAMPLE_ROWS = 24

# The header's position among the rows, or -1 if there is none; and the columns of the date.
Start: TypeAlias = tuple[int, tuple[int, ...]]


def find_start(rows: list[Row]) -> Start | None:
    """Trust a heading that promises dates; else look for a column that runs like dates."""
    return next(_named_starts(rows), None) or next(_unnamed_starts(rows), None)


def start_in(rows: list[Row], column: int) -> Start:
    """Find the header of dates that --date-format has read."""
    first = next(at for at, row in enumerate(rows) if isinstance(row.at(column), Period))
    named = (at for at in reversed(range(first)) if keyword(rows[at].at(column)) in DATE_HEADINGS)
    return next(named, _header_above(rows, first, (column,))), (column,)


def read_periods(header: Row, rows: Sequence[Row], columns: tuple[int, ...]) -> Iterator[Cell]:
    """Yield each row's date as one cell. People write a year once, at the first of its months."""
    if len(columns) == 1:
        yield from _carry_years([row.at(columns[0]) for row in rows])
        return
    marker = "Q" if keyword(header.at(columns[1])) in _QUARTERS else ""
    year, roman = "", roman_parts({row.label(columns[1]) for row in rows})
    for row in rows:
        first, part, *day = (text(row.at(column)) for column in columns)
        year = first or year
        if not part:
            yield Period("no month", first) if is_date(first) else first
        elif day or not year_of(year):
            yield Period(" ".join([year, part, *day]), year, part, *day)
        else:
            yield join_period(year, part, marker + part if part.isdigit() else roman.get(part))


def _carry_years(cells: list[Cell]) -> Iterator[Cell]:
    year, roman = 0, roman_parts(cell for cell in set(cells) if not is_date(cell))
    for cell in cells:
        if found := stamp(cell):
            year = found.year if found.unit != "day" else 0
        elif year >= 1000 and (part := roman.get(cell) or part_of_year(cell)) and part != "A":
            cell = Period(join_period(str(year), cell, part), cell)
        yield cell


def _date_choices(header: Row) -> list[tuple[int, ...]]:
    """List the columns, or sets of columns, whose headings promise dates, best first."""
    words = [keyword(cell) for cell in header.cells]
    dates, years, parts, days = (
        [words.index(heading) for heading in headings if heading in words]
        for headings in (_DATES, YEAR_HEADINGS, _MONTHS + _QUARTERS, _DAYS)
    )
    return [
        *product(dates),
        *product(years, parts, days),
        *product(years, parts),
        *product(days + parts + years),
    ]


def _named_starts(rows: list[Row]) -> Iterator[Start]:
    for top, header in enumerate(rows[:HEADING_ROWS]):
        if len(header.cells) - header.cells.count("") < 2:
            continue
        below = rows[top + 1 : top + 1 + _HEADER_ROWS]
        for columns in _date_choices(header):
            heading = keyword(header.at(columns[0]))
            for at, period in enumerate(read_periods(header, below, columns), top + 1):
                if found := stamp(period):
                    # `Year` may also head a year's totals, which look like serial dates.
                    is_total = found.shape == "serial" and heading in YEAR_HEADINGS
                    if not is_total and (0 in columns or not _is_metadata(rows, at)):
                        yield top, columns
                    break
                words = list(map(keyword, rows[at].cells))
                if DATE_HEADINGS & set(words[: columns[0] + 1]) or "date" in words:
                    break  # That row is the header, and this one stands above it.
        if any(_starts_data(rows, top, (column,)) for column in range(min(len(header.cells), 2))):
            return


def _is_metadata(rows: list[Row], at: int) -> bool:
    """Tell a row such as `Series start`, whose label stands where the dates come later."""
    label = rows[at].at(0)
    later = range(at + 1, min(at + _HEADER_ROWS, len(rows)))
    is_word = label != "" and not is_date(label) and not is_number(label)
    return is_word and any(_starts_data(rows, first, (0,)) for first in later)


def _unnamed_starts(rows: list[Row]) -> Iterator[Start]:
    releases = set[int]()
    for first, row in enumerate(rows[:HEADING_ROWS]):
        above = rows[first - 1] if first else Row(0, [])
        if not any(map(is_date, labels := above.cells[:20])):
            releases |= {at for at, cell in enumerate(labels) if _is_release(cell)}
        # A day of release is the period only where no other column can be.
        last = {at for at in releases if _reports_on_another(row, at, releases)}
        for column in sorted(range(min(len(row.cells), 20)), key=last.__contains__):
            columns = _with_parts(rows, first, column)
            if _starts_data(rows, first, columns):
                if _lists_series(above, rows[first:], column):
                    return
                yield _header_above(rows, first, columns), columns


def _is_release(heading: Cell) -> bool:
    return keyword(heading) in VINTAGE_HEADINGS or bool(_RELEASE.search(keyword(heading)))


def _reports_on_another(row: Row, column: int, releases: set[int]) -> bool:
    """Tell whether the row holds a period that was over by this day. A value may look like one."""
    day = stamp(row.at(column))
    others = (stamp(cell) for at, cell in enumerate(row.cells[:20]) if at not in releases)
    return day is not None and any(
        other.unit != "year" or 0 < day.year - other.year <= 2 for other in others if other
    )


def _with_parts(rows: list[Row], first: int, column: int) -> tuple[int, ...]:
    """Pair a column of years with the months or quarters beside it, if there are any."""
    if year_of(rows[first].at(column)):
        sample = [
            row for row in rows[first : first + _SAMPLE_ROWS] if any(map(is_number, row.cells))
        ]
        years = [row.at(column) for row in sample]
        for beside in (column + 1, abs(column - 1)):
            cells = [row.at(beside) for row in sample]
            heading = rows[first - 1].at(beside) if first else ""
            numbered = (
                keyword(heading) in ("", *_MONTHS, *_QUARTERS)
                and are_numerals(cells)
                and len(set(years)) < len(years) / 2
            )
            if numbered or are_parts(cells, heading):
                return column, beside
    return (column,)


def _starts_data(rows: list[Row], first: int, columns: tuple[int, ...]) -> bool:
    row, sample = rows[first], rows[first : first + _SAMPLE_ROWS]
    if not is_date(row.at(columns[0])) or is_aside(row.at(0)):
        return False
    cells = list(read_periods(Row(0, []), sample, columns))
    if year_of(cells[0]) and len(sample) > 1 and isinstance(cells[1], Period) and not columns[1:]:
        row = sample[1]  # The year has a row of its own above its months.
    if not any(is_number(cell) for at, cell in enumerate(row.cells) if at not in columns):
        return False
    is_serial = (found := stamp(cells[0])) is not None and found.shape == "serial"
    if is_serial and not all(map(is_number, cells[:2])):
        return False  # A day of release above a heading.
    dates = [cell for cell in cells if is_date(cell)]
    enough = len(dates) > sum(map(is_number, cells)) / 2 and all(map(is_date, cells[:2]))
    return enough and run_like_dates(dates)


def _lists_series(header: Row, rows: list[Row], column: int) -> bool:
    """Tell a table of contents: a row for each series or note, with its start or last change."""
    if not _ABOUT.search(keyword(header.at(column))):
        return False
    rows = [row for row in rows if is_date(row.at(column))]
    labels = ({row.at(at) for row in rows} for at in range(len(header.cells)))
    return len({row.at(column) for row in rows}) == 1 or any(
        len(cells) == len(rows) and not any(is_number(c) or is_date(c) or c == "" for c in cells)
        for cells in labels
    )


def _header_above(rows: list[Row], first: int, columns: tuple[int, ...]) -> int:
    """Return the top one of the adjoining rows that label the values, or -1 if none does."""
    numbered = (
        [at for at, cell in enumerate(row.cells) if at not in columns and is_number(cell)]
        for row in rows[first:]
    )
    valued = next(filter(None, numbered), [columns[-1] + 1])
    header = None
    for top in reversed(range(first)):
        row, label = rows[top], rows[top].at(valued[-1])
        if header is not None and rows[top + 1].line > row.line + 1:
            break
        # NA is Namibia, if its neighbours are names.
        label = row.at(valued[0]) if is_missing(label) and text(label).isalpha() else label
        is_name = not (is_missing(label) or is_number(label) or is_date(label))
        heads_days = columns[0] > 0 and is_date(rows[first].at(0))  # `Updated` is then no note.
        if is_name and not is_date(row.at(columns[0])) and (heads_days or not is_aside(row.at(0))):
            header = top
        elif header is not None and not is_aside(row.at(0)):
            break
    names = set() if header is None else {rows[header].at(column) for column in valued}
    # Words that repeat in a labelled row, such as units, are no header if vintages could be.
    if header is None or (len(names) < len(valued) and rows[header].at(0) != ""):
        for top in range(max(first - _HEADER_ROWS, 0), first):
            cells, label = {rows[top].at(column) for column in valued}, rows[top].at(0)
            dated = len(cells) == len(valued) and all(map(is_vintage_date, cells))
            if dated and not is_bound(label) and (header is None or label == ""):
                return top
    return -1 if header is None else header
