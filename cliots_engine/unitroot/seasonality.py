"""The seasonal step that comes before a strategy looks at the trend."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import chdtrc, chdtri

from cliots_engine._arguments import one_of
from cliots_engine._sample import Sample, SeriesLike
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.seasons import seasonal_share
from cliots_engine.unitroot._algebra import polynomials
from cliots_engine.unitroot._checks import as_series, differenced, is_rounding, prepared
from cliots_engine.unitroot.canova_hansen import (
    PERIODS,
    canova_hansen,
    seasonal_terms,
    shortest_seasonal_series,
)
from cliots_engine.unitroot.conclusion import Seasonality, StepLog
from cliots_engine.unitroot.result import LEVELS, UnitRootResult

# A false alarm here can end in a needless seasonal difference, so the bar is high.
PRESENCE_LEVEL = 0.01
_WHITENING_LAGS = 3


def checked_period(period: int) -> int:
    """Return the number of observations in a year."""
    one_of("period", period, (1, *PERIODS))
    return int(period)


def period_of(sample: Sample, given: int | None) -> int:
    """Return the period given, or else that of the dates if the series is long enough to test."""
    if given is not None:
        return checked_period(given)
    year = sample.calendar()[1]
    return year if year in PERIODS and len(sample.values) > shortest_seasonal_series(year) else 1


def deseasonalised(
    sample: Sample, period: int, log: StepLog, *, differences: int
) -> tuple[pd.Series, Seasonality]:
    """Find out whether there are seasons and of which kind, and remove them.

    Canova and Hansen's test tells the kind, from the series differenced `differences` times.
    """
    series = as_series(sample)
    if period == 1 or not log.rejects(seasonality_test(series, period), 1, PRESENCE_LEVEL):
        return series, "none"
    adjusted = without_seasonal_means(sample, period)
    if not log.rejects(canova_hansen(differenced(series, differences), period), differences):
        return as_series(adjusted), "deterministic"
    yearly_change = series.diff(period).iloc[period:]
    return yearly_change.rename(f"{sample.name} (seasonal difference)"), "stochastic"


def seasonality_test(y: SeriesLike, period: int) -> UnitRootResult:
    """Test whether the seasons differ at all, by ranks, which outliers cannot sway.

    This is Kruskal and Wallis's (1952) test on the differences less their centred yearly mean,
    filtered by an AR(3). Some autocorrelation remains, so the p-value is on the low side.
    """
    minimum = shortest_seasonal_series(period) + 1
    sample = prepared(y, f"a seasonal test with period {period}", minimum=minimum)
    change = np.diff(sample.values)
    yearly_mean = np.convolve(np.ones(period) / period, [0.5, 0.5])
    irregular = change[period // 2 : -period // 2] - np.convolve(change, yearly_mean, "valid")
    irregular = _whitened(irregular, period)
    n = len(irregular)
    # Rounding makes ties of the values that differ only by floating-point error.
    statistic = (n - 1) * seasonal_share(irregular.round(12), np.arange(n) % period)
    p_value = float(chdtrc(period - 1, statistic))
    critical = {label: float(chdtri(period - 1, p)) for p, label in LEVELS.items()}
    hypotheses = "no seasonal pattern", "seasonal pattern"
    return UnitRootResult("Kruskal-Wallis", statistic, p_value, critical, *hypotheses, 0, n)


def _whitened(values: Floats, period: int) -> Floats:
    """Filter by an autoregression fitted around the seasonal means, so that it spares them."""
    season = np.arange(len(values)) % period
    means = np.bincount(season, values) / np.bincount(season)
    windows = sliding_window_view((values - means[season]).round(12), _WHITENING_LAGS + 1)
    phi = np.linalg.lstsq(windows[:, :-1], windows[:, -1])[0]
    filtered: Floats = sliding_window_view(values, _WHITENING_LAGS + 1) @ np.append(-phi, 1)
    return filtered


def without_seasonal_means(sample: Sample, period: int) -> Sample:
    """Remove each season's distance from the common level.

    A polynomial is fitted alongside and left in. Without it the seasonal means would take up
    part of the trend, and removing them would put a sawtooth into the series.
    """
    n, size = len(sample.values), np.abs(sample.values).max()
    seasons = seasonal_terms(n, period, "trigonometric").T
    design = np.column_stack([seasons, polynomials(n)])
    beta: Floats = np.linalg.lstsq(design, sample.values / size)[0]
    # Sines of large angles carry more rounding error than a polynomial does.
    if is_rounding((sample.values / size - design @ beta) / n):
        raise EngineError(
            f"{sample.name} is exactly a polynomial in time plus a fixed seasonal pattern; the "
            "tests need a random part. It is deterministic: there is nothing to test."
        )
    return replace(sample, values=sample.values - size * (seasons @ beta[: period - 1]))
