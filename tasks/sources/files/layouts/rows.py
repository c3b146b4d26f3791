"""Rows and columns that are not data, and rows that have the wrong length."""

import re
from collections.abc import Sequence
from itertools import pairwise

from tasks.sources import limits
from tasks.sources.files.cells.numbers import is_number, rough_number
from tasks.sources.files.cells.text import Cell, fold, keyword, quote, text
from tasks.sources.files.grid import HEADING_ROWS, Grid, Row
from tasks.sources.files.notes import note
from tasks.sources.options import ReadError

_ASIDE = re.compile(
    r"[#*]|.*[a-z] ?:$|(grand )?totals?\b|(sum|summe|somme|average|avg|mean|moyenne|mittelwert|"
    r"durchschnitt|gesamt|insgesamt|min|max|count|sources?|quelle|notes?|transform|factors|"
    r"units?|einheit|decimals|dezimalstellen|idbank|stand|updated|last updated?|generated|"
    r"exported|downloaded|page)\b"
)
_BOUNDS = {"start", "end", "begin", "first", "last", "next", "debut", "fin"}


def is_aside(label: Cell) -> bool:
    """Tell a total, a note or a comment by the label of its row."""
    return bool(_ASIDE.match(fold(label)))


def is_bound(label: Cell) -> bool:
    """Tell the label of dates that describe a series, such as its start or its next release."""
    words = keyword(label).split("_")
    return not _BOUNDS.isdisjoint(words) or not {words[0], words[-1]}.isdisjoint({"from", "to"})


def is_prose(label: Cell) -> bool:
    """Tell a sentence, whose commas may have split off a number."""
    return len(re.findall(r"[^\W\d]{2,}", text(label))) >= 3


def is_footnote(row: Row) -> bool:
    """Tell words beside one number, such as a base year."""
    first, *others = (cell for cell in row.cells if cell != "")
    return len(others) == 1 and not re.search(r"\d", text(first))


def warn_of_note(grid: Grid, row: Row) -> None:
    """Say that a row with a number is passed over."""
    note("note", f"{grid.place(row.line)} has a number but no date, and is taken for a note.")


def is_counter(cells: Sequence[Cell]) -> bool:
    """Tell the row numbers that R and pandas write."""
    numbers = [text(cell) for cell in cells]
    return any(numbers == [str(n + start) for n in range(len(cells))] for start in (0, 1))


def likely_date(grid: Grid) -> str:
    """Quote the first cell that has digits and stands before or above a number, as a date would."""
    for row, below in pairwise([*grid.rows[:HEADING_ROWS], Row(0, [])]):
        digits = [at for at, c in enumerate(row.cells) if re.search(r"\d", text(c))]
        for at in digits if len(digits) > 1 else ():
            if is_number(row.at(digits[-1])) or is_number(below.at(at)):
                place = f"{grid.row(row.line)}, {grid.column(at)}"
                return f" The dates may start at {quote(row.at(at))}, in {place}."
    return ""


def check_width(grid: Grid, header: Row, rows: Sequence[Row]) -> None:
    """Look for cells in the wrong column, and for a file that was cut short."""
    widths = {len(row.cells) for row in rows}
    # Short rows are padded, so one long row among them could exhaust the memory.
    limits.CELLS.check(grid.origin, len(rows) * max(len(header.cells), *widths))
    if grid.delimiter == " ":
        for row in rows:
            if len(row.cells) != (len(header.cells) or max(widths)):
                raise ReadError(
                    f"{grid.place(row.line)} has {len(row.cells)} cells, unlike the header, and "
                    "spaces cannot show which is which. Separate the cells by commas or tabs, "
                    "or pick lines of one length with --cells.",
                    "cells",
                )
    elif len(rows[-1].cells) < min((len(row.cells) for row in rows[:-1]), default=0):
        note(
            "cut short",
            f"{grid.place(rows[-1].line)} is shorter than the others. Was the file cut short?",
        )


def check_alignment(grid: Grid, rows: Sequence[Row]) -> None:
    """Tell a short row that lost a cell on the way from one whose last values are missing."""
    for at, (before, row, after) in enumerate(zip(rows, rows[1:], rows[2:], strict=False), 1):
        if not len(row.cells) < len(before.cells) == len(after.cells):
            continue
        near = rows[max(at - 12, 0) : at + 13]
        if _is_shifted(row, [other for other in near if len(other.cells) == len(after.cells)]):
            raise ReadError(
                f"{grid.place(row.line)} has {len(row.cells)} of {len(before.cells)} cells, and "
                "its last values seem to belong further right. Leave an empty cell for each "
                "value that is missing, or leave the line out with --cells.",
                "cells",
            )


def _is_shifted(row: Row, near: list[Row]) -> bool:
    """Tell whether the row's last value is far out of its column, and at home further right."""
    at = max(at for at, cell in enumerate(row.cells) if cell != "")
    own, right = (_values(near, column) for column in (at, at - len(row.cells)))
    if not (own and right and (values := _values([row], at))):
        return False
    gap, gap_right = (min(abs(values[0] - other) for other in side) for side in (own, right))
    return gap > max(own) - min(own) and gap_right < min(abs(values[0]), gap) / 3


def _values(rows: list[Row], column: int) -> list[float]:
    return [rough_number(row.cells[column]) for row in rows if is_number(row.cells[column])]
