"""The periodogram."""

import numpy as np
import pandas as pd

from cliots_engine._sample import SeriesLike, checked
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.longmemory.series import standardise

# Where a series of unit variance has less power than this, what is left is rounding error.
NO_POWER = 1e-22


def periodogram(y: SeriesLike) -> pd.DataFrame:
    """Return I(w) = |sum_t (y_t - mean) exp(-i w t)|^2 / (2 pi n) at w = 2 pi j / n.

    One row for each j from 1 to n // 2, with `frequency` (w, in radians an observation), `period`
    (in observations) and `power`, on the scale of `Process.spectrum`.

    Args:
        y: An evenly spaced series, with no gap.
    """
    series = standardise(checked(y, method="a periodogram", minimum=4), 0)
    if not 1e-140 < series.scale < 1e140:
        raise EngineError(
            f"{series.sample.name} varies by about {series.scale:.0e}, too extreme to square. "
            "Change its units."
        )
    frequencies, power = ordinates(series.values)
    return pd.DataFrame(
        {
            "frequency": frequencies,
            "period": 2 * np.pi / frequencies,
            "power": power * series.scale**2,
        }
    )


def ordinates(x: Floats) -> tuple[Floats, Floats]:
    """Return the positive Fourier frequencies and the periodogram at each."""
    n = len(x)
    power = np.abs(np.fft.rfft(x)[1:]) ** 2 / (2 * np.pi * n)
    return 2 * np.pi * np.arange(1.0, len(power) + 1) / n, power
