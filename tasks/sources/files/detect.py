"""Which format a document has, judged by its content and never by its name."""

from contextlib import suppress
from dataclasses import replace
from datetime import date

from tasks.errors import TaskError
from tasks.sources.document import Document
from tasks.sources.files.assemble import assemble
from tasks.sources.files.cells.numbers import is_number
from tasks.sources.files.containers import delimited, excel, parquet
from tasks.sources.files.grid import Grid, NoTableError, RawSeries
from tasks.sources.files.layouts import fred_md
from tasks.sources.files.layouts.choose import find_layout, series_of
from tasks.sources.files.layouts.table import Table
from tasks.sources.files.names import name_series
from tasks.sources.files.notes import Notes, note
from tasks.sources.files.ranges import crop
from tasks.sources.files.sheets import (
    Sheet,
    clashing_sheets,
    named_by_sheet,
    sound_sheets,
    without_descriptions,
)
from tasks.sources.files.stated import with_missing
from tasks.sources.files.unsupported import unsupported_file
from tasks.sources.options import ReadError, ReadOptions
from warehouse.load import Load, Vintage


def read_grids(document: Document, options: ReadOptions) -> list[Grid]:
    """Return the cells of a document, a grid for each sheet, within --cells."""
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
        grids = [delimited.read_grid(document, options)]
    if not any(grid.rows for grid in grids):
        origin = grids[0].origin if options.sheet else document.origin
        raise NoTableError(f"{origin} is empty. Download or save it again.")
    if options.cells:
        grids = [crop(grid, options.cells) for grid in grids]
        if not any(grid.rows for grid in grids):
            raise NoTableError(
                f"{grids[0].origin} has nothing in --cells {options.cells}. Correct the range.",
                "cells",
            )
    return [
        with_missing(grid, options.missing) if options.missing else grid
        for grid in grids
        if grid.rows
    ]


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
            found = find_layout(grid, options)
            # A part of FRED-MD's file must not pass for a whole vintage.
            if (
                isinstance(found, Table)
                and not options.cells
                and (vintage := fred_md.read_resaved(found, document, options, today))
            ):
                return Load("fred-md", document.origin, document.sha256, [vintage])
            sheets.append(series_of(found, options.layout))
        except TaskError as error:
            faults.append((sum(any(map(is_number, row.cells)) for row in grid.rows), error))
    if not sheets:
        raise _with_encoding(max(faults, key=lambda fault: fault[0])[1], document, options)
    for numeric_rows, reason in faults:
        if numeric_rows > 2 or not isinstance(reason, NoTableError):  # Else a sheet of notes.
            note("sheet left out", f"{reason} The sheet is left out.")
    vintages = _assemble_sheets(without_descriptions(sheets), document, options, today)
    return Load("file", document.origin, document.sha256, vintages)


def _with_encoding(error: TaskError, document: Document, options: ReadOptions) -> TaskError:
    is_text = not (excel.is_workbook(document) or parquet.is_parquet(document))
    if not (isinstance(error, ReadError) and is_text and delimited.is_guessed(document, options)):
        return error
    remedy = "The file is not UTF-8, so first try its --encoding, such as cp1250, cp1251 or gbk."
    return type(error)(f"{error} {remedy}", "encoding", *error.options)


def _assemble_sheets(
    sheets: list[Sheet], document: Document, options: ReadOptions, today: date
) -> list[Vintage]:
    def read(series: list[RawSeries], name: str | None = None) -> list[Vintage]:
        return assemble(name_series(series, document, name), document.origin, options, today)

    clashing = set[str]()
    if options.sheet and not options.name:
        # A series has the same name whether its sheet is read alone or with the others.
        with Notes().gathering():
            others = sound_sheets(_neighbours(sheets[0], document, options), read)
        if others and sound_sheets(sheets, read):
            clashing = clashing_sheets([*sheets, *others], read)
    elif len(sheets) > 1:
        notes = Notes()
        with suppress(TaskError):
            with notes.gathering():
                vintages = read([raw for sheet in sheets for raw in sheet], options.name)
            notes.pass_on()
            return vintages
        sheets = sound_sheets(sheets, read) or sheets[:1]
        clashing = clashing_sheets(sheets, read)
    return read(named_by_sheet(sheets, clashing, document.origin), options.name)


def _neighbours(sheet: Sheet, document: Document, options: ReadOptions) -> list[Sheet]:
    """Return the other sheets that have any of this one's labels."""
    grids, others, names = [], [], {raw.name for raw in sheet}
    with suppress(TaskError):
        grids = read_grids(document, replace(options, sheet=None))
    for grid in grids:
        with suppress(TaskError):
            if grid.sheet != sheet[0].grid.sheet:
                others.append(series_of(find_layout(grid, options), options.layout))
    others = [other for other in others if any(raw.name in names for raw in other)]
    return [other for other in without_descriptions([sheet, *others]) if other is not sheet]
