"""Which layout a grid has: the one that is stated, or else the first that fits."""

from typing import NoReturn

from tasks.sources.files.cells.formats import DateFormat
from tasks.sources.files.cells.text import quote
from tasks.sources.files.grid import Grid, NoTableError, RawSeries
from tasks.sources.files.layouts import eurostat
from tasks.sources.files.layouts.across import read_across
from tasks.sources.files.layouts.headings import with_dates_parted, with_years_joined
from tasks.sources.files.layouts.long import read_long
from tasks.sources.files.layouts.rows import likely_date
from tasks.sources.files.layouts.sdmx import read_sdmx
from tasks.sources.files.layouts.table import Table, find_table
from tasks.sources.files.layouts.vintage_tables import (
    across_bases,
    date_columns,
    warn_of_undated_vintages,
)
from tasks.sources.files.layouts.wide import read_wide
from tasks.sources.files.layouts.years_by_months import read_years_by_months
from tasks.sources.files.stated import find_dates, with_dates_read
from tasks.sources.options import Layout, ReadOptions

_ACROSS = ("across", "vintages-across")
# Alone, T121 is more likely a code than 2021Q1. So it is a date only in a run, and for want of any.
_LAST_RESORT = "T%q%y|Q%q%y"


def find_layout(grid: Grid, options: ReadOptions) -> Table | list[RawSeries]:
    """Return the table if its dates run downwards, and otherwise its series."""
    grid, layout = eurostat.without_flags(grid.without_margin()), options.layout
    if options.date_format:
        return _by_format(grid, DateFormat.parse(options.date_format, options.language), layout)
    try:
        return _by_layout(grid, layout) if layout else _by_guess(grid)
    except NoTableError:
        at = find_dates(grid, spelling := DateFormat.parse(_LAST_RESORT), None)
        if not (at and at.is_calendar):
            raise
    return _by_format(grid, spelling, layout)


def series_of(found: Table | list[RawSeries], layout: Layout | None) -> list[RawSeries]:
    """Return the series of what `find_layout` has found."""
    series = _read_table(found, layout) if isinstance(found, Table) else found
    if not layout:
        warn_of_undated_vintages(series)
    return across_bases(series)


def _by_guess(grid: Grid) -> Table | list[RawSeries]:
    grid = with_years_joined(grid)
    try:
        return read_years_by_months(grid) or read_across(grid) or find_table(grid)
    except NoTableError:
        # Only now, because above a column of dates such headings name vintages.
        if (parted := with_dates_parted(grid)) and (series := read_across(parted)):
            return series
        raise


def _by_layout(grid: Grid, layout: Layout) -> Table | list[RawSeries]:
    if layout == "years-by-months":
        return read_years_by_months(grid, stated=True) or []
    if layout not in _ACROSS:
        return find_table(grid, stated=True)
    series = read_across(with_years_joined(grid), layout)
    return series or read_across(with_dates_parted(grid) or grid, layout) or _no_row(grid)


def _by_format(grid: Grid, spelling: DateFormat, layout: Layout | None) -> Table | list[RawSeries]:
    at = find_dates(grid, spelling, layout in _ACROSS if layout else None)
    if not at:
        raise NoTableError(
            f"{grid.origin} has no date that fits --date-format {spelling.stated!r}."
            f"{likely_date(grid)} Correct the format, where * stands for any text.",
            "date_format",
        )
    grid = with_dates_read(grid, spelling, at)
    if layout == "years-by-months":
        return _by_layout(grid, layout)
    if at.across:
        return read_across(grid, layout, at.position) or _no_row(grid)
    return (not layout and read_years_by_months(grid)) or find_table(
        grid, at.position, stated=bool(layout)
    )


def _no_row(grid: Grid) -> NoReturn:
    raise NoTableError(
        f"{grid.origin} has no row of dates above rows of numbers.{likely_date(grid)} State their "
        "spelling with --date-format, or another --layout.",
        "date_format",
        "layout",
    )


def _read_table(table: Table, layout: Layout | None) -> list[RawSeries]:
    if layout == "wide":
        series = list(read_wide(table, stated=True).values())
    elif layout == "vintages":
        series = date_columns(table, read_wide(table), stated=True)
    else:
        series = (
            read_sdmx(table)
            or read_long(table, stated=bool(layout))
            or date_columns(table, read_wide(table))
        )
    if not series:
        row = table.rows[0]
        first = next(
            (
                f", only such cells as {quote(row.at(at))} in {table.grid.row(row.line)}"
                for at in reversed(table.columns)
                if row.at(at) != ""
            ),
            "",
        )
        raise NoTableError(
            f"{table.grid.origin} has dates but no column of numbers{first}. Write values as "
            "4.1 or 4,1, and state the marks for missing ones with --missing.",
            "missing",
        )
    return series
