"""From the cells of a file's series to vintages."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from tasks.errors import TaskError
from tasks.sources import limits
from tasks.sources.files.cells.stamps import UNITS
from tasks.sources.files.cells.text import listing, quote
from tasks.sources.files.grid import OWN_NAMES, RawSeries
from tasks.sources.files.names import codes_of, former_names
from tasks.sources.files.notes import note
from tasks.sources.files.records import Records, read_records
from tasks.sources.frequency import (
    MONTHS_IN,
    RULES,
    Dates,
    Values,
    days_apart,
    infer_frequency,
    months_apart,
    to_monthly,
    to_periods,
)
from tasks.sources.options import Layout, ReadError, ReadOptions
from warehouse.load import Frequency, Vintage

_STATED: dict[int, Frequency] = {2: "quarterly", 3: "annual"}
# Fewer values than this, three months apart in a monthly table, may be so by chance, unless
# they leave out no quarter.
_SPARSE_VALUES = 8


@dataclass(frozen=True)
class _Release:
    """One series in one vintage."""

    name: str
    vintage_date: date
    frequency: Frequency
    periods: Dates
    values: Values
    whole: bool


def assemble(
    series: list[RawSeries], origin: str, options: ReadOptions, today: date
) -> list[Vintage]:
    """Return vintages, oldest first: one for each vintage date and frequency."""
    by_name = defaultdict(list)
    for raw, records in zip(series, read_records(series, options, today), strict=True):
        by_name[raw.name].append(records)
    limits.SERIES.check(origin, len(by_name))
    reader, groups, empty = _Reader(series, origin, options), defaultdict(list), []
    for name, parts in by_name.items():
        records = np.concatenate(parts)
        if np.isnan(records["value"]).all():
            empty.append(name)
            continue
        for release in reader.releases(name, records):
            groups[release.vintage_date, release.frequency, release.whole].append(release)
    if not groups:
        raise TaskError(f"{origin} has dates but no values. Check that it is the right file.")
    if empty:
        note("no values", f"{origin} has no values for {listing(empty)}.")
    if reader.aggregated:
        note(
            "aggregated",
            f"{origin}: {listing(reader.aggregated)} had weekly or daily values. Each complete "
            f"month takes their {RULES[options.aggregate or 'mean']}; --aggregate sets the rule.",
        )
    if reader.half_yearly:
        note(
            "half-years",
            f"{origin}: {listing(reader.half_yearly)} has a value every six months. cliots has no "
            "half-years, so each is stored as a quarter, with gaps between.",
        )
    codes, former = codes_of(series), former_names(series)
    return [_merge(groups[key], codes, former, origin) for key in sorted(groups)]


class _Reader:
    def __init__(self, series: list[RawSeries], origin: str, options: ReadOptions) -> None:
        self.series, self.origin, self.options = series, origin, options
        self.aggregated: list[str] = []
        self.half_yearly: list[str] = []
        self.is_logged = np.array([raw.kind == "log" for raw in series])

    def releases(self, name: str, records: Records) -> Iterator[_Release]:
        # In a log, a blank withdraws a value.
        telling = ~np.isnan(records["value"]) | self.is_logged[records["raw"]]
        valued = self._finest(name, records.compress(telling))
        unit = int(valued["unit"].max())
        if unit == 0 and (step := days_apart(valued["day"])):
            yield from self._aggregate(name, self._distinct(name, valued), step)
            return
        months = np.unique(valued["day"].astype("datetime64[M]"))
        is_even = len(months) > 2 and set(np.diff(months).astype(int).tolist()) in ({3}, {12})
        sparse = infer_frequency(valued["day"], 0 if is_even else _SPARSE_VALUES)
        inferred = infer_frequency(records["day"]) if sparse == "monthly" else sparse
        frequency = self.options.frequency or _STATED.get(unit) or inferred
        if MONTHS_IN[frequency] < MONTHS_IN[_STATED.get(unit, "monthly")]:
            raise ReadError(
                f"{self.origin} has {_STATED[unit]} dates for {name}, which cannot become "
                f"{frequency}. Leave out --frequency.",
                "frequency",
            )
        if unit < 2 and frequency == "quarterly" and months_apart(valued["day"]) == 6:
            self.half_yearly.append(name)
        valued["day"] = to_periods(valued["day"], frequency)
        for day, periods, values, whole in self._vintages(self._distinct(name, valued)):
            yield _Release(name, day, frequency, periods.astype("datetime64[M]"), values, whole)

    def _vintages(
        self, records: Records, carried: bool = False
    ) -> Iterator[tuple[date, Dates, Values, bool]]:
        """Yield each vintage's day, dates and values, and whether they are the whole series.

        With `carried`, an update also gives the values that it leaves as they were.
        """
        dates = np.unique(records["day"])
        known = np.full(len(dates), np.nan)
        days, starts = np.unique(records["vintage"], return_index=True)
        for day, part in zip(days.tolist(), np.split(records, starts[1:]), strict=True):
            kind = self.series[part["raw"][0]].kind
            if kind == "whole" or (kind == "update" and not carried):
                yield day, part["day"], part["value"], kind == "whole"
            else:
                known[np.searchsorted(dates, part["day"])] = part["value"]
                yield day, dates, known.copy(), kind == "log"

    def _place(self, record: np.void) -> str:
        raw = self.series[int(record["raw"])]
        return raw.grid.place(raw.lines[record["at"]])

    def _two_values(self, name: str, one: np.void, other: np.void) -> ReadError:
        """No advice here may lead to two series being loaded under one name."""
        (a, i), (b, j) = ((self.series[int(r["raw"])], int(r["at"])) for r in (one, other))
        if a.grid.origin != b.grid.origin:
            places = f"{self._place(one)} and {self._place(other)}"
        elif a.lines[i] == b.lines[j]:
            places = f"{self._place(one)}: {a.column(i)} and {b.column(j)}"
        else:
            places = f"{self._place(one)} and {b.grid.row(b.lines[j])}"
        dates = " and ".join(dict.fromkeys(map(quote, (a.periods[i], b.periods[j]))))
        values = f"{quote(a.values[i])} and {quote(b.values[j])}"
        problem = f"{places} give {name} two values for {dates}: {values}."
        if a.periods[i] != b.periods[j] and not self.options.date_format:
            remedy = (
                "If the dates are misread, state --date-format. Else leave one out with --cells."
            )
            return ReadError(f"{problem} {remedy}", "date_format", "cells")
        remedy = f"Leave one out with --cells. {OWN_NAMES}"
        if self.options.layout or not (layout := _parting_layout(a, b)):
            return ReadError(f"{problem} {remedy}", "cells", "name")
        remedy = f"If they are two series, --layout {layout} names them apart. Otherwise leave one"
        return ReadError(f"{problem} {remedy} out with --cells.", "layout", "cells")

    def _finest(self, name: str, records: Records) -> Records:
        """Drop the averages of years and quarters that some publishers print among the months."""
        coarse = records["unit"] > max(records["unit"].min(), UNITS.index("month"))
        if coarse.any():
            first = records[coarse][0]
            note(
                "coarse periods",
                f"{self._place(first)}: {name} has a value for a whole {UNITS[first['unit']]} "
                f"among shorter periods. Such values are left out ({coarse.sum()} in all).",
            )
        finest: Records = records.compress(~coarse)
        return finest

    def _distinct(self, name: str, records: Records) -> Records:
        """Sort by vintage and date, and drop the repeats that agree."""
        records = records.take(np.lexsort((records["day"], records["vintage"])))
        earlier, later = records[:-1], records[1:]
        repeat = (earlier["day"] == later["day"]) & (earlier["vintage"] == later["vintage"])
        for at in np.flatnonzero(repeat & (earlier["value"] != later["value"])):
            raise self._two_values(name, earlier[at], later[at])
        distinct: Records = records.compress(np.append(True, ~repeat))
        return distinct

    def _aggregate(self, name: str, records: Records, step: int) -> Iterator[_Release]:
        if self.options.frequency not in (None, "monthly"):
            raise TaskError(
                f"{self.origin} has weekly or daily values of {name}, which can only become "
                "monthly. Leave out --frequency."
            )
        self.aggregated.append(name)
        days, complete = np.unique(records["day"]), 0
        # A month's weeks may have come in several vintages.
        for day, dates, known, whole in self._vintages(records, carried=True):
            months, values = to_monthly(dates, known, step, self.options.aggregate or "mean")
            complete += len(months)
            yield _Release(name, day, "monthly", months, values, whole)
        if not complete:
            raise ReadError(
                f"{self.origin} has weekly or daily values of {name} from {days[0]} to {days[-1]}, "
                "but no complete month. Add the missing dates, or check --date-order.",
                "date_order",
            )


def _parting_layout(a: RawSeries, b: RawSeries) -> Layout | None:
    """Name the layout under which two rows or columns of one name would be two series."""
    if a.date_line:
        return None if a is b else "across"
    if a is not b:
        return "wide" if a.lines is b.lines else None
    # One column has a date twice. A code may part them, but not if a gap or a title does.
    is_one_table = a.lines[-1] - a.lines[0] < len(a.lines)
    return "long" if is_one_table and a.grid.width > 2 else None


def _merge(
    releases: list[_Release], codes: dict[str, str], former: dict[str, str], origin: str
) -> Vintage:
    periods = np.unique(np.concatenate([release.periods for release in releases]))
    limits.CELLS.check(origin, len(periods) * len(releases))
    values = np.full((len(periods), len(releases)), np.nan)
    for column, release in enumerate(releases):
        values[np.searchsorted(periods, release.periods), column] = release.values
    first, names = releases[0], dict.fromkeys(release.name for release in releases)
    aliases = {code: name for code, name in codes.items() if name in names}
    return Vintage(
        first.vintage_date,
        tuple(names),
        periods,
        values,
        first.whole,
        first.frequency,
        aliases,
        {name: old for name, old in former.items() if name in names},
    )
