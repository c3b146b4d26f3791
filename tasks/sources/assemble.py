"""From the cells of a file's series to vintages."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from tasks.console import warn
from tasks.errors import TaskError
from tasks.sources import limits
from tasks.sources.cells.dates import Dated, read_dates
from tasks.sources.cells.text import Cell, listing, quote
from tasks.sources.formats.grid import RawSeries
from tasks.sources.frequency import (
    MONTHS_IN,
    RULES,
    Dates,
    Values,
    days_apart,
    infer_frequency,
    month_end,
    to_monthly,
    to_periods,
)
from tasks.sources.options import ReadOptions
from tasks.sources.values import read_values
from warehouse.load import Frequency, Vintage

_UNITS = ("day", "month", "quarter", "year")
_STATED: dict[int, Frequency] = {2: "quarterly", 3: "annual"}
# Fewer values than this, three months apart in a monthly table, may be so by chance.
_SPARSE_VALUES = 8
_RECORD = np.dtype(
    [
        ("vintage", "datetime64[D]"),
        ("day", "datetime64[D]"),
        ("unit", np.int8),
        ("value", np.float64),
        ("raw", np.int32),
        ("line", np.int32),
    ]
)
Records: TypeAlias = NDArray[np.void]


@dataclass(frozen=True)
class _Release:
    """One series in one vintage."""

    name: str
    vintage_date: date
    frequency: Frequency
    periods: Dates
    values: Values


def assemble(
    series: list[RawSeries], origin: str, options: ReadOptions, today: date
) -> list[Vintage]:
    """Return partial vintages, oldest first: one for each vintage date and frequency."""
    by_name = defaultdict(list)
    for raw, records in zip(series, _records(series, options, today), strict=True):
        by_name[raw.name].append(records)
    limits.SERIES.check(origin, len(by_name))
    reader, groups, empty = _Reader(series, origin, options), defaultdict(list), []
    for name, parts in by_name.items():
        records = np.concatenate(parts)
        if np.isnan(records["value"]).all():
            empty.append(name)
            continue
        for release in reader.releases(name, records):
            groups[release.vintage_date, release.frequency].append(release)
    if not groups:
        raise TaskError(f"{origin} has dates but no values. Check that it is the right file.")
    if empty:
        warn(f"{origin} has no values for {listing(empty)}.")
    if reader.aggregated:
        warn(
            f"{origin}: {listing(reader.aggregated)} had weekly or daily values. Each complete "
            f"month takes their {RULES[options.aggregate or 'mean']}; --aggregate sets the rule."
        )
    return [_merge(groups[key], origin) for key in sorted(groups)]


def _records(series: list[RawSeries], options: ReadOptions, today: date) -> Iterator[Records]:
    def read(columns: list[Sequence[Cell]]) -> dict[Cell, Dated]:
        places: dict[Cell, str] = {}
        for raw, cells in zip(series, columns, strict=True):
            for cell, line in zip(cells, raw.lines, strict=False):
                if cell not in places:
                    places[cell] = raw.grid.place(line)
        return read_dates(places, options, today)

    periods = read([raw.periods for raw in series])
    known = {
        cell: _known_on(dated, cell, today)
        for cell, dated in read([raw.vintages or () for raw in series]).items()
    }
    if known and options.vintage:
        raise TaskError(f"{series[0].grid.origin} has its own vintage dates. Leave out --vintage.")
    positions = {cell: position for position, cell in enumerate(periods)}
    days = np.array([dated.day for dated in periods.values()], "datetime64[D]")
    units = np.array([_UNITS.index(dated.unit) for dated in periods.values()])
    for number, values in enumerate(read_values(series, options.decimal)):
        raw, records = series[number], np.empty(len(values), _RECORD)
        at = [positions[cell] for cell in raw.periods]
        vintage = [known[c] for c in raw.vintages] if raw.vintages else options.vintage or today
        fields = (vintage, days[at], units[at], values, number, raw.lines)
        for field, content in zip(_RECORD.names or (), fields, strict=True):
            records[field] = content
        yield records


def _known_on(dated: Dated, cell: Cell, today: date) -> np.datetime64:
    """A vintage given as a month counts as FRED-MD's do: at its end, or today while it lasts."""
    if dated.unit not in ("day", "month"):
        raise TaskError(f"The vintage {quote(cell)} is a {dated.unit}. Give its day or its month.")
    if dated.unit == "day" or dated.day > today:
        return np.datetime64(dated.day)
    return np.datetime64(min(month_end(np.datetime64(dated.day, "M")), today))


