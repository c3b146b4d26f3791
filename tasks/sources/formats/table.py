"""Finding a table whose dates run downwards: its header, its dates and its rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from tasks.console import warn
from tasks.errors import TaskError
from tasks.sources.cells.dates import run_like_dates
from tasks.sources.cells.numbers import is_missing, is_number
from tasks.sources.cells.stamps import is_date
from tasks.sources.cells.text import Cell, keyword, quote, text
from tasks.sources.formats.grid import HEADING_ROWS, Grid, NoTableError, Row
from tasks.sources.formats.rows import check_width, is_aside, is_counter, is_prose

_DATES = [
    *("observation_date", "time_period", "period_start_date", "sasdate", "date", "dates", "datum"),
    *("period", "periode", "ref_date", "obs_date", "time", "zeit", "zeitraum", "datetime"),
]
YEAR_HEADINGS = ["year", "yr", "jahr", "annee", "an"]
_MONTHS = ["month", "mon", "monat", "mois", "period", "periode"]
_QUARTERS = ["quarter", "qtr", "quartal", "trimestre"]
_DAYS = ["day", "tag", "jour"]
DATE_HEADINGS = frozenset(_DATES + YEAR_HEADINGS + _MONTHS + _QUARTERS + _DAYS)
_HEADER_ROWS = 40  # Units, codes and notes may stand between a header and its data.


@dataclass(frozen=True)
class Table:
    """Rows of data with their date cells. `above` holds the rows between header and data."""

    grid: Grid
    header: Row
    above: list[Row]
    rows: list[Row]
    periods: list[Cell]
    date_columns: tuple[int, ...]

    @cached_property
    def lines(self) -> list[int]:
        """The line of each row."""
        return [row.line for row in self.rows]

    @cached_property
    def columns(self) -> dict[int, list[Cell]]:
        """The cells of each column but the dates and any row numbers."""
        width = max(len(row.cells) for row in [self.header, *self.rows])
        columns = {
            column: [row.at(column) for row in self.rows]
            for column in range(width)
            if column not in self.date_columns
        }
        if 0 in columns and not self.name(0) and is_counter(columns[0]):
            del columns[0]
        return columns

    def name(self, column: int) -> str:
        """Return a column's heading."""
        return re.sub(r"^Unnamed: \d+$", "", text(self.header.at(column)))

    def find(self, headings: Sequence[str]) -> int | None:
        """Return the column with the first of these headings that the table has."""
        found = {keyword(self.name(column)): column for column in reversed(self.columns)}
        return next((found[heading] for heading in headings if heading in found), None)


def find_table(grid: Grid) -> Table:
    """Find the table among titles and notes."""
    start = next(_named_starts(grid.rows), None) or next(_unnamed_starts(grid.rows), None)
    if not start:
        raise NoTableError(
            f"{grid.origin} has no column of dates beside a column of values. "
            "Give it a header such as date,UNRATE and dates such as 2024-01."
        )
    top, date_columns = start
    header = grid.rows[top] if top >= 0 else Row(0, [])
    body = grid.rows[top + 1 :]
    above: list[Row] = []
    rows: list[Row] = []
    periods: list[Cell] = []
    interruption = None
    for row, period in zip(body, _periods(header, body, date_columns), strict=True):
        if is_date(period):
            if interruption:
                raise TaskError(
                    f"{grid.place(interruption.line)} breaks the table in two. "
                    "Remove it, or put each table in a file or a sheet of its own."
                )
            rows.append(row)
            periods.append(period)
        elif row.cells != header.cells and _has_content(grid, row, period, date_columns):
            interruption = row if rows else None
        if not rows:
            above.append(row)
    check_width(grid, header, rows)
    return Table(grid, header, above, rows, periods, date_columns)


def _has_content(grid: Grid, row: Row, period: Cell, date_columns: tuple[int, ...]) -> bool:
    """Tell whether an undated row has more than a label, and refuse one that has values."""
    others = [cell for at, cell in enumerate(row.cells) if at not in date_columns]
    if is_aside(period or row.at(0)):
        return False
    if any(map(is_number, others)):
        if not is_prose(row.at(0) if period == "" else period):
            raise TaskError(
                f"{grid.place(row.line)} has values, but {quote(period)} is not a date. "
                "Write it as 2024-01, 2024-Q1 or 2024-01-31, or remove the line."
            )
        warn(f"{grid.place(row.line)} has a number but no date, and is taken for a note.")
    return sum(not is_missing(cell) for cell in row.cells) > 1


def _periods(header: Row, rows: Sequence[Row], columns: tuple[int, ...]) -> Iterator[Cell]:
    if len(columns) == 1:
        yield from (row.at(columns[0]) for row in rows)
        return
    marker = "Q" if keyword(header.at(columns[1])) in _QUARTERS else ""
    year = ""
    for row in rows:
        first, part, *day = (text(row.at(column)) for column in columns)
        # People write a year once, beside the first of its months.
        year = first or year
        parts = [year, marker + part if part.isdigit() else part, *day]
        yield " ".join(parts) if part else f"{first} (no month)" if is_date(first) else first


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


def _named_starts(rows: list[Row]) -> Iterator[tuple[int, tuple[int, ...]]]:
    for top, header in enumerate(rows[:HEADING_ROWS]):
        if len(header.cells) - header.cells.count("") < 2:
            continue
        below = rows[top + 1 : top + 1 + _HEADER_ROWS]
        for columns in _date_choices(header):
            for row, period in zip(below, _periods(header, below, columns), strict=True):
                if is_date(period):
                    yield top, columns
                if is_date(period) or keyword(row.at(columns[0])) in DATE_HEADINGS:
                    break
        if any(_starts_data(rows, top, column) for column in range(min(len(header.cells), 2))):
            return


def _unnamed_starts(rows: list[Row]) -> Iterator[tuple[int, tuple[int, ...]]]:
    for first, row in enumerate(rows[:HEADING_ROWS]):
        for column in range(min(len(row.cells), 20)):
            if _starts_data(rows, first, column):
                yield _header_above(rows, first, column), (column,)


def _starts_data(rows: list[Row], first: int, column: int) -> bool:
    row = rows[first]
    others = [cell for at, cell in enumerate(row.cells) if at != column]
    if not is_date(row.at(column)) or not any(map(is_number, others)):
        return False
    cells = [below.at(column) for below in rows[first : first + 24]]
    dates = [cell for cell in cells if is_date(cell)]
    enough = len(dates) > sum(map(is_number, cells)) / 2 and all(map(is_date, cells[:2]))
    return enough and not is_aside(row.at(0)) and run_like_dates(dates)


def _header_above(rows: list[Row], first: int, column: int) -> int:
    """Return the top one of the adjoining rows that label the values, or -1 if none does."""
    valued = [at for at, cell in enumerate(rows[first].cells) if at != column and is_number(cell)]
    header = None
    for top in reversed(range(first)):
        row, label = rows[top], rows[top].at(valued[-1])
        if header is not None and rows[top + 1].line > row.line + 1:
            break
        is_name = not (is_missing(label) or is_number(label) or is_date(label))
        if is_name and not is_date(row.at(column)) and not is_aside(row.at(0)):
            header = top
        elif header is not None and not is_aside(row.at(0)):
            break
    return -1 if header is None else header
