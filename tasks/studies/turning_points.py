"""Turning points dated after the fact, from an index or from one series."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from cliots_engine.cycle import date_abcd, date_from_probabilities
from cliots_engine.cycle.bry_boschan import AbcdDating, TrendFilter
from tasks.diagnostics.periods import FREQUENCY_NAMES, periods_per_year
from tasks.errors import TaskError
from tasks.reading.query import read_reading
from tasks.sources.lookup import Found
from warehouse.connection import Row, Warehouse
from warehouse.results import smoothed_index

# Each point's key in JSON, and its heading.
POINTS = {
    "growth_peak": "A: slowdown",
    "peak": "B: peak",
    "trough": "C: trough",
    "growth_trough": "D: rebound",
}
_FILTERS: dict[str, TrendFilter] = {
    "hodrick-prescott": "hodrick-prescott",
    "hp": "hodrick-prescott",
    "baxter-king": "baxter-king",
    "bk": "baxter-king",
}


def date_index(warehouse: Warehouse, index_name: str) -> Row:
    """Date recessions from the index of smoothed probabilities of the latest run."""
    reading = read_reading(warehouse, index_name)
    smoothed = smoothed_index(warehouse, reading.run_id)
    periods = smoothed["period"].to_numpy().astype("datetime64[M]")
    chronology = date_from_probabilities(periods, smoothed["value"].to_numpy())
    return {
        "name": index_name,
        "method": "smoothed probabilities",
        "source": reading.source,
        "frequency": "monthly",
        "cycles": [{"peak": r.peak, "trough": r.trough} for r in chronology.recessions],
    }


@dataclass(frozen=True, eq=False)
class SeriesDating:
    """The points A to D of one series."""

    found: Found
    trend_filter: TrendFilter
    abcd: AbcdDating

    def describe_slowdowns(self) -> str:
        """Say how the points A and D were found."""
        text = f"A and D are turns of the deviation from the {self.trend_filter.title()} trend"
        if depth := self.abcd.least_depth:
            text += f", with a least depth of {depth:g}{'%' if self.found.series.min() > 0 else ''}"
        if self.trend_filter == "baxter-king":
            return f"{text}. That filter has no value in the first and last three years."
        return f"{text}."

    def record(self) -> Row:
        """Return the dates as plain values."""
        return {
            "name": self.found.series.name,
            "method": "Bry-Boschan",
            "source": self.found.source,
            "frequency": FREQUENCY_NAMES[periods_per_year(self.found.series)],
            "filter": self.trend_filter,
            "least_depth": self.abcd.least_depth,
            "cycles": [dict(zip(POINTS, map(_as_date, c), strict=True)) for c in self.abcd.cycles],
        }


def date_series(found: Found, trend_filter: str | None, least_depth: float | None) -> SeriesDating:
    """Date the points A, B (the peak), C (the trough) and D of a level by Bry-Boschan."""
    if not isinstance(found.series.index, pd.DatetimeIndex):
        raise TaskError(f"{found.series.name} has no dates. Give a file with a date column.")
    if not (chosen := _FILTERS.get((trend_filter or "hp").lower().replace("_", "-"))):
        raise TaskError(f"--filter is {trend_filter!r}. Give hodrick-prescott or baxter-king.")
    abcd = date_abcd(found.series, trend_filter=chosen, least_depth=least_depth)
    return SeriesDating(found, chosen, abcd)


def _as_date(label: object) -> date | None:
    return label.date() if isinstance(label, pd.Timestamp) else None
