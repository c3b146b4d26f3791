"""Phillips and Perron's corrections of the Dickey-Fuller statistics. arch computes them."""

from typing import Literal

from cliots_engine._arguments import one_of, whole_number
from cliots_engine._sample import SeriesLike
from cliots_engine.unitroot._arch import arch_tests, result_of
from cliots_engine.unitroot._checks import Trend, degree_of
from cliots_engine.unitroot.dickey_fuller import checked_regression
from cliots_engine.unitroot.result import UNIT_ROOT, UnitRootResult, stationary_around


def phillips_perron(
    y: SeriesLike,
    trend: Trend = "c",
    lags: int | None = None,
    *,
    statistic: Literal["tau", "rho"] = "tau",
) -> UnitRootResult:
    """Test for a unit root with a Newey-West correction.

    The regression is that of `adf` without lagged differences. Small values reject.

    Args:
        y: The series. Missing values at its ends are dropped, and any other is an error.
        trend: "n" for no deterministic term, "c" for a constant, or "ct" for a linear trend.
        lags: The Newey-West window. By default ceil(12 (n / 100)^(1/4)).
        statistic: "tau" corrects the t-ratio, and "rho" corrects n rho.

    References:
        Phillips, P. C. B. and Perron, P. (1988). Testing for a unit root in time series regression.
        Biometrika 75, 335-346.
    """
    one_of("statistic", statistic, ("tau", "rho"))
    degree = degree_of(trend)
    method = "the Phillips-Perron test"
    sample, fit = checked_regression(y, method, degree, 0)
    if lags is not None:
        lags = whole_number("lags", lags, 0, fit.n_obs - 1)
    with arch_tests(sample, method) as arch:
        test = arch.PhillipsPerron(sample.values, lags, trend, statistic)
        name = f"Phillips-Perron Z-{statistic}"
        return result_of(test, name, UNIT_ROOT, stationary_around(degree))
