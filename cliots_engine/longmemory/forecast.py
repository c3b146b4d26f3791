"""Exact Gaussian forecasts, carried back through any differences."""

from statistics import NormalDist

import numpy as np
import pandas as pd

from cliots_engine._arguments import between, whole_number
from cliots_engine._labels import continued
from cliots_engine.longmemory.autocovariance import autocovariances
from cliots_engine.longmemory.levinson import predict
from cliots_engine.longmemory.process import Process, model_of
from cliots_engine.longmemory.series import Standardised

_MAX_STEPS = 2000
_MAX_HISTORY = 10_000


def forecast(series: Standardised, process: Process, steps: int, level: float) -> pd.DataFrame:
    """Forecast a series whose centred differences follow `process`."""
    steps = whole_number("steps", steps, 1, _MAX_STEPS)
    quantile = -NormalDist().inv_cdf((1 - between("level", level, 0, 1)) / 2)
    history = series.values[-_MAX_HISTORY:]
    centred, root = predict(autocovariances(model_of(process), len(history) + steps), history)
    mean = series.mean + series.scale * centred
    for order in reversed(range(series.differences)):
        mean = np.diff(series.sample.values, order)[-1] + np.cumsum(mean)
        root = np.cumsum(root, axis=0)
    error = process.sigma * np.linalg.norm(root, axis=1)
    return pd.DataFrame(
        {
            "value": mean,
            "standard_error": error,
            "lower": mean - quantile * error,
            "upper": mean + quantile * error,
        },
        index=continued(series.sample.index, steps),
    )
