"""Wide tables: a column of dates, and a column for each series. FRED's downloads are such."""

from collections import Counter

from tasks.sources.files.cells.numbers import is_missing, is_number
from tasks.sources.files.cells.stamps import is_date, stamp, unmarked
from tasks.sources.files.cells.text import Cell, keyword, quote
from tasks.sources.files.grid import FILE_NAME, OWN_NAMES, RawSeries
from tasks.sources.files.layouts.headings import column_code
from tasks.sources.files.layouts.starts import DATE_HEADINGS
from tasks.sources.files.layouts.table import Table
from tasks.sources.files.notes import note
from tasks.sources.options import ReadError

VALUE_HEADINGS = ("value", "obs_value", "values", "val", "valeur", "wert", "observation")
_REMARKS = {
    *("note", "notes", "comment", "comments", "remark", "remarks", "remarque", "commentaire"),
    *("bemerkung", "kommentar", "flag", "flags", "status", "footnote", "footnotes"),
    *("footnote_codes", "source", "label", "realtime_end", "realtime_end_date"),
}


def read_wide(table: Table, *, stated: bool = False) -> dict[int, RawSeries]:
    """Return the series of each column of numbers. In a `stated` layout, each gets its own name."""
    columns = value_columns(table, stated=stated)
    _check_one_calendar(table, columns)
    for column in label_columns(table):
        note(
            "text column",
            f"{table.grid.origin}: column {quote(table.name(column))} is text, and is left "
            "out. If it holds marks for missing values, state them with --missing.",
        )
    nameless = len(columns) == 1 and keyword(table.name(columns[0])) in VALUE_HEADINGS
    names = {column: "" if nameless else table.name(column) for column in columns}
    former, counts = table.former_header, Counter(names.values())
    for column, name in names.items() if stated and len(columns) > 1 else ():
        if not name or counts[name] > 1:
            names[column] = f"{name or FILE_NAME}.{table.grid.letters(column)}"
    return {
        column: RawSeries(
            table.grid,
            names[column],
            table.lines,
            table.periods,
            table.columns[column],
            code=column_code(table.headings, table.name(column), column),
            columns=[column],
            former=former.label(column)
            if former and former.label(column) != table.name(column)
            else None,
        )
        for column in columns
    }


def value_columns(table: Table, *, stated: bool = False) -> list[int]:
    """Return the columns that are mostly numbers, and the empty ones that have a name."""
    columns = []
    for column, cells in table.columns.items():
        if _repeats_periods(table, cells):
            continue
        if not table.name(column):
            if any(map(is_number, cells)):
                columns.append(column)
        elif not _is_remark(table, column) and column not in table.text_columns:
            columns.append(column)
    for column in columns:
        if not table.name(column) and len(columns) > 1 and not stated:
            row = next(row for row in table.rows if is_number(row.at(column)))
            raise ReadError(
                f"{table.grid.place(row.line)} has {quote(row.at(column))} in "
                f"{table.grid.column(column)}, which has no heading. If a comma has split a "
                "number, put quotes round it. Else add --layout wide, which names the column by "
                "its letter, or leave it out with --cells.",
                "layout",
                "cells",
            )
    return columns


def _repeats_periods(table: Table, cells: list[Cell]) -> bool:
    """Tell a second column of the same months, as a spreadsheet's serial dates or as 202401."""
    pairs = (
        (stamp(cell), stamp(period)) for cell, period in zip(cells, table.periods, strict=True)
    )
    return (
        len(cells) > 2
        and all(
            a and b and "year" not in (a.unit, b.unit) and (a.year, a.month) == (b.year, b.month)
            for a, b in pairs
        )
        and len(set(cells)) > 2
    )


def label_columns(table: Table) -> list[int]:
    """Return the named columns of text that are neither remarks nor dates."""
    return [
        column
        for column, cells in table.columns.items()
        if table.name(column)
        and not _is_remark(table, column)
        and column in table.text_columns
        and not all(is_date(cell) or is_missing(cell) for cell in set(cells))
    ]


def _check_one_calendar(table: Table, columns: list[int]) -> None:
    """Refuse tables that stand side by side, each with its own dates."""
    heading = keyword(table.name(table.date_columns[0]))
    for column, cells in table.columns.items():
        if not columns or not columns[0] < column < columns[-1]:
            continue
        twin = bool(heading) and keyword(table.name(column)).rstrip("_0123456789") == heading
        first = next((cell for cell in cells if cell != ""), "")
        if is_date(first) and (twin or not is_number(first)):
            for row, cell in zip(table.rows, cells, strict=True):
                if unmarked(cell) not in ("", unmarked(row.at(table.date_columns[0]))):
                    raise ReadError(
                        f"{table.grid.place(row.line)} has a second date, {quote(cell)}, in "
                        f"{table.grid.column(column)}. Pick one table at a time with --cells. "
                        f"{OWN_NAMES}",
                        "cells",
                        "name",
                    )


def _is_remark(table: Table, column: int) -> bool:
    heading = keyword(table.name(column))
    if heading not in _REMARKS:
        return heading in DATE_HEADINGS
    filled = [cell for cell in table.columns[column] if cell != ""]
    return not filled or not all(map(is_number, filled[:100]))
