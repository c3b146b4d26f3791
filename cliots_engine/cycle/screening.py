"""Finding the months that are too extreme to estimate a model on."""

import numpy as np
from numpy.typing import NDArray

from cliots_engine._sample import Floats


def extreme_months(growth: Floats, limit: float) -> NDArray[np.bool_]:
    """Mark the values more than `limit` interquartile ranges from the median.

    A missing month is never marked. Neither is any month of a series whose middle half is
    constant, since that gives no scale to judge by.
    """
    observed = np.sort(growth[~np.isnan(growth)])
    if not len(observed):
        return np.zeros(len(growth), dtype=np.bool_)
    ranks = np.array([0.25, 0.5, 0.75]) * (len(observed) - 1)
    low, median, high = np.interp(ranks, np.arange(len(observed)), observed)
    marked: NDArray[np.bool_] = (np.abs(growth - median) > limit * (high - low)) & (high > low)
    return marked
