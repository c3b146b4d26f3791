"""Tables on sheets, in which a date is a date, a number a number and text only ever text."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import date
from functools import cache
from textwrap import wrap
from typing import Any, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from tasks.report.charts import COLOURS

MONTH, DAY, PERCENT, DECIMAL = "mmm yyyy", "yyyy-mm-dd", "0.0%", "0.00"
TRUTH = '"TRUE";"TRUE";"FALSE"'  # LibreOffice would show 1 and 0.
# Excel's limits: a sheet's name is counted in UTF-16 units, and no date comes before 1900.
_LONGEST_NAME = 31
_FIRST_YEAR = 1900


class Column(NamedTuple):
    """A heading, the format of the figures under it (none for text), and a width in characters."""

    heading: str
    format: str = ""
    width: int = 13


class Sheets:
    """Adds sheets to a workbook, each under a name that Excel accepts."""

    def __init__(self, book: Workbook) -> None:
        self.book = book
        self._taken = {"history"}  # Excel keeps this name for itself.
        self._style = cache(lambda **properties: book.add_format(properties))

    def add(self, name: str, ending: str = "") -> Worksheet:
        """Add an empty sheet. A name that is too long is cut before its `ending`."""
        plain = " ".join(re.sub(r"[^\w .,&()+-]", " ", name).split()).lstrip("(") or "index"
        number = 1
        while True:
            tail = f" {number}" * (number > 1) + ending
            room = 2 * (_LONGEST_NAME - len(tail))
            chosen = plain.encode("utf-16-le")[:room].decode("utf-16-le", "ignore").strip() + tail
            if chosen.casefold() not in self._taken:
                self._taken.add(chosen.casefold())
                return self.book.add_worksheet(chosen)
            number += 1

    def fill(
        self, sheet: Worksheet, columns: Sequence[Column], rows: Iterable[Sequence[Any]]
    ) -> None:
        """Write a table from the first cell, with headings that stay in view."""
        styles = [self._style(num_format=column.format or "General") for column in columns]
        for at, column in enumerate(columns):
            side = "right" if column.format else "left"
            heading = self._style(
                bold=True,
                text_wrap=True,
                align=side,
                indent=int(not column.format),
                font_color="white",
                bg_color=COLOURS["blue"],
            )
            if not column.format:
                # A quote prefix keeps "=1+1" text even after someone edits the cell.
                styles[at] = self._style(align=side, indent=1, quote_prefix=True)
            sheet.set_column(at, at, column.width)
            sheet.write_string(0, at, _encodable(column.heading), heading)
        for number, row in enumerate(rows, start=1):
            for at, (value, style) in enumerate(zip(row, styles, strict=True)):
                _write(sheet, number, at, value, style)
        lines = max(len(wrap(column.heading, column.width - 1)) for column in columns)
        sheet.set_row(0, 15 * lines + 4)
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)


def _write(sheet: Worksheet, row: int, column: int, value: Any, style: object) -> None:
    # Never `sheet.write`, which takes some text for a formula or a link.
    if isinstance(value, str):
        if value:
            sheet.write_string(row, column, _encodable(value), style)
    elif isinstance(value, bool):
        sheet.write_boolean(row, column, value, style)
    elif isinstance(value, date):
        if value.year < _FIRST_YEAR:
            sheet.write_string(row, column, value.isoformat()[:10], style)
        else:
            sheet.write_datetime(row, column, value, style)
    elif value is not None and math.isfinite(value):
        sheet.write_number(row, column, value, style)


def _encodable(text: str) -> str:
    """Replace the bytes of a file's name that were not UTF-8."""
    return text.encode(errors="replace").decode()
