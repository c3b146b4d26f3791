"""The measure behind the tests for seasons."""

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats


def seasonal_share(values: Floats, seasons: NDArray[np.intp]) -> float:
    """Return the share of the variance of the values' ranks that lies between the seasons.

    No outlier can sway ranks. Tied values share theirs, and n - 1 times the result is the
    statistic of Kruskal and Wallis (1952).
    """
    _, group, ties = np.unique(values, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - ties / 2)[group] - len(values) / 2
    between = np.bincount(seasons, ranks) ** 2 / np.bincount(seasons).clip(1)
    return float(between.sum() / (ranks @ ranks)) if ranks.any() else 0.0
