"""A file's cells as records: vintage, date and value, with the place that each came from."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from tasks.errors import TaskError
from tasks.sources.files.cells.dates import Dated, read_dates
from tasks.sources.files.cells.stamps import UNITS
from tasks.sources.files.cells.text import Cell, quote, text
from tasks.sources.files.grid import RawSeries
from tasks.sources.files.values import read_values
from tasks.sources.frequency import month_end
from tasks.sources.options import ReadError, ReadOptions

_RECORD = np.dtype(
    [
        ("vintage", "datetime64[D]"),
        ("day", "datetime64[D]"),
        ("value", np.float64),
        ("unit", np.int8),
        ("raw", np.int32),
        ("at", np.int32),
    ]
)
Records: TypeAlias = NDArray[np.void]


def read_records(series: list[RawSeries], options: ReadOptions, today: date) -> Iterator[Records]:
    """Yield the records of each series. `unit` indexes UNITS, `raw` the series, `at` its cells."""
    periods = read_dates(
        _places(series, [raw.periods for raw in series], are_periods=True), options, today
    )
    known = _read_vintages(series, options, today)
    days = np.array([dated.day for dated in periods.values()], "datetime64[D]")
    units = np.array([UNITS.index(dated.unit) for dated in periods.values()])
    vintage_days = np.array(list(known.values()), "datetime64[D]")
    period_at, vintage_at = ({cell: at for at, cell in enumerate(c)} for c in (periods, known))
    for number, values in enumerate(read_values(series, options.decimal)):
        raw = series[number]
        # The columns of a table share their dates, which are converted once.
        if not number or raw.periods is not series[number - 1].periods:
            at = _positions(raw.periods, period_at)
        vintage = (
            vintage_days[_positions(raw.vintages, vintage_at)]
            if raw.vintages
            else options.vintage or today
        )
        records = np.empty(len(values), _RECORD)
        fields = (vintage, days[at], values, units[at], number, np.arange(len(values)))
        for field, content in zip(_RECORD.names or (), fields, strict=True):
            records[field] = content
        yield records


def _places(
    series: list[RawSeries], columns: list[Sequence[Cell]], *, are_periods: bool
) -> dict[Cell, str]:
    """Return the distinct cells, each with the place of its first use."""
    places: dict[Cell, str] = {}
    for number, (raw, cells) in enumerate(zip(series, columns, strict=True)):
        if not number or cells is not columns[number - 1]:
            fresh = set(cells).difference(places)
            for cell, line in zip(cells, raw.lines, strict=False):
                if not fresh:
                    break
                if cell in fresh:
                    fresh.remove(cell)
                    places[cell] = raw.grid.place((are_periods and raw.date_line) or line)
    return places


def _positions(cells: Sequence[Cell], positions: Mapping[Cell, int]) -> NDArray[np.intp]:
    if cells.count(cells[0]) == len(cells):
        return np.full(len(cells), positions[cells[0]])
    return np.array([positions[cell] for cell in cells])


def _read_vintages(series: list[RawSeries], options: ReadOptions, today: date) -> dict[Cell, date]:
    places = _places(series, [raw.vintages or () for raw in series], are_periods=False)
    if places and options.vintage:
        raise TaskError(f"{series[0].grid.origin} has its own vintage dates. Leave out --vintage.")
    if not all(re.fullmatch(r"\d{4}\D\d", text(cell)) for cell in places):
        # 202403 is March, even where the series is quarterly.
        options = replace(options, frequency="monthly")
    dates = read_dates(places, options, today)
    return {
        cell: _known_on(dated, f"{places[cell]}: {quote(cell)}", today)
        for cell, dated in dates.items()
    }


def _known_on(dated: Dated, subject: str, today: date) -> date:
    """Take the end of a month, or of a quarter's middle month; or today, if that is sooner."""
    if dated.unit == "year":
        raise ReadError(
            f"{subject} is a year, but stands for a vintage. Give its day or its month, "
            "or leave it out with --cells.",
            "cells",
        )
    if dated.unit == "day" or dated.day > today:
        return dated.day
    return min(month_end(np.datetime64(dated.day, "M") + int(dated.unit == "quarter")), today)
