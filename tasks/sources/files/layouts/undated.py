"""Rows with no date in a table whose dates run downwards: headings, notes, footers or faults."""

import re
from collections.abc import Iterator
from itertools import pairwise

from tasks.sources.files.cells.numbers import is_missing, is_number
from tasks.sources.files.cells.parts import part_of_year
from tasks.sources.files.cells.stamps import is_date
from tasks.sources.files.cells.text import Cell, keyword, quote, text
from tasks.sources.files.grid import Grid, Row
from tasks.sources.files.layouts.headings import CODE_HEADINGS
from tasks.sources.files.layouts.rows import is_aside, is_prose, warn_of_note
from tasks.sources.files.notes import note
from tasks.sources.files.unsupported import unsupported_date
from tasks.sources.options import ReadError


def without_footer(
    grid: Grid, dated: list[tuple[Row, Cell]], date_columns: tuple[int, ...]
) -> Iterator[tuple[Row, Cell]]:
    """Below the last value and a gap or a note, a base year or a time stamp is no row of data."""

    def numbered(row: Row) -> set[int]:
        return {at for at, cell in enumerate(row.cells) if is_number(cell)}.difference(date_columns)

    valued = (
        at for at in reversed(range(len(dated))) if is_date(dated[at][1]) and numbered(dated[at][0])
    )
    end = next(valued, len(dated)) + 1
    yield from dated[:end]
    columns = {at for row, _ in dated[max(end - 50, 0) : end] for at in numbered(row)}
    in_footer = False
    for (before, _), (row, period) in pairwise(dated[end - 1 :]):
        in_footer = in_footer or row.line > before.line + 1
        if not in_footer or (
            any(re.search(r"\d", row.label(at)) for at in columns)
            and not describes_columns(period or row.at(0))
        ):
            yield row, period
        elif numbered(row) & columns and not is_aside(period or row.at(0)):
            warn_of_note(grid, row)
        in_footer = in_footer or not is_date(period)


def describes_columns(label: Cell) -> bool:
    """Tell a row such as `No. of values`, above the data, from one whose date is mistyped."""
    return bool(re.fullmatch(r"\D{3,}", text(label))) and part_of_year(label) is None


def warn_of_values(grid: Grid, row: Row, date_column: int) -> None:
    """The last row of a heading could be the first of the data, with its date overwritten."""
    label = row.at(date_column)
    known = is_aside(label) or keyword(label) in CODE_HEADINGS
    if describes_columns(label) and not known and any(map(is_number, row.cells)):
        note(
            "taken for a heading",
            f"{grid.place(row.line)} has a number but no date, and is taken for a heading.",
        )


def has_content(grid: Grid, row: Row, period: Cell, date_columns: tuple[int, ...]) -> bool:
    """Tell whether an undated row has more than a label, and refuse one that has values."""
    others = [cell for at, cell in enumerate(row.cells) if at not in date_columns]
    if is_aside(period or row.at(0)):
        return False
    if any(map(is_number, others)):
        hint = unsupported_date(period)
        if hint or not is_prose(row.at(0) if period == "" else period):
            found = (
                f"{quote(period)} is not a date"
                if period != ""
                else f"no date in {grid.column(date_columns[-1])}"
            )
            remedy = hint or "Correct it, or state the spelling with --date-format."
            raise ReadError(
                f"{grid.place(row.line)} has values, but {found}. {remedy} To leave the line out, "
                f"give --cells the others, as in '1:{max(row.line - 1, 1)},{row.line + 1}:'.",
                "date_format",
                "cells",
            )
        warn_of_note(grid, row)
    return sum(not is_missing(cell) for cell in row.cells) > 1
