"""FRED-MD's monthly files: `sasdate`, a `Transform:` row, then one row a month."""

import io
import re
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from tasks.errors import TaskError
from tasks.sources import limits
from tasks.sources.document import Document
from tasks.sources.files.assemble import assemble
from tasks.sources.files.cells.text import keyword
from tasks.sources.files.layouts.table import Table
from tasks.sources.files.layouts.wide import read_wide
from tasks.sources.files.names import name_series
from tasks.sources.files.notes import note
from tasks.sources.frequency import MONTHS_IN, month_end
from tasks.sources.options import ReadOptions
from warehouse.load import Frequency, Vintage

# 2015-01.csv, 2025-04-MD.csv, FRED-MD_2024m03.csv and 2025-rev-04-md.csv.
_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)(?:-rev-|[-_m])(0[1-9]|1[0-2]|[1-9])(?![-_]?\d)", re.I)
_HEAD = re.compile(rb"sasdate((?:,[\w&:.][\w&:. ]*)+)\r?\nTransform:[,\d]*\r?\n")
_MONTHS_LATE = np.timedelta64(3, "M")
_IN_ROWS = b"0123456789.-+eE ,/\r\n"


def month_in_name(name: str) -> str | None:
    """Return the month in a file's name as YYYY-MM."""
    match = _NAME.search(name)
    return f"{match[1]}-{match[2]:0>2}" if match else None


def _vintage_date(
    document: Document, last_period: np.datetime64, options: ReadOptions, today: date
) -> date:
    """Date a file at the end of the month in its name, or today while that month lasts.

    A file with no month in its name belongs to the month after its last row.
    """
    if options.vintage:
        return options.vintage
    named = month_in_name(document.name)
    month = np.datetime64(named) if named else last_period + 1
    if named and month > np.datetime64(today, "M"):
        raise TaskError(
            f"{document.origin} is named for {month}, but today is {today}. "
            "Rename it, or give its date with --vintage."
        )
    if month - last_period > _MONTHS_LATE:
        note(
            "ends early",
            f"{document.origin} is named for {month} but ends in {last_period}. If it was cut "
            "short, load a whole copy.",
        )
    return min(month_end(month), today)


def read_as_published(document: Document, options: ReadOptions, today: date) -> Vintage | None:
    """Read an untouched file with pandas, because an archive holds hundreds of them.

    Return None for any other file: the general reader takes it, or explains its fault.
    """
    content, head = document.content, _HEAD.match(document.content)
    if not head or options.state_a_reading or content[head.end() :].translate(None, _IN_ROWS):
        return None
    names = tuple(name.strip() for name in head[1].decode().split(",")[1:])
    limits.COLUMNS.check(document.origin, len(names))
    limits.CELLS.check(document.origin, len(names) * content.count(b"\n"))
    lines = [line for line in content.splitlines()[2:] if line.strip(b", ")]
    if {line.count(b",") for line in lines} != {len(names)}:
        return None
    try:
        frame = pd.read_csv(io.BytesIO(b"\n".join(lines)), header=None, index_col=0)
        values = frame.to_numpy(np.float64)
        days = pd.to_datetime(frame.index, format="%m/%d/%Y")
    except ValueError:
        return None
    periods = days.to_numpy().astype("datetime64[M]")
    if np.isinf(values).any() or (days.day != 1).any() or (np.diff(periods).astype(int) != 1).any():
        return None
    last = next((at for at in reversed(range(len(lines))) if not np.isnan(values[at]).all()), None)
    if last is None or len(set(names)) < len(names):
        return None
    day = _vintage_date(document, periods[last], options, today)
    return Vintage(day, names, periods, values, True)


def read_resaved(
    table: Table, document: Document, options: ReadOptions, today: date
) -> Vintage | None:
    """Read a file that a spreadsheet has saved again. Return None if the table is not FRED-MD's."""
    first = table.date_columns[0]
    labels = {keyword(row.at(first)) for row in table.headings if row.line >= table.header.line}
    if not labels & {"sasdate", "transform"}:
        return None
    # A whole vintage withdraws what it lacks, so a cut file would erase good values.
    width = max(at for at, cell in enumerate(table.header.cells, 1) if cell != "" or at == 1)
    if (
        len(table.rows[-1].cells)
        < width
        <= min(len(r.cells) for r in table.rows[:-1] or table.rows)
    ):
        raise TaskError(
            f"{table.grid.place(table.lines[-1])} has {len(table.rows[-1].cells)} of {width} "
            "cells, so the file was cut short. Download it again."
        )
    # FRED-QD, the quarterly companion, has the same layout and a row of factors.
    frequency: Frequency = options.frequency or ("quarterly" if "factors" in labels else "monthly")
    series = name_series(list(read_wide(table).values()), document, options.name)
    [held] = assemble(series, document.origin, replace(options, frequency=frequency), today)
    empty = tuple(dict.fromkeys(raw.name for raw in series if raw.name not in held.series_ids))
    values = np.pad(held.values, ((0, 0), (0, len(empty))), constant_values=np.nan)
    day = _vintage_date(document, held.periods[-1] + MONTHS_IN[frequency] - 1, options, today)
    return Vintage(day, held.series_ids + empty, held.periods, values, True, frequency)
