"""Breitung's variance-ratio test."""

import numpy as np

from cliots_engine._sample import SeriesLike
from cliots_engine.arrays import Floats
from cliots_engine.unitroot._algebra import detrended, sum_of_squares
from cliots_engine.unitroot._checks import Trend, degree_of, prepared
from cliots_engine.unitroot._tables import look_up
from cliots_engine.unitroot.result import UNIT_ROOT, UnitRootResult, stationary_around


def breitung(y: SeriesLike, trend: Trend = "c") -> UnitRootResult:
    """Test for a unit root without a model of the short-run dynamics.

    The statistic is sum(U_t^2) / (n^2 sum(u_t^2)), where u is the series less its trend and U the
    running sum of u. Small values reject the unit root.

    Args:
        y: The series. Missing values at its ends are dropped, and any other is an error.
        trend: "n" for no deterministic term, "c" for a constant, or "ct" for a linear trend.

    References:
        Breitung, J. (2002). Nonparametric tests for unit roots and cointegration. Journal of
        Econometrics 108, 343-363.
    """
    degree = degree_of(trend)
    values = prepared(y, "Breitung's test", centre=degree >= 0).values
    statistic = float(variance_ratio(values, degree))
    p_value, critical = look_up(f"breitung {degree}", statistic, "lower", len(values))
    alternative = stationary_around(degree)
    return UnitRootResult(
        "Breitung", statistic, p_value, critical, UNIT_ROOT, alternative, 0, len(values)
    )


def variance_ratio(y: Floats, degree: int) -> Floats:
    """Return the statistic of each series along the last axis."""
    u = detrended(y, degree)
    ratio: Floats = sum_of_squares(np.cumsum(u, axis=-1)) / sum_of_squares(u) / y.shape[-1] ** 2
    return ratio
