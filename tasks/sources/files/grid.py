"""Rows of cells, from a text file, a sheet or a Parquet file; and the series found in them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from tasks.sources import limits
from tasks.sources.files.cells.text import Cell, text
from tasks.sources.options import ReadError

HEADING_ROWS = 200  # How far down a table may start.
FILE_NAME = "\0"  # In the name of a series, it stands for that of its file.
OWN_NAMES = "If you load both, give each a --name of its own, such as 'SA.{}' for several series."


class NoTableError(ReadError):
    """No dated table can be found in a file or a sheet, which may be one of notes."""


class Row(NamedTuple):
    """`line` counts from 1, as an editor or a spreadsheet does."""

    line: int
    cells: Sequence[Cell]

    @property
    def is_blank(self) -> bool:
        """Whether no cell holds anything."""
        return self.cells.count("") == len(self.cells)

    def at(self, column: int) -> Cell:
        """Return a cell, blank if the row ends before it."""
        return self.cells[column] if column < len(self.cells) else ""

    def label(self, column: int | None) -> str:
        """Return a cell as text, blank if there is no such column."""
        return "" if column is None else text(self.at(column))


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank. `delimiter` is None where cells have types.

    `file_columns` says where each column stands in the file, once some have been dropped.
    """

    origin: str
    rows: list[Row]
    delimiter: str | None = None
    sheet: str = ""
    file_columns: Sequence[int] = range(2 * limits.COLUMNS.most)

    @property
    def width(self) -> int:
        """The length of the longest row."""
        return max((len(row.cells) for row in self.rows), default=0)

    def keeping(self, columns: Sequence[int]) -> "Grid":
        """Keep only these columns, and the rows that have something in them."""
        limits.CELLS.check(self.origin, len(self.rows) * len(columns))
        rows = (Row(n, [cells[at] for at in columns if at < len(cells)]) for n, cells in self.rows)
        return replace(
            self,
            rows=[row for row in rows if not row.is_blank],
            file_columns=[self.file_columns[at] for at in columns],
        )

    def without_margin(self) -> "Grid":
        """Drop the blank columns on the left, so that a row's label is its first cell."""
        margin = min(next(at for at, c in enumerate(row.cells) if c != "") for row in self.rows)
        return self.keeping(range(margin, self.width)) if margin else self

    def letters(self, column: int) -> str:
        """Name a column as a spreadsheet and --cells do."""
        letters, number = "", self.file_columns[column] + 1
        while number:
            number, last = divmod(number - 1, 26)
            letters = chr(ord("A") + last) + letters
        return letters

    def column(self, column: int) -> str:
        """Name a column in a message."""
        return f"column {self.letters(column)}"

    def row(self, line: int) -> str:
        """Name a line in a message that has named the file."""
        return f"{'line' if self.delimiter else 'row'} {line}"

    def place(self, line: int) -> str:
        """Name a line in a message."""
        return f"{self.origin}, {self.row(line)}"


@dataclass(frozen=True)
class RawSeries:
    """A series' cells, not yet read. It has no name if its file gives it none.

    By `kind`, a vintage updates the periods that it has values for, is the whole series, or is a
    step in a log, where a blank withdraws a value. `code` is the publisher's own.

    `columns` has the column of each value, or one for all. `date_line` is that of dates that run
    across. `former` is the name that version 0.2 gave, where that differs.
    """

    grid: Grid
    name: str
    lines: Sequence[int]
    periods: Sequence[Cell]
    values: Sequence[Cell]
    vintages: Sequence[Cell] | None = None
    kind: Literal["update", "whole", "log"] = "update"
    code: str = ""
    unit: str = ""
    columns: Sequence[int] = (0,)
    date_line: int = 0
    former: str | None = None

    def column(self, at: int) -> str:
        """Name the column of a value in a message."""
        return self.grid.column(self.columns[at if len(self.columns) > 1 else 0])


def make_grid(
    origin: str, rows: Iterable[Row], delimiter: str | None = None, sheet: str = ""
) -> Grid:
    """Collect rows, within the limits."""
    kept, cells = [], 0
    for row in rows:
        cells += len(row.cells)
        limits.ROWS.check(origin, row.line)
        limits.COLUMNS.check(origin, len(row.cells))
        limits.CELLS.check(origin, cells)
        if not row.is_blank:
            kept.append(row)
    return Grid(origin, kept, delimiter, sheet)