class _Reader:
    def __init__(self, series: list[RawSeries], origin: str, options: ReadOptions) -> None:
        self.series, self.origin, self.options = series, origin, options
        self.aggregated: list[str] = []

    def releases(self, name: str, records: Records) -> Iterator[_Release]:
        valued = self._finest(name, records[~np.isnan(records["value"])])
        unit = int(valued["unit"].max())
        if unit == 0 and (step := days_apart(valued["day"])):
            yield from self._aggregate(name, self._distinct(name, valued), step)
            return
        sparse = infer_frequency(valued["day"], _SPARSE_VALUES)
        inferred = infer_frequency(records["day"]) if sparse == "monthly" else sparse
        frequency = self.options.frequency or _STATED.get(unit) or inferred
        if MONTHS_IN[frequency] < MONTHS_IN[_STATED.get(unit, "monthly")]:
            raise TaskError(
                f"{self.origin} has {_STATED[unit]} dates for {name}, which cannot become "
                f"{frequency}. Leave out --frequency."
            )
        valued["day"] = to_periods(valued["day"], frequency)
        for day, part in _by_vintage(self._distinct(name, valued)):
            yield _Release(name, day, frequency, to_periods(part["day"], frequency), part["value"])

    def _place(self, record: np.void) -> str:
        return self.series[int(record["raw"])].grid.place(record["line"])

    def _finest(self, name: str, records: Records) -> Records:
        """Drop the averages of years and quarters that some publishers print among the months."""
        coarse = records["unit"] > max(records["unit"].min(), _UNITS.index("month"))
        if coarse.any():
            first = records[coarse][0]
            warn(
                f"{self._place(first)}: {name} has a value for a whole {_UNITS[first['unit']]} "
                f"among shorter periods. Such values are left out ({coarse.sum()} in all)."
            )
        finest: Records = records[~coarse]
        return finest

    def _distinct(self, name: str, records: Records) -> Records:
        """Sort by vintage and date, and drop the repeats that agree."""
        records = records[np.lexsort((records["day"], records["vintage"]))]
        earlier, later = records[:-1], records[1:]
        repeat = (earlier["day"] == later["day"]) & (earlier["vintage"] == later["vintage"])
        for at in np.flatnonzero(repeat & (earlier["value"] != later["value"])):
            one, other = earlier[at], later[at]
            same_grid = self.series[one["raw"]].grid is self.series[other["raw"]].grid
            second = self._place(other).rpartition(", ")[2] if same_grid else self._place(other)
            remedy = "Remove one, or add a column for the series or the vintage_date"
            raise TaskError(
                f"{self._place(one)} and {second} give {name} two values for {one['day']}: "
                f"{one['value']:.15g} and {other['value']:.15g}. "
                f"{remedy if same_grid else 'Choose one with --sheet'}."
            )
        distinct: Records = records[np.append(True, ~repeat)]
        return distinct

    def _aggregate(self, name: str, records: Records, step: int) -> Iterator[_Release]:
        if self.options.frequency not in (None, "monthly"):
            raise TaskError(
                f"{self.origin} has weekly or daily values of {name}, which can only become "
                "monthly. Leave out --frequency."
            )
        self.aggregated.append(name)
        days = np.unique(records["day"])
        known, complete = np.full(len(days), np.nan), 0
        for day, part in _by_vintage(records):
            # A month's weeks may have come in several vintages.
            known[np.searchsorted(days, part["day"])] = part["value"]
            months, values = to_monthly(days, known, step, self.options.aggregate or "mean")
            complete += len(months)
            yield _Release(name, day, "monthly", months, values)
        if not complete:
            raise TaskError(
                f"{self.origin} has weekly or daily values of {name} from {days[0]} to {days[-1]}, "
                "but no complete month. Add the missing dates, or check --date-order."
            )


def _by_vintage(records: Records) -> Iterator[tuple[date, Records]]:
    days, starts = np.unique(records["vintage"], return_index=True)
    return zip(days.tolist(), np.split(records, starts[1:]), strict=True)


def _merge(releases: list[_Release], origin: str) -> Vintage:
    periods = np.unique(np.concatenate([release.periods for release in releases]))
    limits.CELLS.check(origin, len(periods) * len(releases))
    values = np.full((len(periods), len(releases)), np.nan)
    for column, release in enumerate(releases):
        values[np.searchsorted(periods, release.periods), column] = release.values
    names = tuple(release.name for release in releases)
    return Vintage(releases[0].vintage_date, names, periods, values, False, releases[0].frequency)
