"""P-values and critical values from the simulated response surfaces in `_quantiles`."""

from typing import Literal

import numpy as np
from scipy.special import ndtr, ndtri

from cliots_engine.arrays import Floats
from cliots_engine.unitroot._quantiles import SURFACES
from cliots_engine.unitroot.result import LEVELS, SMALLEST_P_VALUE

_LOWER = (SMALLEST_P_VALUE, 0.005, 0.01, 0.025, 0.05, 0.1, 0.2, 0.35)
PROBABILITIES = np.array([*_LOWER, 0.5, *(1 - p for p in reversed(_LOWER))])
FEWEST_OBSERVATIONS = 15
TERMS_WITHOUT_LAGS = 4


def most_kernel_lags(n: int) -> int:
    """Return the widest Newey-West window that the tables cover."""
    return n // 4


def surface_terms(n: int, lags: int) -> Floats:
    """Return the regressors of a quantile: powers of 1 / n, and their products with the window.

    The window enters as a concave function of lags / n, because the first few lags matter most.
    """
    size, window = 20 / n, 1.6 * lags / (lags + 0.15 * n)
    mixed = (size**i * window**j for i, most in enumerate((5, 4, 2, 1)) for j in range(1, most + 1))
    return np.array([*(size**i for i in range(TERMS_WITHOUT_LAGS)), *mixed])


def quantiles(table: str, n: int, lags: int = 0) -> Floats:
    """Return a statistic's null quantiles at `PROBABILITIES`, for n observations."""
    coefficients = np.array(SURFACES[table].split(), dtype=float).reshape(len(PROBABILITIES), -1)
    return np.sort(coefficients @ surface_terms(n, lags)[: coefficients.shape[1]])


def look_up(
    table: str, statistic: float, tail: Literal["lower", "upper"], n: int, lags: int = 0
) -> tuple[float, dict[str, float]]:
    """Return the p-value, held within 0.001 and 0.999, and the critical values."""
    points = quantiles(table, n, lags)
    # Quantiles are nearly linear in the normal score, so few are needed.
    scores = ndtri(PROBABILITIES)
    sign = 1 if tail == "lower" else -1
    p_value = float(ndtr(sign * np.interp(statistic, points, scores)))
    critical = {
        label: float(np.interp(sign * ndtri(level), scores, points))
        for level, label in LEVELS.items()
    }
    return round(p_value, 6), critical
