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

    The trend minimises sum (y - trend)^2 + smoothing * sum (second difference of trend)^2. The
    filter is two-sided, so new data revise the last years.

    Args:
        y: The series, filtered as given: take logs first. A gap is bridged by a straight line and
            stays missing in the result.
        smoothing: By default Ravn and Uhlig's 1600 (periods a year / 4)^4, which is 129,600 monthly
            and 6.25 annual.
        periods_per_year: By default it is read from the dates.

    References:
        Hodrick, R. J. and Prescott, E. C. (1997). Postwar U.S. business cycles: an empirical
        investigation. Journal of Money, Credit and Banking 29(1), 1-16.

        Ravn, M. O. and Uhlig, H. (2002). On adjusting the Hodrick-Prescott filter for the frequency
        of observations. Review of Economics and Statistics 84(2), 371-376.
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
    """Return the fluctuations of `y` within a band of lengths.

    The filter is the ideal band-pass filter cut short, with weights shifted to sum to zero.

    Args:
        y: The series, filtered as given: take logs first. A gap is bridged by a straight line and
            stays missing in the result.
        band: The shortest and longest cycle, in periods. By default 1.5 years (two periods at
            least) and 8 years.
        lags: The periods on each side, by default 3 years. The first and last so many have no
            value.
        periods_per_year: By default it is read from the dates.

    References:
        Baxter, M. and King, R. G. (1999). Measuring business cycles: approximate band-pass filters
        for economic time series. Review of Economics and Statistics 81(4), 575-593.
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
