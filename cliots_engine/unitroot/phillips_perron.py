"""Phillips and Perron's corrections of the Dickey-Fuller statistics."""

import math
from typing import Literal

import numpy as np

from cliots_engine._arguments import one_of, whole_number
from cliots_engine._sample import SeriesLike
from cliots_engine.unitroot._algebra import detrended, long_run_variance
from cliots_engine.unitroot._checks import Trend, degree_of
from cliots_engine.unitroot._limits import dickey_fuller_law
from cliots_engine.unitroot.dickey_fuller import checked_regression
from cliots_engine.unitroot.result import UNIT_ROOT, UnitRootResult, stationary_around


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
    sample, fit = checked_regression(y, "the Phillips-Perron test", degree, 0)
    n = fit.n_obs
    if lags is None:
        lags = math.ceil(12 * ((n + 1) / 100) ** 0.25)
    lags = whole_number("lags", lags, 0, n - 1)

    level = detrended(sample.values[:-1], degree)
    rho = float(fit.coefficients[-1])
    errors = detrended(np.diff(sample.values), degree) - rho * level
    short_run, long_run = errors @ errors / n, long_run_variance(errors, lags)
    spread = math.sqrt(level @ level) / n
    bias = (long_run - short_run) / 2
    if statistic == "rho":
        z = float(n * rho - bias / spread**2)
    else:
        z = float((math.sqrt(short_run) * fit.t_values[-1] - bias / spread) / math.sqrt(long_run))
    name, law = f"Phillips-Perron Z-{statistic}", dickey_fuller_law(statistic, trend, z, n)
    return UnitRootResult(name, z, *law, UNIT_ROOT, stationary_around(degree), lags, n)
