"""Columns of numbers with no dates, which can be studied but not stored."""

from dataclasses import replace

from tasks.sources import limits
from tasks.sources.files.cells.numbers import is_missing, is_number
from tasks.sources.files.cells.text import text
from tasks.sources.files.grid import Grid, RawSeries, Row
from tasks.sources.files.layouts.rows import is_aside, is_counter


def read_bare(grid: Grid) -> list[RawSeries]:
    """Return each column, or none if the rows are not all numbers. A blank line is a gap."""
    data = [
        position
        for position, row in enumerate(grid.rows)
        if all(is_number(cell) or is_missing(cell) for cell in row.cells)
    ]
    if not any(any(map(is_number, grid.rows[position].cells)) for position in data):
        return []
    header = grid.rows[data[0] - 1] if data[0] else Row(0, [])
    rows = {row.line: row for row in grid.rows[data[0] : data[-1] + 1]}
    outside = [*grid.rows[: max(data[0] - 1, 0)], *grid.rows[data[-1] + 1 :]]
    width = max(len(row.cells) for row in rows.values())
    if any(any(map(is_number, row.cells)) and not is_aside(row.at(0)) for row in outside):
        return []
    if grid.delimiter == "," and (len(header.cells), width) == (1, 2):
        # One heading over two cells: the commas were decimal marks.
        rows = {line: Row(line, [",".join(map(text, row.cells))]) for line, row in rows.items()}
        grid, width = replace(grid, delimiter=";"), 1
    if any(map(is_number, header.cells)) or 0 < len(header.cells) < width:
        return []
    lines = range(min(rows), max(rows) + 1)
    limits.CELLS.check(grid.origin, len(lines) * width)
    series = []
    for column in range(width):
        cells = [rows[line].at(column) if line in rows else "" for line in lines]
        if not (column == 0 < width - 1 and is_counter(cells)):
            name = text(header.at(column)) or (f"column {column + 1}" if width > 1 else "")
            series.append(RawSeries(grid, name, lines, [], cells, columns=[column]))
    return series
