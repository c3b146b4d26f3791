"""The KPSS test of stationarity."""

from typing import Literal

import numpy as np

from cliots_engine._arguments import whole_number
from cliots_engine._sample import SeriesLike
from cliots_engine.arrays import Floats
from cliots_engine.unitroot._algebra import detrended, long_run_variance, sum_of_squares
from cliots_engine.unitroot._checks import degree_of, prepared
from cliots_engine.unitroot._limits import kpss_law
from cliots_engine.unitroot.result import (
    UNIT_ROOT,
    UNIT_ROOT_OR_TREND,
    UnitRootResult,
    stationary_around,
)


def kpss(y: SeriesLike, trend: Literal["c", "ct"] = "c", lags: int | None = None) -> UnitRootResult:
    """Test the null of stationarity (Kwiatkowski, Phillips, Schmidt and Shin 1992).

    The statistic is sum S_t^2 / (n^2 w), where S is the running sum of the detrended series and w
    its Newey-West long-run variance. Large values reject. By default the data choose `lags`
    (Hobijn, Franses and Ooms 2004); where that rule fails or passes n / 4, as it can under negative
    autocorrelation, it is floor(4 (n / 100)^(1/4)). A gap is an error.
    """
    degree = degree_of(trend, ("c", "ct"))
    residuals = detrended(prepared(y, "the KPSS test").values, degree)
    n = len(residuals)
    lags = _chosen_lags(residuals) if lags is None else whole_number("lags", lags, 0, n - 1)
    ratio = float(sum_of_squares(residuals.cumsum()) / n**2 / long_run_variance(residuals, lags))
    hypotheses = stationary_around(degree), UNIT_ROOT if trend == "ct" else UNIT_ROOT_OR_TREND
    return UnitRootResult("KPSS", ratio, *kpss_law(trend, ratio), *hypotheses, lags, n)


def kpss_lags(n: int) -> int:
    """Return the short window of Kwiatkowski et al."""
    return int(4 * (n / 100) ** 0.25)


def _chosen_lags(residuals: Floats) -> int:
    n = len(residuals)
    distances = np.arange(1, int(n ** (2 / 9)) + 1)
    products = np.array([2 * residuals[j:] @ residuals[:-j] for j in distances])
    total = residuals @ residuals + products.sum()
    if total > 0:
        lags = int(1.1447 * np.cbrt(n * (distances @ products / total) ** 2))
        # As the window nears n, the statistic tends to 1/2 whatever the data, which rejects.
        if lags <= n // 4:
            return lags
    return kpss_lags(n)
