"""The Canova-Hansen test of a stable seasonal pattern."""

from typing import Literal

import numpy as np

from cliots_engine._arguments import one_of, whole_number
from cliots_engine._sample import SeriesLike
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.unitroot._algebra import bartlett_windows
from cliots_engine.unitroot._checks import MINIMUM_LENGTH, prepared, require_noise
from cliots_engine.unitroot._tables import look_up
from cliots_engine.unitroot.result import UnitRootResult

PERIODS = (2, 4, 12)
_METHOD = "the Canova-Hansen test"


def canova_hansen(
    y: SeriesLike,
    period: int,
    *,
    form: Literal["trigonometric", "dummy"] = "trigonometric",
    harmonic: int | None = None,
    lagged_term: bool = False,
) -> UnitRootResult:
    """Test a fixed seasonal pattern against one that wanders.

    Regress y_t on the seasons. With f_t the seasonal terms under test, F_t the running sum of
    f_t e_t and W its Newey-West covariance, the statistic is sum F_t' W^-1 F_t / n^2. Large values
    reject. W has round(period (n / 100)^(1/4)) lags, for which the p-values are tabulated.

    A trend swamps the residuals and the test then never rejects: difference such a series first.

    Args:
        y: The series. Missing values at its ends are dropped, and any other is an error.
        period: The values in a year: 2, 4 or 12.
        form: "trigonometric" tests the seasonal frequencies. "dummy" tests every season's mean, so
            it also reacts to a moving level.
        harmonic: Test the frequency 2 pi `harmonic` / `period` alone.
        lagged_term: Add y_(t-1) to the regression.

    References:
        Canova, F. and Hansen, B. E. (1995). Are seasonal patterns constant over time? A test for
        seasonal stability. Journal of Business & Economic Statistics 13, 237-252.
    """
    one_of("period", period, PERIODS)
    one_of("form", form, ("trigonometric", "dummy"))
    period = int(period)
    if harmonic is not None:
        if form == "dummy":
            raise EngineError('The dummy form has no harmonics. Use form="trigonometric".')
        harmonic = whole_number("harmonic", harmonic, 1, period // 2)
    sample = prepared(y, _METHOD, minimum=shortest_seasonal_series(period))
    values = sample.values[1:] if lagged_term else sample.values
    n = len(values)
    lags = seasonal_lags(n, period)

    regressors = seasonal_terms(n, period, "dummy").T
    if lagged_term:
        regressors = np.column_stack([regressors, sample.values[:-1]])
    residuals = values - regressors @ np.linalg.lstsq(regressors, values)[0]
    terms = seasonal_terms(n, period, form, harmonic)
    scores = terms * residuals
    require_noise(sample, _METHOD, np.linalg.svdvals(scores))
    statistic = float(stability_statistic(scores, lags))
    table = f"canova-hansen {period} {len(terms)}"
    p_value, critical = look_up(table, statistic, "upper", n, lags)
    null, alternative = "fixed seasonal pattern", "seasonal unit root"
    return UnitRootResult("Canova-Hansen", statistic, p_value, critical, null, alternative, lags, n)


def shortest_seasonal_series(period: int) -> int:
    """Return the length that holds four years, and that the tables cover."""
    return max(4 * period, MINIMUM_LENGTH)


def seasonal_lags(n: int, period: int) -> int:
    """Return the Newey-West window, which is that of R's uroot."""
    return round(float(period * (n / 100) ** 0.25))


def seasonal_terms(n: int, period: int, form: str, harmonic: int | None = None) -> Floats:
    """Return the seasonal regressors as rows."""
    t = np.arange(n)
    if form == "dummy":
        dummies: Floats = np.eye(period)[:, t % period]
        return dummies
    rows = []
    for j in range(1, period // 2 + 1) if harmonic is None else [harmonic]:
        angle = 2 * np.pi * j * t / period
        rows += [np.cos(angle)] if 2 * j == period else [np.cos(angle), np.sin(angle)]
    return np.array(rows)


def stability_statistic(scores: Floats, lags: int) -> Floats:
    """Return the statistic from scores shaped (..., terms, time)."""
    running, windows = np.cumsum(scores, axis=-1), bartlett_windows(scores, lags)
    ratio = np.linalg.solve(windows @ windows.mT, running @ running.mT)
    statistic: Floats = np.linalg.trace(ratio) / scores.shape[-1] ** 2
    return statistic
