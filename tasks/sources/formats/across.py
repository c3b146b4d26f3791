"""Tables whose dates run across the top, with a row for each series."""

from tasks.errors import TaskError
from tasks.sources.cells.dates import run_like_dates
from tasks.sources.cells.numbers import is_missing, is_number
from tasks.sources.cells.stamps import is_date
from tasks.sources.cells.text import keyword, quote, text
from tasks.sources.formats.grid import HEADING_ROWS, Grid, RawSeries, Row
from tasks.sources.formats.rows import check_width
from tasks.sources.formats.table import DATE_HEADINGS


def read_across(grid: Grid) -> list[RawSeries] | None:
    """Name each series by the labels at the start of its row. Return None for other layouts."""
    for top, header in enumerate(grid.rows[:HEADING_ROWS]):
        dated = [column for column, cell in enumerate(header.cells) if is_date(cell)]
        numbers = sum(is_number(cell) and not is_date(cell) for cell in header.cells)
        if len(dated) >= 2 + numbers and run_like_dates([header.at(c) for c in dated]):
            rows = [row for row in grid.rows[top + 1 :] if any(is_number(row.at(c)) for c in dated)]
            if not rows or _dates_run_down(grid.rows[:top], rows[0], dated):
                return None
            check_width(grid, header, rows)
            return [_series(grid, header, row, dated) for row in rows]
        if dated and any(map(is_number, header.cells)):
            return None  # The data have begun.
    return None


def _dates_run_down(above: list[Row], below: Row, dated: list[int]) -> bool:
    """Tell when the supposed header is a row of data whose values look like years."""
    headings = [above[-1].at(column) for column in dated] if above else [""]
    if all(headings) and not DATE_HEADINGS.isdisjoint(map(keyword, headings)):
        return True
    return any(is_date(cell) and not is_number(cell) for cell in below.cells[: dated[-1] + 1])


def _series(grid: Grid, header: Row, row: Row, dated: list[int]) -> RawSeries:
    for column in set(range(dated[0], len(row.cells))).difference(dated):
        if is_number(row.cells[column]):
            raise TaskError(
                f"{grid.place(header.line)}: column {column + 1} has values, but "
                f"{quote(header.at(column))} is not a date. Correct it, or remove the column."
            )
    labels = row.cells[: dated[0]] or row.cells[dated[-1] + 1 :]
    name = ".".join(text(label) for label in labels if not is_missing(label))
    periods, values = ([line.at(column) for column in dated] for line in (header, row))
    return RawSeries(grid, name, [row.line] * len(dated), periods, values)
