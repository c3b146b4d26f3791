"""Exact Gaussian forecasts, carried back through any differences."""

from statistics import NormalDist

import numpy as np
import pandas as pd

from cliots_engine.longmemory.arguments import between, whole
from cliots_engine.longmemory.autocovariance import autocovariances
from cliots_engine.longmemory.levinson import predict
from cliots_engine.longmemory.process import Process, model_of
from cliots_engine.longmemory.series import Standardised, month_steps

_MAX_STEPS = 2000
_MAX_HISTORY = 10_000


def forecast(series: Standardised, process: Process, steps: int, level: float) -> pd.DataFrame:
    """Forecast a series whose centred differences follow `process`."""
    steps = whole("steps", steps, 1, _MAX_STEPS)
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
            "mean": mean,
            "standard_error": error,
            "lower": mean - quantile * error,
            "upper": mean + quantile * error,
        },
        index=_continued(series.sample.index, steps),
    )


def _continued(index: pd.Index, steps: int) -> pd.Index:
    """Extend regular labels; number the steps from 1 after any others."""
    ahead = range(1, steps + 1)
    if isinstance(index, pd.DatetimeIndex):
        if frequency := index.freq or pd.DatetimeIndex(index, freq="infer").freq:
            return pd.date_range(index[-1], periods=steps + 1, freq=frequency, name=index.name)[1:]
        if (months := month_steps(index)) is not None:
            dates = [index[-1] + pd.DateOffset(months=int(months[0]) * h) for h in ahead]
            return pd.DatetimeIndex(dates, name=index.name)
    elif isinstance(index, pd.PeriodIndex) or index.dtype.kind in "iuf":
        strides = (index[1:] - index[:-1]).unique()
        if len(strides) == 1:
            labels: pd.Index = pd.Index([index[-1] + strides[0] * h for h in ahead])
            return labels.rename(index.name)
    return pd.RangeIndex(1, steps + 1, name="step")
