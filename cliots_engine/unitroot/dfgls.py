"""The Dickey-Fuller test after GLS detrending. arch computes it."""

from dataclasses import replace
from typing import Literal

from cliots_engine._sample import SeriesLike
from cliots_engine.unitroot._algebra import detrended
from cliots_engine.unitroot._arch import arch_tests, result_of
from cliots_engine.unitroot._checks import degree_of, prepared, require_noise
from cliots_engine.unitroot.lag_choice import Lags, resolved_lags
from cliots_engine.unitroot.result import UNIT_ROOT, UnitRootResult, stationary_around


def dfgls(
    y: SeriesLike,
    trend: Literal["c", "ct"] = "c",
    lags: Lags = "maic",
    *,
    max_lags: int | None = None,
) -> UnitRootResult:
    """Test for a unit root after GLS detrending.

    The trend is fitted to y_t - (1 + c / n) y_(t-1), with c = -7 ("c") or -13.5 ("ct"), and the ADF
    t-ratio is taken on what is left. Small values reject.

    Args:
        y: The series. Missing values at its ends are dropped, and any other is an error.
        trend: "c" for a constant, or "ct" for a linear trend.
        lags: The number of lagged differences, or a rule, as in `adf`. A rule is applied to the
            least-squares residuals, as Perron and Qu (2007) advise.
        max_lags: The most that a rule tries. By default floor(12 (n / 100)^(1/4)).

    References:
        Elliott, G., Rothenberg, T. J. and Stock, J. H. (1996). Efficient tests for an
        autoregressive unit root. Econometrica 64, 813-836.
    """
    degree = degree_of(trend, ("c", "ct"))
    method = "the DF-GLS test"
    sample = prepared(y, method)
    residuals = replace(sample, values=detrended(sample.values, degree))
    lags = resolved_lags(residuals, method, -1, "maic" if lags is None else lags, max_lags)
    with arch_tests(sample, method) as arch:
        test = arch.DFGLS(sample.values, lags, trend)
        result = result_of(test, "DF-GLS", UNIT_ROOT, stationary_around(degree))
    # arch does not check for an exact fit.
    require_noise(sample, method, test.regression.ssr**0.5)
    return result
