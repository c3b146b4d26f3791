"""Finding a table whose dates run downwards: its header, its dates and its rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise, zip_longest

from tasks.errors import TaskError
from tasks.sources.files.cells.numbers import is_missing, is_number
from tasks.sources.files.cells.parts import (
    are_parts,
    join_period,
    part_of_year,
    roman_parts,
    year_of,
)
from tasks.sources.files.cells.stamps import is_date, stamp
from tasks.sources.files.cells.text import Cell, Period, keyword, quote, text
from tasks.sources.files.grid import HEADING_ROWS, OWN_NAMES, Grid, NoTableError, Row
from tasks.sources.files.layouts.headings import (
    better_header,
    full_header,
    warn_of_centred_headings,
)
from tasks.sources.files.layouts.rows import (
    check_alignment,
    check_width,
    is_counter,
    likely_date,
)
from tasks.sources.files.layouts.starts import DATE_HEADINGS, find_start, read_periods, start_in
from tasks.sources.files.layouts.undated import (
    describes_columns,
    has_content,
    warn_of_values,
    without_footer,
)
from tasks.sources.files.notes import note
from tasks.sources.files.unsupported import WEEK_REMEDY, unsupported_date
from tasks.sources.options import ReadError

_WEEKS = {"week", "weeks", "wk", "yearweek", "yyyyww", "woche", "kw", "semaine"}
_CODE = re.compile(r"[\d.]+[a-z]", re.I)  # Repeated, `1.1e` is an item, and no estimate.
_LAYERS = 12  # Rows above a header that may belong to the heading.


@dataclass(frozen=True)
class Table:
    """Rows of data with their date cells. `headings` holds the header and the rows around it."""

    grid: Grid
    header: Row
    headings: list[Row]
    rows: list[Row]
    periods: list[Cell]
    date_columns: tuple[int, ...]
    former_header: Row | None = None  # The names that version 0.2 gave.

    @cached_property
    def lines(self) -> list[int]:
        """The line of each row."""
        return [row.line for row in self.rows]

    @cached_property
    def columns(self) -> dict[int, list[Cell]]:
        """The cells of each column but the dates and any row numbers."""
        turned = zip_longest(self.header.cells, *(row.cells for row in self.rows), fillvalue="")
        columns = {
            column: list(cells[1:])
            for column, cells in enumerate(turned)
            if column not in self.date_columns
        }
        if 0 in columns and not self.name(0) and is_counter(columns[0]):
            del columns[0]
        return columns

    @cached_property
    def text_columns(self) -> set[int]:
        """The columns that hold words rather than numbers."""
        return {column for column, cells in self.columns.items() if _is_text(cells)}

    def name(self, column: int) -> str:
        """Return a column's heading."""
        return re.sub(r"^Unnamed: \d+$", "", text(self.header.at(column)))

    def find(self, headings: Sequence[str]) -> int | None:
        """Return the column with the first of these headings that the table has."""
        found = {keyword(self.name(column)): column for column in reversed(self.columns)}
        return next((found[heading] for heading in headings if heading in found), None)


