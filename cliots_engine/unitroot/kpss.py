"""The KPSS test of stationarity. arch computes it."""

from contextlib import suppress
from typing import Literal

from cliots_engine._arguments import whole_number
from cliots_engine._sample import SeriesLike
from cliots_engine.errors import EngineError
from cliots_engine.unitroot._arch import arch_tests, result_of
from cliots_engine.unitroot._checks import degree_of, prepared
from cliots_engine.unitroot.result import (
    UNIT_ROOT,
    UNIT_ROOT_OR_TREND,
    UnitRootResult,
    stationary_around,
)


def kpss(y: SeriesLike, trend: Literal["c", "ct"] = "c", lags: int | None = None) -> UnitRootResult:
    """Test the null of stationarity.

    The statistic is sum S_t^2 / (n^2 w), where S is the running sum of the detrended series and w
    its Newey-West long-run variance. Large values reject.

    Args:
        y: The series. Missing values at its ends are dropped, and any other is an error.
        trend: "c" for a constant, or "ct" for a linear trend.
        lags: The Newey-West window. By default the data choose it (Hobijn, Franses and Ooms 2004).
            Where that rule fails or passes n / 4, as it can under negative autocorrelation, it is
            floor(4 (n / 100)^(1/4)).

    References:
        Kwiatkowski, D., Phillips, P. C. B., Schmidt, P. and Shin, Y. (1992). Testing the null
        hypothesis of stationarity against the alternative of a unit root. Journal of Econometrics
        54, 159-178.
    """
    degree = degree_of(trend, ("c", "ct"))
    sample = prepared(y, "the KPSS test")
    hypotheses = stationary_around(degree), UNIT_ROOT if trend == "ct" else UNIT_ROOT_OR_TREND
    n = len(sample.values)

    def with_window(window: int | None) -> UnitRootResult:
        with arch_tests(sample, "the KPSS test") as arch:
            return result_of(arch.KPSS(sample.values, window, trend), "KPSS", *hypotheses)

    if lags is not None:
        return with_window(whole_number("lags", lags, 0, n - 1))
    with suppress(EngineError):
        automatic = with_window(None)
        # As the window nears n, the statistic tends to 1/2 whatever the data, which rejects.
        if automatic.lags <= n // 4:
            return automatic
    return with_window(kpss_lags(n))


def kpss_lags(n: int) -> int:
    """Return the short window of Kwiatkowski et al."""
    return int(4 * (n / 100) ** 0.25)
