"""Eurostat's TSV: dimensions joined by commas, periods across, and flags after the values."""

import re
from dataclasses import replace

from tasks.sources.cells.text import Cell, text
from tasks.sources.formats.grid import HEADING_ROWS, Grid, Row

_CORNER = re.compile(r".*\\time([_ ]period)?", re.I)
_FLAGS = re.compile(r"(?<=[\d:]) +[a-z@|]{1,6}$", re.I)


def without_flags(grid: Grid) -> Grid:
    """Make Eurostat's TSV a plain table with dates across. Return any other grid as it is."""
    for top, header in enumerate(grid.rows[:HEADING_ROWS]):
        for corner, cell in enumerate(header.cells):
            if _CORNER.fullmatch(text(cell)):
                rows = [Row(row.line, _plain(row, corner)) for row in grid.rows[top + 1 :]]
                return replace(grid, rows=[header, *rows])
    return grid


def _plain(row: Row, corner: int) -> list[Cell]:
    cells = [_FLAGS.sub("", cell) if isinstance(cell, str) else cell for cell in row.cells]
    return [*cells[:corner], text(row.at(corner)).replace(",", "."), *cells[corner + 1 :]]
