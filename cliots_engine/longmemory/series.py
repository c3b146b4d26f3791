"""A series made ready for estimation: evenly spaced, differenced, centred and free of units."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cliots_engine._arguments import whole_number
from cliots_engine._sample import Sample
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError

MAX_DIFFERENCES = 2


@dataclass(frozen=True)
class Standardised:
    """The differences of `sample`, as `mean + scale * values`."""

    sample: Sample
    differences: int
    values: Floats
    mean: float
    scale: float

    def recentred(self, shift: float) -> "Standardised":
        """Move `shift` from the values into the mean."""
        return replace(self, values=self.values - shift, mean=self.mean + self.scale * shift)

    def in_units(self, errors: Floats) -> pd.Series:
        """Give errors of `values` the units and labels of the series."""
        index = self.sample.index[self.differences :]
        return pd.Series(self.scale * errors, index=index, name="residual")

    def log_likelihood(self, cost: float) -> float:
        """Turn a criterion's cost for `values` into the log-likelihood in the series' units."""
        return float(-cost - len(self.values) * np.log(self.scale))


def standardise(sample: Sample, differences: int) -> Standardised:
    """Difference a sample, then remove its mean and divide by its standard deviation."""
    differences = whole_number("differences", differences, 0, MAX_DIFFERENCES)
    # Dividing by a power of two is exact, and keeps squares finite whatever the units.
    unit = float(np.ldexp(0.5, np.frexp(np.abs(sample.values).max())[1]))
    x = np.diff(sample.values / unit, differences)
    if np.ptp(x) <= 1e-13:
        raise EngineError(
            f"{sample.name} is constant after {differences} difference(s): an exact trend has no "
            "memory to estimate. Give a series with a random part."
        )
    mean, scale = float(x.mean()), float(x.std())
    return Standardised(sample, differences, (x - mean) / scale, unit * mean, unit * scale)
