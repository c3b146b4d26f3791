"""Which format a document has, judged by its content and never by its name."""

from dataclasses import replace
from datetime import date

from tasks.console import warn
from tasks.errors import TaskError
from tasks.sources.document import Document
from tasks.sources.files.assemble import assemble
from tasks.sources.files.cells.numbers import is_number
from tasks.sources.files.containers import delimited, excel, parquet
from tasks.sources.files.grid import Grid, NoTableError, RawSeries
from tasks.sources.files.layouts import eurostat, fred_md
from tasks.sources.files.layouts.across import read_across
from tasks.sources.files.layouts.headings import with_dates_parted, with_years_joined
from tasks.sources.files.layouts.long import read_long
from tasks.sources.files.layouts.sdmx import read_sdmx
from tasks.sources.files.layouts.table import Table, find_table
from tasks.sources.files.layouts.vintage_tables import (
    across_bases,
    date_columns,
    warn_of_undated_vintages,
)
from tasks.sources.files.layouts.wide import read_wide
from tasks.sources.files.layouts.years_by_months import read_years_by_months
from tasks.sources.files.names import name_series
from tasks.sources.files.unsupported import unsupported_file
from tasks.sources.options import ReadOptions
from warehouse.load import Load, Vintage


def read_grids(document: Document, options: ReadOptions) -> list[Grid]:
    """Return the cells of a document, a grid for each sheet."""
    if form := unsupported_file(document.content):
        raise NoTableError(
            f"{document.origin} is {form}, which cliots does not read. "
            "Save the data as CSV, Excel or Parquet."
        )
    if excel.is_workbook(document):
        grids = excel.read_grids(document, options.sheet)
    elif parquet.is_parquet(document):
        grids = [parquet.read_grid(document)]
    else:
        grids = [delimited.read_grid(document, options.encoding)]
    if not any(grid.rows for grid in grids):
        origin = grids[0].origin if options.sheet else document.origin
        raise NoTableError(f"{origin} is empty. Download or save it again.")
    return [grid for grid in grids if grid.rows]


def read_vintages(document: Document, options: ReadOptions, today: date) -> list[Vintage]:
    """Read a document's vintages, oldest first."""
    return list(read_load(document, options, today).vintages)


def read_load(document: Document, options: ReadOptions, today: date) -> Load:
    """Read a document. A sheet that cannot be read is left out, unless all are such."""
    if vintage := fred_md.read_as_published(document, options, today):
        return Load("fred-md", document.origin, document.sha256, [vintage])
    sheets, faults = [], []
    for grid in read_grids(document, options):
        try:
            grid = with_years_joined(eurostat.without_flags(grid.without_margin()))
            found = read_years_by_months(grid) or read_across(grid) or _find_table(grid)
            if isinstance(found, Table):
                if vintage := fred_md.read_resaved(found, document, options, today):
                    return Load("fred-md", document.origin, document.sha256, [vintage])
                found = _read_table(found)
            warn_of_undated_vintages(found)
            sheets.append(across_bases(found))
        except TaskError as error:
            faults.append((sum(any(map(is_number, row.cells)) for row in grid.rows), error))
    if not sheets:
        raise max(faults, key=lambda fault: fault[0])[1]
    for numeric_rows, reason in faults:
        if numeric_rows > 2 or not isinstance(reason, NoTableError):  # Else a sheet of notes.
            warn(f"{reason} The sheet is left out.")
    vintages = _assemble_sheets(sheets, document, options, today)
    return Load("file", document.origin, document.sha256, vintages)


def _find_table(grid: Grid) -> Table | list[RawSeries]:
    try:
        return find_table(grid)
    except NoTableError:
        # Only now, because above a column of dates such headings name vintages.
        if (parted := with_dates_parted(grid)) and (series := read_across(parted)):
            return series
        raise


def _read_table(table: Table) -> list[RawSeries]:
    series = read_sdmx(table) or read_long(table) or date_columns(table, read_wide(table))
    if not series:
        raise NoTableError(
            f"{table.grid.origin} has dates but no column of numbers. Write values as 4.1 or 4,1."
        )
    return series


def _assemble_sheets(
    sheets: list[list[RawSeries]], document: Document, options: ReadOptions, today: date
) -> list[Vintage]:
    def read(sheets: list[list[RawSeries]], options: ReadOptions) -> list[Vintage]:
        series = name_series([raw for sheet in sheets for raw in sheet], document, options.name)
        return assemble(series, document.origin, options, today)

    try:
        return read(sheets, options)
    except TaskError:
        if len(sheets) == 1:
            raise
        # Find the sheets that fail alone. If none does, they disagree, and the user must choose.
        sound, reasons = [], []
        for sheet in sheets:
            try:
                read([sheet], replace(options, name=None))
                sound.append(sheet)
            except TaskError as error:
                reasons.append(f"{error} {sheet[0].grid.origin} is left out.")
        if not sound or not reasons:
            raise
    for reason in reasons:
        warn(reason)
    return read(sound, options)
