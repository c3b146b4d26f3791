"""ADF, DF-GLS, Phillips-Perron, KPSS and Zivot-Andrews: arch's tests, in our shape."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from types import ModuleType
from typing import Any, Literal

import numpy as np

from cliots_engine._arguments import one_of, whole_number
from cliots_engine._sample import Sample, SeriesLike
from cliots_engine.errors import EngineError
from cliots_engine.unitroot._algebra import detrended
from cliots_engine.unitroot._checks import Trend, degree_of, prepared, require_noise
from cliots_engine.unitroot.dickey_fuller import checked_regression
from cliots_engine.unitroot.lag_choice import Lags, resolved_lags
from cliots_engine.unitroot.result import (
    LEVELS,
    UNIT_ROOT,
    UNIT_ROOT_OR_TREND,
    UnitRootResult,
    stationary_around,
)

_BREAKS = {"c": "level", "t": "slope", "ct": "level and slope"}
_TRIM = 0.15


def adf(
    y: SeriesLike, trend: Trend = "c", lags: Lags = "aic", *, max_lags: int | None = None
) -> UnitRootResult:
    """Test for a unit root by the augmented Dickey-Fuller t-ratio (Said and Dickey 1984).

    The statistic is the t-ratio of rho in dy_t = trend + rho y_(t-1) + sum gamma_j dy_(t-j) + e_t.
    Small values reject. `lags` is a number, or a rule ("aic", "bic", "hq", "maic", "t-stat") that
    searches up to `max_lags`, by default floor(12 (n / 100)^(1/4)). A gap is an error.
    """
    from arch.unitroot.unitroot import mackinnoncrit, mackinnonp

    degree = degree_of(trend)
    # The regression is already fitted, so arch supplies only MacKinnon's distribution.
    _, fit = checked_regression(y, "the ADF test", degree, lags, max_lags)
    tau = float(fit.t_values[-1])
    points = mackinnoncrit(regression=trend, nobs=fit.n_obs).tolist()
    p_value, critical = mackinnonp(tau, trend), dict(zip(LEVELS.values(), points, strict=True))
    alternative = stationary_around(degree)
    return UnitRootResult(
        "ADF", tau, p_value, critical, UNIT_ROOT, alternative, fit.lags, fit.n_obs
    )


def dfgls(
    y: SeriesLike,
    trend: Literal["c", "ct"] = "c",
    lags: Lags = "maic",
    *,
    max_lags: int | None = None,
) -> UnitRootResult:
    """Test for a unit root after GLS detrending (Elliott, Rothenberg and Stock 1996).

    The trend is fitted to y_t - (1 + c / n) y_(t-1), with c = -7 ("c") or -13.5 ("ct"), and the
    ADF t-ratio is taken on what is left. Small values reject. `lags` is as in `adf`; a rule is
    applied to the least-squares residuals (Perron and Qu 2007). A gap is an error.
    """
    degree = degree_of(trend, ("c", "ct"))
    method = "the DF-GLS test"
    sample = prepared(y, method)
    residuals = replace(sample, values=detrended(sample.values, degree))
    lags = resolved_lags(residuals, method, -1, "maic" if lags is None else lags, max_lags)
    with _arch(sample, method) as arch:
        test = arch.DFGLS(sample.values, lags, trend)
        return _result(test, "DF-GLS", UNIT_ROOT, stationary_around(degree))


def phillips_perron(
    y: SeriesLike,
    trend: Trend = "c",
    lags: int | None = None,
    *,
    statistic: Literal["tau", "rho"] = "tau",
) -> UnitRootResult:
    """Test for a unit root with a Newey-West correction (Phillips and Perron 1988).

    "tau" corrects the t-ratio of the regression without lagged differences, and "rho" corrects
    n rho. Small values reject. `lags` defaults to ceil(12 (n / 100)^(1/4)). A gap is an error.
    """
    one_of("statistic", statistic, ("tau", "rho"))
    degree = degree_of(trend)
    method = "the Phillips-Perron test"
    sample, fit = checked_regression(y, method, degree, 0)
    if lags is not None:
        lags = whole_number("lags", lags, 0, fit.n_obs - 1)
    with _arch(sample, method) as arch:
        test = arch.PhillipsPerron(sample.values, lags, trend, statistic)
        name = f"Phillips-Perron Z-{statistic}"
        return _result(test, name, UNIT_ROOT, stationary_around(degree))


def kpss(y: SeriesLike, trend: Literal["c", "ct"] = "c", lags: int | None = None) -> UnitRootResult:
    """Test the null of stationarity (Kwiatkowski, Phillips, Schmidt and Shin 1992).

    The statistic is sum S_t^2 / (n^2 w), where S is the running sum of the detrended series and w
    its Newey-West long-run variance. Large values reject. By default the data choose `lags`
    (Hobijn, Franses and Ooms 2004); where that rule fails or passes n / 4, as it can under negative
    autocorrelation, it is floor(4 (n / 100)^(1/4)). A gap is an error.
    """
    degree = degree_of(trend, ("c", "ct"))
    sample = prepared(y, "the KPSS test")
    hypotheses = stationary_around(degree), UNIT_ROOT if trend == "ct" else UNIT_ROOT_OR_TREND
    n = len(sample.values)

    def run(window: int | None) -> UnitRootResult:
        with _arch(sample, "the KPSS test") as arch:
            return _result(arch.KPSS(sample.values, window, trend), "KPSS", *hypotheses)

    if lags is not None:
        return run(whole_number("lags", lags, 0, n - 1))
    with suppress(EngineError):
        automatic = run(None)
        # As the window nears n, the statistic tends to 1/2 whatever the data, which rejects.
        if automatic.lags <= n // 4:
            return automatic
    return run(kpss_lags(n))


def kpss_lags(n: int) -> int:
    """Return the short window of Kwiatkowski et al."""
    return int(4 * (n / 100) ** 0.25)


def zivot_andrews(
    y: SeriesLike, trend: Literal["c", "t", "ct"] = "c", lags: Lags = "aic"
) -> UnitRootResult:
    """Test a unit root against a linear trend with one break (Zivot and Andrews 1992).

    The statistic is the smallest ADF t-ratio over breaks in the middle 70% of the sample, in the
    level ("c"), the slope ("t") or both ("ct"). Small values reject. `break_period` is the first
    period after that break; it dates a break only if the test rejects. `lags` is as in `adf`,
    and is chosen once, without a break. A gap is an error.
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
    with _arch(sample, method) as arch:
        test = arch.ZivotAndrews(sample.values, fit.lags, trend, _TRIM)
        alternative = f"stationary around a trend with one break in {_BREAKS[trend]}"
        result = _result(test, "Zivot-Andrews", UNIT_ROOT, alternative)
    # A t-ratio is inversely proportional to the residuals, which arch does not check here.
    require_noise(sample, method, result.statistic**-2)
    # arch keeps the statistic of every date, but has no public name for it. A break in slope
    # alone starts one period before the date that it is filed under.
    position = int(np.nanargmin(test._all_stats)) - (trend == "t")
    return replace(result, break_period=sample.index[position])


@contextmanager
def _arch(sample: Sample, method: str) -> Iterator[ModuleType]:
    """Load arch, which is slow to import, and turn its refusals and warnings into our error."""
    from arch import unitroot
    from arch.utility.exceptions import InfeasibleTestException

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            yield unitroot
    except (InfeasibleTestException, RuntimeWarning, np.linalg.LinAlgError) as error:
        raise EngineError(
            f"{sample.name} is too regular for {method}: a regression or variance in it is "
            "degenerate. Give a series with more noise, or set the lags."
        ) from error


def _result(test: Any, name: str, null: str, alternative: str) -> UnitRootResult:
    critical = {level: float(value) for level, value in test.critical_values.items()}
    return UnitRootResult(
        name, float(test.stat), test.pvalue, critical, null, alternative, test.lags, test.nobs
    )
