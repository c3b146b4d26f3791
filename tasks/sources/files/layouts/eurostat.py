"""Eurostat's TSV: dimensions joined by commas, periods across, and flags after the values."""

import re
from dataclasses import replace

from tasks.sources.files.cells.text import Cell, text
from tasks.sources.files.grid import HEADING_ROWS, Grid, Row

_CORNER = re.compile(r".*\\time([_ ]period)?", re.I)
_FLAGS = re.compile(r"(?<=[\d:]) +[a-z@|]{1,6}$", re.I)


def is_corner(cell: Cell) -> bool:
    """Tell the heading that ends the dimensions and announces the periods."""
    return isinstance(cell, str) and bool(_CORNER.fullmatch(cell))


def without_flags(grid: Grid) -> Grid:
    """Make Eurostat's TSV a plain table with dates across. Return any other grid as it is."""
    for top, header in enumerate(grid.rows[:HEADING_ROWS]):
        for corner, cell in enumerate(header.cells[:40]):
            if is_corner(cell):
                splits = text(cell).count(",")
                rows = [_plain(row, corner, splits) for row in grid.rows[top:]]
                columns = [*grid.file_columns[: grid.width]]
                columns[corner:corner] = [columns[corner]] * splits
                return replace(grid, rows=rows, file_columns=columns)
    return grid


def _plain(row: Row, corner: int, splits: int) -> Row:
    cells = [_FLAGS.sub("", cell) if type(cell) is str else cell for cell in row.cells]
    codes = [code.replace(",", ".") for code in text(row.at(corner)).split(",", splits)]
    codes += [""] * (splits + 1 - len(codes))
    return Row(row.line, [*cells[:corner], *codes, *cells[corner + 1 :]])
