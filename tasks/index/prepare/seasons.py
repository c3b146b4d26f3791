"""Seasons in a component's series: finding them, and taking them out."""

from functools import lru_cache

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.seasons import seasonal_share
from tasks.errors import TaskError

_RECENT_MONTHS = 180
# Series that their publishers adjusted reach 0.26, and unadjusted ones start near 0.5.
_SEASONAL_SHARE = 0.35
# Kruskal and Wallis' statistic for twelve groups passes this by chance once in 200,000 times.
_SIGNIFICANT = 45
_MONTHS_TO_ADJUST = 36


def require_no_seasons(series_id: str, changes: Floats) -> None:
    """Refuse a series whose month of the year explains much of the rank of its monthly changes."""
    present = np.flatnonzero(~np.isnan(changes))[-_RECENT_MONTHS:]
    share = seasonal_share(changes[present], present % 12)
    if share > _SEASONAL_SHARE and share * len(present) > _SIGNIFICANT:
        raise TaskError(
            f"{series_id} is not seasonally adjusted: the seasons explain {share:.0%} of its "
            "monthly changes, and would pass for recessions. Load the publisher's adjusted "
            "series, or set `adjust = true` on this component."
        )


def without_seasons(series_id: str, values: Floats) -> Floats:
    """Subtract the seasons that robust STL finds in these values alone. Gaps stay gaps."""
    present = np.flatnonzero(~np.isnan(values))
    if len(present) < _MONTHS_TO_ADJUST:
        raise TaskError(
            f"{series_id} has {len(present)} months, and `adjust` needs {_MONTHS_TO_ADJUST}. "
            "Load a longer history."
        )
    span = np.arange(present[0], present[-1] + 1)
    adjusted = values.copy()
    adjusted[span] -= _seasons(np.interp(span, present, values[present]).tobytes())
    return adjusted


# A run takes a component's growth several times, and most days of a replay leave it unchanged.
@lru_cache(64)
def _seasons(values: bytes) -> Floats:
    from statsmodels.tsa.seasonal import STL

    # A short trend follows a slump, and a long season is not bent by one.
    stl = STL(np.frombuffer(values), period=12, seasonal=15, seasonal_deg=0, trend=13, robust=True)
    return np.asarray(stl.fit().seasonal)
