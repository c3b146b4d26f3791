"""The cycle as a deviation from trend: the Hodrick-Prescott and Baxter-King filters."""

import numpy as np
import pandas as pd

from cliots_engine._sample import SeriesLike, checked
from cliots_engine._timeline import Timeline, timeline
from cliots_engine.errors import EngineError


def hp_cycle(
    y: SeriesLike, *, smoothing: float | None = None, periods_per_year: int | None = None
) -> pd.Series:
    """Return `y` less its Hodrick-Prescott trend.

    The trend minimises sum (y - trend)^2 + smoothing * sum (second difference of trend)^2
    (Hodrick and Prescott, 1997). `smoothing` defaults to 1600 (periods a year / 4)^4: 129,600
    monthly and 6.25 annual (Ravn and Uhlig, 2002). The filter is two-sided, so new data revise the
    last years. A gap is bridged by a straight line and stays missing in the result.
    """
    from statsmodels.tsa.filters.hp_filter import hpfilter  # Slow to import.

    line = timeline(checked(y, method="the Hodrick-Prescott filter", minimum=4, gaps=True))
    if smoothing is None:
        smoothing = 1600 * (frequency(line, periods_per_year) / 4) ** 4
    if not 0 < smoothing < np.inf:
        raise EngineError(f"smoothing is {smoothing}; it must be a positive number, such as 1600.")
    return line.series(hpfilter(line.bridged(), smoothing)[0]).rename("cycle")


def baxter_king_cycle(
    y: SeriesLike,
    *,
    band: tuple[float, float] | None = None,
    lags: int | None = None,
    periods_per_year: int | None = None,
) -> pd.Series:
    """Return the fluctuations of `y` that last from `band[0]` to `band[1]` periods.

    The filter is the ideal band-pass filter cut to `lags` periods on each side, with weights
    shifted to sum to zero (Baxter and King, 1999). The defaults are 1.5 years (two periods at
    least) to 8 years, and 3 years of lags. The first and last `lags` periods have no value. A gap
    is bridged by a straight line and stays missing in the result.
    """
    from statsmodels.tsa.filters.bk_filter import bkfilter  # Slow to import.

    line = timeline(checked(y, method="the Baxter-King filter", minimum=3, gaps=True))
    if band is None or lags is None:
        year = frequency(line, periods_per_year)
        band = (max(2, 1.5 * year), 8 * year) if band is None else band
        lags = 3 * year if lags is None else lags
    if not 2 <= band[0] < band[1]:
        raise EngineError(f"band is {band}; give (shortest, longest) with 2 <= shortest < longest.")
    if not 1 <= lags < len(line.values) / 2:
        raise EngineError(
            f"{line.sample.name} has {len(line.values)} periods, which allow 1 to "
            f"{(len(line.values) - 1) // 2} lags, not {lags}. Change lags or give a longer series."
        )
    cycle = bkfilter(line.bridged(), *band, lags)
    return line.series(np.pad(cycle, lags, constant_values=np.nan)).rename("cycle")


def frequency(line: Timeline, periods_per_year: int | None) -> int:
    """Return the periods a year that the caller gave, or else those of the dates."""
    year = line.periods_per_year if periods_per_year is None else periods_per_year
    if year is None:
        raise EngineError(
            f"{line.sample.name} has no monthly, quarterly or annual dates. "
            "Give periods_per_year, such as 12 for months."
        )
    if year < 1:
        raise EngineError(f"periods_per_year is {year}; it must be at least 1.")
    return year
