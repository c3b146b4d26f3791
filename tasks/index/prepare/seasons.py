"""Seasons in a component's series: finding them, and taking them out."""

from functools import lru_cache

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.cycle.defaults import strong_seasons
from tasks.errors import TaskError

_YEARS_TO_ADJUST = 3


def require_no_seasons(series_id: str, changes: Floats, *, quarterly: bool = False) -> None:
    """Refuse a series whose time of year explains much of the rank of its changes."""
    if share := strong_seasons(changes, quarterly=quarterly):
        raise TaskError(
            f"{series_id} is not seasonally adjusted: the seasons explain {share:.0%} of its "
            f"{'quarterly' if quarterly else 'monthly'} changes, and "
            "would pass for recessions. Load the publisher's adjusted "
            "series, or set `adjust = true` on this component."
        )


def without_seasons(series_id: str, values: Floats, *, quarterly: bool = False) -> Floats:
    """Subtract the seasons that robust STL finds in these values alone. Gaps stay gaps."""
    present = np.flatnonzero(~np.isnan(values))
    year, unit = (4, "quarters") if quarterly else (12, "months")
    if len(present) < (needed := _YEARS_TO_ADJUST * year):
        raise TaskError(
            f"{series_id} has {len(present)} {unit}, and `adjust` needs {needed}. "
            "Load a longer history."
        )
    span = np.arange(present[0], present[-1] + 1, 12 // year)
    adjusted = values.copy()
    adjusted[span] -= _seasons(np.interp(span, present, values[present]).tobytes(), year)
    return adjusted


# A run takes a component's growth several times, and most days of a replay leave it unchanged.
@lru_cache(64)
def _seasons(values: bytes, year: int) -> Floats:
    from statsmodels.tsa.seasonal import STL

    # A short trend follows a slump, and a long season is not bent by one.
    stl = STL(
        np.frombuffer(values), period=year, seasonal=15, seasonal_deg=0, trend=year + 1, robust=True
    )
    return np.asarray(stl.fit().seasonal)
