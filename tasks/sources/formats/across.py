"""Tables whose dates run across the top, with a row for each series."""

from tasks.errors import TaskError
from tasks.sources.cells.dates import run_like_dates
from tasks.sources.cells.numbers import is_missing, is_number
from tasks.sources.cells.stamps import is_date
from tasks.sources.cells.text import quote, text
from tasks.sources.formats.grid import HEADING_ROWS, Grid, RawSeries, Row
from tasks.sources.formats.rows import check_width


def read_across(grid: Grid) -> list[RawSeries] | None:
    """Name each series by the labels at the start of its row. Return None for other layouts."""
    for top, header in enumerate(grid.rows[:HEADING_ROWS]):
        dated = [column for column, cell in enumerate(header.cells) if is_date(cell)]
        periods = [header.cells[column] for column in dated]
        filled = len(header.cells) - header.cells.count("")
        if len(dated) < max(2, filled / 2) or not run_like_dates(periods):
            if any(map(is_number, header.cells)) and dated:
                return None  # This is a row of data already.
            continue
        rows = [row for row in grid.rows[top + 1 :] if any(is_number(row.at(c)) for c in dated)]
        if not rows or any(
            is_date(cell) for cell in rows[0].cells[: dated[0]] if not is_number(cell)
        ):
            return None
        if not all(is_number(rows[0].at(c)) for c in dated if is_date(rows[0].at(c))):
            return None
        check_width(grid, header, rows)
        return [_series(grid, header, row, dated) for row in rows]
    return None


def _series(grid: Grid, header: Row, row: Row, dated: list[int]) -> RawSeries:
    for column in set(range(dated[0], len(row.cells))).difference(dated):
        if is_number(row.cells[column]):
            raise TaskError(
                f"{grid.place(header.line)}: column {column + 1} has values, but "
                f"{quote(header.at(column))} is not a date. Correct it, or remove the column."
            )
    labels = [text(cell) for cell in row.cells[: dated[0]] if not is_missing(cell)]
    periods, values = ([line.at(column) for column in dated] for line in (header, row))
    return RawSeries(grid, ".".join(labels), [row.line] * len(dated), periods, values)
