"""Eurostat's TSV: dimensions joined by commas, periods across, and flags after the values."""

import re
from dataclasses import replace

from tasks.sources.cells.text import Cell, text
from tasks.sources.formats.grid import Grid, Row

_CORNER = re.compile(r".*\\time(_period)?", re.I)
_FLAGS = re.compile(r"(?<=[\d:]) +[a-z@|]{1,6}$", re.I)


def without_flags(grid: Grid) -> Grid:
    """Make Eurostat's TSV a plain table with dates across. Return any other grid as it is."""
    if not grid.rows or not any(_CORNER.fullmatch(text(c)) for c in grid.rows[0].cells[:20]):
        return grid
    header, *rows = grid.rows
    return replace(grid, rows=[header, *(Row(row.line, _plain(row)) for row in rows)])


def _plain(row: Row) -> list[Cell]:
    values = (_FLAGS.sub("", cell) if isinstance(cell, str) else cell for cell in row.cells[1:])
    return [text(row.cells[0]).replace(",", "."), *values]
