"""Rows of cells, from a text file, a sheet or a Parquet file; and the series found in them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from tasks.sources import limits
from tasks.sources.files.cells.text import Cell, text
from tasks.sources.options import ReadError

HEADING_ROWS = 200  # How far down a table may start.


class NoTableError(ReadError):
    """No dated table can be found in a file or a sheet, which may be one of notes."""


class Row(NamedTuple):
    """`line` counts from 1, as an editor or a spreadsheet does."""

    line: int
    cells: Sequence[Cell]

    def at(self, column: int) -> Cell:
        """Return a cell, blank if the row ends before it."""
        return self.cells[column] if column < len(self.cells) else ""

    def label(self, column: int | None) -> str:
        """Return a cell as text, blank if there is no such column."""
        return "" if column is None else text(self.at(column))


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank. `delimiter` is None where cells have types."""

    origin: str
    rows: list[Row]
    delimiter: str | None = None
    margin: int = 0

    def without_margin(self) -> "Grid":
        """Drop the blank columns on the left, so that a row's label is its first cell."""
        margin = min(next(at for at, c in enumerate(row.cells) if c != "") for row in self.rows)
        if not margin:
            return self
        rows = [Row(row.line, row.cells[margin:]) for row in self.rows]
        return replace(self, rows=rows, margin=margin)

    def column(self, column: int) -> str:
        """Name a column in a message."""
        return f"column {self.margin + column + 1}"

    def place(self, line: int) -> str:
        """Name a line in a message."""
        return f"{self.origin}, {'line' if self.delimiter else 'row'} {line}"


@dataclass(frozen=True)
class RawSeries:
    """A series' cells, not yet read. It has no name if its file gives it none.

    By `kind`, a vintage updates the periods that it has values for, is the whole series, or is a
    step in a log, where a blank withdraws a value. `code` is the publisher's own.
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


def make_grid(origin: str, rows: Iterable[Row], delimiter: str | None = None) -> Grid:
    """Collect rows, within the limits."""
    kept, cells = [], 0
    for row in rows:
        cells += len(row.cells)
        limits.ROWS.check(origin, row.line)
        limits.COLUMNS.check(origin, len(row.cells))
        limits.CELLS.check(origin, cells)
        if row.cells.count("") < len(row.cells):
            kept.append(row)
    return Grid(origin, kept, delimiter)
