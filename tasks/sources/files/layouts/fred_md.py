"""FRED-MD's monthly files: `sasdate`, a `Transform:` row, then one row a month."""

import io
import re
from dataclasses import replace
from datetime import date
from functools import lru_cache
from itertools import islice
from typing import TypeAlias

import numpy as np
import pandas as pd

from tasks.console import warn
from tasks.errors import TaskError
from tasks.sources import limits
from tasks.sources.document import Document
from tasks.sources.files.assemble import assemble
from tasks.sources.files.cells.text import keyword
from tasks.sources.files.layouts.table import Table
from tasks.sources.files.layouts.wide import read_wide
from tasks.sources.files.names import name_series
from tasks.sources.frequency import MONTHS_IN, Values, month_end
from tasks.sources.options import ReadOptions
from warehouse.load import Frequency, Vintage

ParsedLines: TypeAlias = dict[int, tuple[list[bytes], Values]]  # By the number of series.

# 2015-01.csv, 2025-04-MD.csv, FRED-MD_2024m03.csv and 2025-rev-04-md.csv.
_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)(?:-rev-|[-_m])(0[1-9]|1[0-2]|[1-9])(?![-_]?\d)", re.I)
_HEAD = re.compile(rb"sasdate((?:,[\w&:.][\w&:. ]*)+)\r?\nTransform:[,\d]*\r?\n")
_MONTHS_LATE = np.timedelta64(3, "M")
_IN_NUMBERS = b"0123456789.-+eE "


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
        warn(
            f"{document.origin} is named for {month} but ends in {last_period}. If it was cut "
            "short, load a whole copy."
        )
    return min(month_end(month), today)


def read_as_published(
    document: Document, options: ReadOptions, today: date, parsed: ParsedLines
) -> Vintage | None:
    """Read an untouched file quickly. Return None for any other, which the slow path explains.

    `parsed` carries the lines of one file to the next, which repeats half of them.
    """
    head = _HEAD.match(document.content)
    if not head or options.decimal or options.date_order or options.frequency or options.name:
        return None
    names = tuple(name.strip() for name in head[1].decode().split(",")[1:])
    limits.COLUMNS.check(document.origin, len(names))
    lines = list(islice(io.BytesIO(document.content), 2, limits.CELLS.most // len(names) + 3))
    limits.CELLS.check(document.origin, len(names) * len(lines))
    lines = [line for line in lines if line.lstrip(b", \r\n")]
    try:
        rows = _parse_changed(lines, len(names), parsed)
    except ValueError:
        return None
    periods, values = rows[:, 0].astype(np.int64).astype("datetime64[M]"), rows[:, 1:]
    last = next((at for at in reversed(range(len(rows))) if not np.isnan(values[at]).all()), None)
    if last is None or len(set(names)) < len(names) or (np.diff(rows[:, 0]) != 1).any():
        return None
    day = _vintage_date(document, periods[last], options, today)
    return Vintage(day, names, periods, np.array(values, order="F"), True)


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


def _parse_changed(lines: list[bytes], width: int, parsed: ParsedLines) -> Values:
    """Parse only the lines that differ from those in the same place in the last file."""
    rows = np.empty((len(lines), width + 1))
    old_lines, old_rows = parsed.get(width, ([], rows[:0]))
    rows[: len(old_rows)] = old_rows[: len(rows)]
    fresh = [at for at, line in enumerate(lines) if at >= len(old_lines) or line != old_lines[at]]
    rows[fresh] = _parse([lines[at] for at in fresh], width)
    parsed.clear()
    parsed[width] = lines, rows
    return rows


def _parse(lines: list[bytes], width: int) -> Values:
    """Return each line's month, counted from 1970-01, and its values; or raise ValueError."""
    if not lines:
        return np.empty((0, width + 1))
    dates, _, cells = zip(*(line.rstrip(b"\r\n").partition(b",") for line in lines), strict=True)
    commas = {row.translate(None, _IN_NUMBERS) for row in cells}
    if commas != {b"," * (width - 1)}:
        raise ValueError("not rows of plain numbers")
    # As one long column, because pandas spends as long on many columns as on their numbers.
    values = pd.read_csv(
        io.BytesIO(b",".join([*cells, b""])),
        names=["value"],
        sep=";",
        lineterminator=",",
        skip_blank_lines=False,
        skipinitialspace=True,
        keep_default_na=False,
        na_values=[""],
        dtype=np.float64,
        low_memory=False,
    ).to_numpy()
    if np.isinf(values).any():
        raise ValueError("a number is too large")
    return np.column_stack([list(map(_month, dates)), values.reshape(len(lines), width)])


@lru_cache(maxsize=4096)
def _month(cell: bytes) -> int:
    month, day, year = map(int, cell.split(b"/"))
    if day != 1 or not 1 <= month <= 12 or not 1000 <= year < 3000:
        raise ValueError("not the first day of a month")
    return (year - 1970) * 12 + month - 1
