"""Finding the months that are too extreme to estimate a model on."""

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats


def extreme_months(growth: Floats, below: float, above: float) -> NDArray[np.bool_]:
    """Mark the values that lie far from the median.

    A missing month is never marked. Neither is any month of a series whose middle half is constant,
    since that gives no scale to judge by.

    Args:
        growth: The values to screen.
        below: How many interquartile ranges below the median a value may lie.
        above: How many above.
    """
    observed = np.sort(growth[~np.isnan(growth)])
    if not len(observed):
        return np.zeros(len(growth), dtype=np.bool_)
    ranks = np.array([0.25, 0.5, 0.75]) * (len(observed) - 1)
    low, median, high = np.interp(ranks, np.arange(len(observed)), observed)
    spread = high - low
    extreme = (growth < median - below * spread) | (growth > median + above * spread)
    marked: NDArray[np.bool_] = extreme & (spread > 0)
    return marked
