"""Wide tables: a column of dates, and a column for each series. FRED's downloads are such."""

from tasks.console import warn
from tasks.errors import TaskError
from tasks.sources.files.cells.numbers import is_missing, is_number
from tasks.sources.files.cells.stamps import is_date, unmarked
from tasks.sources.files.cells.text import keyword, quote
from tasks.sources.files.grid import RawSeries
from tasks.sources.files.layouts.headings import column_code
from tasks.sources.files.layouts.starts import DATE_HEADINGS
from tasks.sources.files.layouts.table import Table

VALUE_HEADINGS = ("value", "obs_value", "values", "val", "valeur", "wert", "observation")
_REMARKS = {
    *("note", "notes", "comment", "comments", "remark", "remarks", "remarque", "commentaire"),
    *("bemerkung", "kommentar", "flag", "flags", "status", "footnote", "footnotes"),
    *("footnote_codes", "source", "label", "realtime_end", "realtime_end_date"),
}


def read_wide(table: Table) -> dict[int, RawSeries]:
    """Return the series of each column of numbers."""
    columns = value_columns(table)
    _check_one_calendar(table, columns)
    for column in label_columns(table):
        warn(f"{table.grid.origin}: column {quote(table.name(column))} is text, and is left out.")
    nameless = len(columns) == 1 and keyword(table.name(columns[0])) in VALUE_HEADINGS
    return {
        column: RawSeries(
            table.grid,
            "" if nameless else table.name(column),
            table.lines,
            table.periods,
            table.columns[column],
            code=column_code(table.headings, table.name(column), column),
        )
        for column in columns
    }


def value_columns(table: Table) -> list[int]:
    """Return the columns that are mostly numbers, and the empty ones that have a name."""
    columns = []
    for column, cells in table.columns.items():
        if not table.name(column):
            if any(map(is_number, cells)):
                columns.append(column)
        elif not _is_remark(table, column) and column not in table.text_columns:
            columns.append(column)
    for column in columns:
        if not table.name(column) and len(columns) > 1:
            row = next(row for row in table.rows if is_number(row.at(column)))
            raise TaskError(
                f"{table.grid.place(row.line)} has {quote(row.at(column))} in "
                f"{table.grid.column(column)}, which has no heading. Name the column, or put "
                "quotes round numbers with commas."
            )
    return columns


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
                    raise TaskError(
                        f"{table.grid.place(row.line)} has a second date, {quote(cell)}, in "
                        f"{table.grid.column(column)}. Give all series one column of dates, or a "
                        "file each."
                    )


def _is_remark(table: Table, column: int) -> bool:
    heading = keyword(table.name(column))
    if heading not in _REMARKS:
        return heading in DATE_HEADINGS
    filled = [cell for cell in table.columns[column] if cell != ""]
    return not filled or not all(map(is_number, filled[:100]))
