"""Which format a document has, judged by its content and never by its name."""

from datetime import date

from tasks.console import warn
from tasks.sources.assemble import assemble
from tasks.sources.cells.numbers import is_number
from tasks.sources.document import Document
from tasks.sources.formats import alfred, delimited, eurostat, excel, fred_md, parquet
from tasks.sources.formats.across import read_across
from tasks.sources.formats.grid import Grid, NoTableError, RawSeries
from tasks.sources.formats.long import read_long
from tasks.sources.formats.sdmx import read_sdmx
from tasks.sources.formats.table import find_table
from tasks.sources.formats.wide import read_wide
from tasks.sources.formats.years_by_months import read_years_by_months
from tasks.sources.names import name_series
from tasks.sources.options import ReadOptions
from warehouse.load import Load, Vintage


def read_grids(document: Document, options: ReadOptions) -> list[Grid]:
    """Return the cells of a document, a grid for each sheet."""
    if excel.is_workbook(document):
        return excel.read_grids(document, options.sheet)
    if parquet.is_parquet(document):
        return [parquet.read_grid(document)]
    return [delimited.read_grid(document, options.encoding)]


def read_vintages(
    document: Document, options: ReadOptions, today: date, parsed: fred_md.ParsedLines | None = None
) -> list[Vintage]:
    """Read a document's vintages, oldest first."""
    return list(read_load(document, options, today, parsed).vintages)


def read_load(
    document: Document, options: ReadOptions, today: date, parsed: fred_md.ParsedLines | None = None
) -> Load:
    """Read a document, and say whether it is one of FRED-MD's."""
    if vintage := fred_md.read_as_published(
        document, options, today, {} if parsed is None else parsed
    ):
        return Load("fred-md", document.origin, document.sha256, [vintage])
    series: list[RawSeries] = []
    passed_over = []
    for grid in map(eurostat.without_flags, read_grids(document, options)):
        if found := read_years_by_months(grid) or read_across(grid):
            series += found
            continue
        try:
            table = find_table(grid)
        except NoTableError as error:
            passed_over.append((sum(any(map(is_number, row.cells)) for row in grid.rows), error))
            continue
        if vintage := fred_md.read_resaved(table, document, options, today):
            return Load("fred-md", document.origin, document.sha256, [vintage])
        series += read_sdmx(table) or read_long(table) or alfred.date_columns(read_wide(table))
    if not series:
        raise (
            max(passed_over, key=lambda sheet: sheet[0])[1] if passed_over else _no_values(document)
        )
    for numeric_rows, reason in passed_over:
        if numeric_rows > 2:  # Fewer make a sheet of notes.
            warn(f"{reason} It is left out.")
    named = name_series(series, document, options.name)
    vintages = assemble(named, document.origin, options, today)
    return Load("file", document.origin, document.sha256, vintages)


def _no_values(document: Document) -> NoTableError:
    return NoTableError(
        f"{document.origin} has dates but no column of numbers. Write values as 4.1 or 4,1."
    )
