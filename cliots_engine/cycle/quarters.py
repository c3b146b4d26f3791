"""Recessions from quarterly GDP: dated after the fact, and called by the two-quarter rule."""

from itertools import zip_longest

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cliots_engine.arrays import Floats
from cliots_engine.cycle.bry_boschan import bry_boschan
from cliots_engine.cycle.chronology import Chronology, Periods, Recession, add_months
from cliots_engine.errors import EngineError

# Falls in logarithms: the least for one of two quarters or more, and for one of any length.
_LEAST_FALL, _DEEP_FALL = 0.01, 0.03


def date_from_quarters(periods: Periods, levels: Floats) -> Chronology:
    """Date by Bry-Boschan, keeping the falls of 1% that last two quarters, and any of 3%.

    A turning point is its quarter's middle month. A fall that has not ended counts by its depth
    so far.

    Args:
        periods: Any one month of each quarter, in order. A quarter may be left out.
        levels: Seasonally adjusted real GDP in those quarters, at least 12 of them.
    """
    if (levels <= 0).any():
        raise EngineError(f"{np.nanmin(levels):g} has no logarithm. Give levels, not growth.")
    months = periods.astype("datetime64[M]").astype(np.int64)
    quarters = pd.DatetimeIndex((months // 3 * 3).astype("datetime64[M]").astype("datetime64[s]"))
    series = pd.Series(levels, quarters)
    dates = bry_boschan(series, periods_per_year=4, deep=_DEEP_FALL)
    recessions = []
    for peak, trough in zip_longest(dates.peaks, dates.troughs[dates.starts_with_trough :]):
        fall = levels[quarters.slice_indexer(peak, trough)]
        if np.log(fall[0] / np.nanmin(fall)) >= _LEAST_FALL:
            points = (add_months(point, 1) for point in (peak, trough) if point)  # type: ignore[arg-type]
            recessions.append(Recession(*points))
    return Chronology(tuple(recessions))


def two_quarter_rule(levels: Floats) -> NDArray[np.bool_]:
    """Mark each quarter in which GDP fell for at least the second time running.

    Args:
        levels: Real GDP on a full quarterly calendar. A fall to or from a gap does not count.
    """
    fell = np.diff(levels, prepend=np.nan) < 0
    marked: NDArray[np.bool_] = fell & np.roll(fell, 1)
    return marked
