"""Exact Gaussian forecasts, carried back through any differences."""

from statistics import NormalDist

import numpy as np
import pandas as pd
from scipy.linalg import matmul_toeplitz

from cliots_engine._arguments import between, whole_number
from cliots_engine._labels import continued
from cliots_engine.arrays import Floats
from cliots_engine.longmemory.autocovariance import autocovariances
from cliots_engine.longmemory.levinson import predict
from cliots_engine.longmemory.local_polynomial import Smoother
from cliots_engine.longmemory.process import Process, model_of
from cliots_engine.longmemory.series import Standardised

_MAX_STEPS = 2000
_MAX_HISTORY = 10_000


def forecast(
    series: Standardised, process: Process, steps: int, level: float, trend: Smoother | None = None
) -> pd.DataFrame:
    """Forecast a series whose centred differences follow `process`.

    With `trend`, it is the differences less that smoother's estimate that follow it.
    """
    steps = whole_number("steps", steps, 1, _MAX_STEPS)
    quantile = -NormalDist().inv_cdf((1 - between("level", level, 0, 1)) / 2)
    history = series.values[-_MAX_HISTORY:]
    gamma = autocovariances(model_of(process), len(history) + steps)
    centred, root = predict(gamma, history)
    mean = series.mean + series.scale * centred
    if trend:
        before, last = trend(np.diff(series.sample.values, series.differences))[-2:]
        mean += last + (last - before) * np.arange(1, steps + 1)
        root = np.column_stack([root, _trend_errors(trend, gamma, len(history))])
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


def _trend_errors(trend: Smoother, gamma: Floats, n: int) -> Floats:
    """Return what the noise in the trend's last level and slope adds to each forecast.

    The result has two independent columns, in units of sigma. An error in the trend leaves the
    opposite error in the residuals, so their forecast takes a part of it back.
    """
    weights = np.column_stack([trend.weights(-1), trend.weights(-1) - trend.weights(-2)])
    covariance = weights.T @ matmul_toeplitz(gamma[: len(weights)], weights)
    lines = np.ones(len(gamma)), np.arange(1 - n, len(gamma) + 1 - n, dtype=np.float64)
    left = np.column_stack([line[n:] - predict(gamma, line[:n])[0] for line in lines])
    return np.asarray(left @ np.linalg.cholesky(covariance), dtype=np.float64)
