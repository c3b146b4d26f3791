"""Turning points dated after the fact, from an index or from one series."""

from datetime import date

import pandas as pd

from cliots_engine.cycle import date_abcd, date_from_probabilities
from tasks.errors import TaskError
from tasks.reading.query import read_reading
from tasks.sources.lookup import Found
from warehouse.connection import Row, Warehouse
from warehouse.results import smoothed_index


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
        "cycles": [{"peak": r.peak, "trough": r.trough} for r in chronology.recessions],
    }


def date_series(found: Found) -> Row:
    """Date the points A, B (the peak), C (the trough) and D of a level by Bry-Boschan."""
    if not isinstance(found.series.index, pd.DatetimeIndex):
        raise TaskError(f"{found.series.name} has no dates. Give a file with a date column.")
    names = ("growth_peak", "peak", "trough", "growth_trough")
    return {
        "name": found.series.name,
        "method": "Bry-Boschan",
        "source": found.source,
        "cycles": [
            dict(zip(names, map(_as_date, cycle), strict=True))
            for cycle in date_abcd(found.series).cycles
        ],
    }


def _as_date(label: object) -> date | None:
    return label.date() if isinstance(label, pd.Timestamp) else None
