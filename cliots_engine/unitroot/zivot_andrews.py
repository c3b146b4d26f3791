"""Zivot and Andrews's test, which allows for one break. arch computes it."""

from dataclasses import replace
from typing import Literal

import numpy as np

from cliots_engine._arguments import one_of, whole_number
from cliots_engine._sample import SeriesLike
from cliots_engine.unitroot._arch import arch_tests, result_of
from cliots_engine.unitroot._checks import prepared, require_noise
from cliots_engine.unitroot.dickey_fuller import checked_regression
from cliots_engine.unitroot.lag_choice import Lags, resolved_lags
from cliots_engine.unitroot.result import UNIT_ROOT, UnitRootResult

_BREAKS = {"c": "level", "t": "slope", "ct": "level and slope"}
_TRIM = 0.15


def zivot_andrews(
    y: SeriesLike, trend: Literal["c", "t", "ct"] = "c", lags: Lags = "aic"
) -> UnitRootResult:
    """Test a unit root against a linear trend with one break.

    The statistic is the smallest ADF t-ratio over breaks in the middle 70% of the sample. Small
    values reject. `break_period` is the first period after that break; it dates a break only if the
    test rejects.

    Args:
        y: The series. Missing values at its ends are dropped, and any other is an error.
        trend: What breaks: the level ("c"), the slope ("t") or both ("ct").
        lags: The number of lagged differences, or a rule, as in `adf`. It is chosen once, without a
            break.

    References:
        Zivot, E. and Andrews, D. W. K. (1992). Further evidence on the Great Crash, the oil-price
        shock, and the unit-root hypothesis. Journal of Business & Economic Statistics 10, 251-270.
    """
    one_of("trend", trend, _BREAKS)
    method = "the Zivot-Andrews test"
    sample = prepared(y, method)
    n = len(sample.values)
    # The earliest break needs three observations before it, once the lags are taken.
    room = int(_TRIM * n) - 3
    if lags is None or isinstance(lags, str):
        lags = min(resolved_lags(sample, method, 1, lags), room)
    _, fit = checked_regression(y, method, 1, whole_number("lags", lags, 0, room))
    alternative = f"stationary around a trend with one break in {_BREAKS[trend]}"
    with arch_tests(sample, method) as arch:
        test = arch.ZivotAndrews(sample.values, fit.lags, trend, _TRIM)
        result = result_of(test, "Zivot-Andrews", UNIT_ROOT, alternative)
    # A t-ratio is inversely proportional to the residuals, which arch does not check here.
    require_noise(sample, method, result.statistic**-2)
    # arch keeps the statistic of every date, but has no public name for it. A break in slope
    # alone starts one period before the date that it is filed under.
    position = int(np.nanargmin(test._all_stats)) - (trend == "t")
    return replace(result, break_period=sample.index[position])
