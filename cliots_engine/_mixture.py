"""Forecasts whose distribution is a mixture, as it is when the regime to come is not known."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import isfinite

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import ndtr

from cliots_engine._arguments import between
from cliots_engine._labels import continued
from cliots_engine.arrays import Floats


@dataclass(frozen=True)
class Mixture:
    """With probability `weights[i]`, the value `means[i] + scales[i] * e`.

    The error e is symmetric about zero. It is standard normal unless its distribution function
    and variance are given.
    """

    weights: Floats
    means: Floats
    scales: Floats
    error_cdf: Callable[[Floats], Floats] = ndtr
    error_variance: float = 1.0

    @property
    def mean(self) -> float:
        return float(self.weights @ self.means)

    @property
    def deviation(self) -> float:
        """The standard deviation, from the spread within the parts and that between them."""
        if not isfinite(self.error_variance):
            return self.error_variance
        parts = np.hypot(self.scales * self.error_variance**0.5, self.means - self.mean)
        return float(np.hypot.reduce(np.sqrt(self.weights) * parts))

    def interval(self, level: float) -> tuple[float, float]:
        """Return the limits that leave (1 - level) / 2 on each side."""
        tail = (1 - level) / 2
        # The upper limit is the lower one of the mirror image, which keeps a small tail exact.
        return self._quantile(self.means, tail), -self._quantile(-self.means, tail)

    def _quantile(self, means: Floats, tail: float) -> float:
        def excess(x: float) -> float:
            return float(self.weights @ self.error_cdf((x - means) / self.scales)) - tail

        reach = widest = self.scales.max()
        while excess(means.min() - reach) > 0:
            reach *= 2
        return float(brentq(excess, means.min() - reach, means.max() + widest, xtol=1e-12 * widest))


def forecast_frame(mixtures: Iterable[Mixture], level: float, index: pd.Index) -> pd.DataFrame:
    """Tabulate one mixture a step, on the labels that follow `index`."""
    level = between("level", level, 0, 1)
    rows = [(mixture.mean, *mixture.interval(level), mixture.deviation) for mixture in mixtures]
    return pd.DataFrame(
        rows, continued(index, len(rows)), ["value", "lower", "upper", "standard_error"]
    )