def _is_text(cells: list[Cell]) -> bool:
    # Judged leniently, so that a typing error among numbers is reported, not skipped.
    words = {cell for cell in set(cells) if isinstance(cell, str)}
    if all(map(is_missing, words)):
        return False
    filled = [cell for cell in cells if not is_missing(cell)]
    if len(words) < len(filled) / 3 and all(_CODE.fullmatch(text(cell)) for cell in filled):
        return True
    sample = filled[:: len(filled) // 100 + 1]
    return sum(map(is_number, sample)) < len(sample) / 4


def find_table(grid: Grid, date_column: int | None = None, *, stated: bool = False) -> Table:
    """Find the table among titles and notes. In a `stated` layout, any cells may be headings."""
    start = find_start(grid.rows) if date_column is None else start_in(grid.rows, date_column)
    if not start:
        raise _no_table(grid)
    top, date_columns = start
    if top < 0 and stated:
        top = next(at for at, row in enumerate(grid.rows) if is_date(row.at(date_columns[0]))) - 1
    header = grid.rows[top] if top >= 0 else Row(0, [])
    body = grid.rows[top + 1 :]
    headings = grid.rows[max(top - _LAYERS, 0) : top + 1]
    above = len(headings)
    rows: list[Row] = []
    periods: list[Cell] = []
    interruption = None
    dated = list(zip(body, read_periods(header, body, date_columns), strict=True))
    for row, period in without_footer(grid, dated, date_columns):
        if is_date(period):
            if interruption:
                raise ReadError(
                    f"{grid.place(interruption.line)} breaks the table in two, at "
                    f"{quote(next(cell for cell in interruption.cells if cell != ''))}. Leave it "
                    f"out, or pick one of the tables, with --cells. {OWN_NAMES}",
                    "cells",
                    "name",
                )
            rows.append(row)
            periods.append(period)
        elif row.cells != header.cells and (rows or not describes_columns(period)):
            is_content = has_content(grid, row, period, date_columns)
            interruption = row if is_content and rows else interruption
        if not rows:
            headings.append(row)
    check_width(grid, header, rows)
    check_alignment(grid, rows)
    if len(headings) > above:
        warn_of_values(grid, headings[-1], date_columns[0])
    table = _with_full_header(Table(grid, header, headings, rows, periods, date_columns))
    if date_column is None:
        _refuse_week_numbers(table)
    table = _with_parts_of_years(table) if all(map(year_of, set(periods))) else table
    _refuse_fiscal_years(table)
    return table


def _with_full_header(table: Table) -> Table:
    header, first = table.header, table.rows[0]
    names = [table.name(column) for column in table.columns]
    is_clear = all(names) and len(set(names)) == len(names)
    # Above the dates, the first column then labels the rows of the heading.
    is_labelled = is_date(first.at(0)) or first.at(0) == ""
    is_labelled &= keyword(header.at(table.date_columns[0])) not in DATE_HEADINGS
    if is_clear and not is_labelled:
        return table
    valued = [at for at, cells in table.columns.items() if any(map(is_number, cells))]
    former = full_header(header, table.headings, valued, nested=False)
    above = [row for row in table.grid.rows[:HEADING_ROWS] if row.line < first.line]
    if valued and is_labelled and (better := better_header(header, above, valued)):
        return replace(table, header=better, former_header=former)
    if is_clear:
        return table
    warn_of_centred_headings(table.grid, header, table.headings, valued)
    return replace(table, header=full_header(header, table.headings, valued), former_header=former)


def _no_table(grid: Grid) -> NoTableError:
    for row in grid.rows[:HEADING_ROWS]:
        hint = next(filter(None, map(unsupported_date, row.cells[:3])), None)
        # In a title, 2015-2024 is no period of the table.
        if hint and sum(is_number(c) or bool(unsupported_date(c)) for c in row.cells[:9]) > 1:
            return NoTableError(f"{grid.place(row.line)}: {hint}", "date_format")
    return NoTableError(
        f"{grid.origin} has no column of dates beside a column of values.{likely_date(grid)} "
        "State their spelling with --date-format, such as 'Q%q %Y' or '%d/%m/%y' (`--help` "
        "lists the codes), or the table's place with --cells and --layout.",
        "date_format",
        "cells",
        "layout",
    )


def _refuse_week_numbers(table: Table) -> None:
    """Up to week 12, they would pass for months."""
    first = stamp(table.periods[0])
    if not first or first.shape not in ("Y", "Yn", "nY"):
        return
    for column in table.date_columns if first.unit == "month" else table.columns:
        words = keyword(table.name(column)).split("_")
        if not _WEEKS.isdisjoint(words) and (first.unit == "month" or len(words) == 1):
            raise ReadError(
                f"{table.grid.origin}: column {quote(table.name(column))} holds week numbers, "
                f"which would pass for months. {WEEK_REMEDY}",
                "date_format",
            )


def _refuse_fiscal_years(table: Table) -> None:
    """Where a year stands apart from its months, those after December are not of that year."""
    if not any(isinstance(period, Period) for period in table.periods):
        return
    stamps = [found for found in map(stamp, table.periods) if found and found.unit != "year"]
    for year, run in groupby(stamps, lambda found: found.year):
        months = [month for month, _ in groupby(found.month for found in run)]
        for order in (months, months[::-1]):
            falls = [(a, b) for a, b in pairwise(order) if b < a]
            if (
                len(order) > 2
                and len(falls) == 1
                and order[-1] < order[0]
                and falls[0][0] - falls[0][1] >= 9
            ):
                raise TaskError(
                    f"{table.grid.origin}: the months under {year} run on past December, as those "
                    "of a fiscal year do. Give each row its calendar year."
                )


def _with_parts_of_years(table: Table) -> Table:
    """Complete a column of years with the months or quarters that stand among the labels."""
    twelves = [at for at in sorted(table.text_columns) if len(set(table.columns[at])) == 12]
    roman = [at for at in twelves if len(roman_parts(set(table.columns[at]))) == 12]
    parts = roman or [
        at
        for at, cells in table.columns.items()
        if "" not in cells and are_parts(cells, table.name(at))
    ]
    if twelves and not parts and len(set(table.periods)) < len(table.rows) / 6:
        note(
            "twelve labels",
            f"{table.grid.origin}: each of the 12 labels under {quote(table.name(twelves[0]))} is "
            "read as an annual series. If they are months, list them in --date-format, as in "
            "'%Y %(first,second,...)'.",
        )
    labels = [table.columns[column] for column in table.text_columns.difference(parts)]
    if not parts or len(set(zip(table.periods, *labels, strict=True))) == len(table.rows):
        return table  # With one row a year, a month is a remark, such as when the year ends.
    rows, periods, others = list[Row](), list[Cell](), dict[Cell, int]()
    numerals = roman_parts(set(table.columns[parts[0]])) if roman else {}
    for row, year in zip(table.rows, table.periods, strict=True):
        if part := numerals.get(row.at(parts[0])) or part_of_year(row.at(parts[0])):
            rows.append(row)
            periods.append(join_period(year, row.at(parts[0]), part))
        else:
            others.setdefault(row.at(parts[0]), row.line)
    for label, line in others.items():
        note(
            "no month",
            f"{table.grid.place(line)}: {quote(label)} is no month or quarter, and is left out.",
        )
    # Labels that say only `month` or `year` are no part of a name.
    calendar = [
        at for at, cells in table.columns.items() if set(map(keyword, set(cells))) <= DATE_HEADINGS
    ]
    date_columns = (*table.date_columns, *parts, *calendar)
    return replace(table, rows=rows, periods=periods, date_columns=date_columns)
