"""Fractional and Gegenbauer differencing."""

import math

import numpy as np
import pandas as pd
from scipy import fft

from cliots_engine._arguments import between
from cliots_engine._compile import kernel
from cliots_engine._sample import SeriesLike, checked
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.longmemory.arguments import frequency_of

# Larger exponents give weights so large that the transform's rounding swamps the early values.
_LARGEST_EXPONENT = 2.5


def fractional_difference(y: SeriesLike, d: float) -> pd.Series:
    """Return (1 - B)^d y.

    Each value uses only earlier ones, and those before the sample count as zero.

    Args:
        y: An evenly spaced series, with no gap. Remove its mean first.
        d: The exponent, between -2.5 and 2.5. A negative one integrates.

    References:
        Hosking, J. R. M. (1981). Fractional differencing. Biometrika 68(1), 165-176.
    """
    return _difference(y, 0.0, between("d", d, -_LARGEST_EXPONENT, _LARGEST_EXPONENT) / 2)


def gegenbauer_difference(y: SeriesLike, d: float, period: float) -> pd.Series:
    """Return (1 - 2 cos(2 pi / period) B + B^2)^d y, timed as in `fractional_difference`.

    Args:
        y: An evenly spaced series, with no gap. Remove its mean first.
        d: The exponent, between -1.25 and 1.25.
        period: The cycle's length in observations, 2 or more.

    References:
        Gray, H. L., Zhang, N.-F. and Woodward, W. A. (1989). On generalized fractional processes.
        Journal of Time Series Analysis 10, 233-255.
    """
    limit = _LARGEST_EXPONENT / 2
    return _difference(y, frequency_of(period), between("d", d, -limit, limit))


def _difference(y: SeriesLike, frequency: float, d: float) -> pd.Series:
    sample = checked(y, method="fractional differencing", minimum=2)
    values = apply_factor(sample.values, frequency, d)
    if not np.isfinite(values).all():
        raise EngineError(f"{sample.name} overflows when differenced. Change its units.")
    return pd.Series(values, index=sample.index, name=sample.key)


def apply_factor(x: Floats, frequency: float, d: float) -> Floats:
    """Apply (1 - 2 cos(frequency) B + B^2)^d, which at frequency zero is (1 - B)^(2 d)."""
    n = len(x)
    size = fft.next_fast_len(2 * n - 1, real=True)
    both = np.zeros((2, size))
    both[0, :n] = x
    _fill_weights(both[1, :n], math.cos(frequency), float(d))
    series, weights = np.fft.rfft(both)
    return np.fft.irfft(series * weights, size)[:n]


@kernel
def _fill_weights(weights: Floats, eta: float, d: float) -> None:
    """Gegenbauer polynomials of index -d at eta, by their three-term recurrence."""
    before, last = 0.0, 1.0
    weights[0] = last
    for k in range(1, len(weights)):
        shrink = (d + 1) / k
        before, last = last, 2 * eta * (1 - shrink) * last - (1 - 2 * shrink) * before
        weights[k] = last
