"""A stationarity test with a Cauchy limit."""

import numpy as np

from cliots_engine._sample import SeriesLike
from cliots_engine.errors import EngineError
from cliots_engine.unitroot._algebra import polynomials
from cliots_engine.unitroot._checks import is_rounding, prepared
from cliots_engine.unitroot.result import (
    LEVELS,
    UNIT_ROOT_OR_TREND,
    UnitRootResult,
    stationary_around,
)


def cauchy_stationarity(y: SeriesLike) -> UnitRootResult:
    """Test the null of stationarity around a constant, with no lags to choose.

    Let A and B be the inner products of y with the orthonormal linear and quadratic polynomials in
    t, v = var(y) / (sqrt(n) var(dy)) and w = exp(-v^4). The statistic is the size of
    C = A / (w B + (1 - w) A / n). Under stationarity w tends to 1, and C to A / B, which is
    standard Cauchy. Under a unit root w tends to 0, and C to n. Large values reject.

    The idea is that of Bierens and Guo (1993), but this is not one of their statistics.

    Args:
        y: The series. Missing values at its ends are dropped, and any other is an error.

    References:
        Bierens, H. J. and Guo, S. (1993). Testing stationarity and trend stationarity against the
        unit root hypothesis. Econometric Reviews 12, 1-32.
    """
    method = "the Cauchy stationarity test"
    sample = prepared(y, method)
    values, n = sample.values, len(sample.values)
    linear, quadratic = values @ polynomials(n)[:, 1:3]
    if is_rounding(linear) or is_rounding(quadratic):
        raise EngineError(
            f"{sample.name} is exactly symmetric in time, so {method} would divide by zero. "
            "Use kpss."
        )
    weight = np.exp(-((values.var() / (np.sqrt(n) * np.diff(values).var())) ** 4))
    denominator = weight * quadratic + (1 - weight) * linear / n
    size = abs(float(linear / denominator))
    p_value = float(2 / np.pi * np.arctan2(1, size))
    critical = {label: float(1 / np.tan(np.pi * p / 2)) for p, label in LEVELS.items()}
    return UnitRootResult(
        "Cauchy", size, p_value, critical, stationary_around(0), UNIT_ROOT_OR_TREND, 0, n
    )
