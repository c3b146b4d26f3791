"""The option --cells: ranges as a spreadsheet writes them, whose ends may be left open."""

import re
import sys
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

from tasks.sources.files.cells.numbers import is_number
from tasks.sources.files.cells.parts import are_dates
from tasks.sources.files.cells.text import quote
from tasks.sources.files.grid import Grid, Row
from tasks.sources.files.notes import note
from tasks.sources.options import ReadError

_RANGE = re.compile(r"(?=[A-Z\d])([A-Z]{0,3})([1-9]\d{0,7}|)(:([A-Z]{0,3})([1-9]\d{0,7}|))?")


class Block(NamedTuple):
    """Lines count from 1, and columns from 0."""

    lines: range
    columns: range


def parse_cells(cells: str) -> list[Block]:
    """Read ranges that are parted by commas."""
    blocks = []
    for part in re.sub(r"[$\s]", "", cells).upper().split(","):
        if match := _RANGE.fullmatch(part):
            left, top, colon, right, bottom = match.groups()
            right, bottom = (right, bottom) if colon else (left, top)
            lines = range(int(top or 0), int(bottom) + 1 if bottom else sys.maxsize)
            blocks.append(
                Block(lines, range(column_number(left or "A") - 1, column_number(right or "ZZZZ")))
            )
        if not match or not all(blocks[-1]):
            raise ReadError(
                f"--cells {cells!r} is no range. Write A5:F200, or A5:F to go down to the end. "
                "A comma joins ranges: A5:A,D5:F.",
                "cells",
            )
    return blocks


def column_number(letters: str) -> int:
    """Count a spreadsheet's columns from A = 1."""
    return reduce(lambda number, letter: 26 * number + ord(letter) - ord("@"), letters, 0)


def crop(grid: Grid, cells: str) -> Grid:
    """Keep the stated cells, and close up the columns between them."""
    blocks = parse_cells(cells)
    rows = []
    for row in grid.rows:
        if spans := [block.columns for block in blocks if row.line in block.lines]:
            kept = [
                c if any(at in span for span in spans) else "" for at, c in enumerate(row.cells)
            ]
            rows.append(Row(row.line, kept))
    columns = [at for at in range(grid.width) if any(at in block.columns for block in blocks)]
    if rows and columns:
        _warn_of_growth(grid, rows, columns)
    return replace(grid, rows=rows).keeping(columns)


def _warn_of_growth(grid: Grid, rows: list[Row], columns: list[int]) -> None:
    """A range that fitted last month's file would hide this month's values from every run."""
    whole = {row.line: row for row in grid.rows}
    top, last, left, right = whole[rows[0].line], rows[-1], columns[0], columns[-1]
    below = whole.get(last.line + 1, Row(0, []))
    has_values = any(is_number(below.at(at)) for at in columns[1:])
    if has_values and (below.at(left) == "" or are_dates(last.at(left), below.at(left))):
        note(
            "growth",
            f"{grid.place(below.line)} has values just below --cells. If the table goes on, leave "
            "its last row open, as in A5:F.",
        )
    if are_dates(top.at(right), top.at(right + 1)):
        note(
            "growth",
            f"{grid.place(top.line)} has {quote(top.at(right + 1))} just beyond --cells. If the "
            "table goes on, leave its last column open, as in A5:9.",
        )
