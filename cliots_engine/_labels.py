"""The spacing of an index's labels, and the labels that follow them."""

import numpy as np
import pandas as pd

from cliots_engine.arrays import Floats


def month_steps(index: pd.Index) -> Floats | None:
    """Return the months between neighbouring labels, if they are monthly or slower dates."""
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        months = 12.0 * index.year.to_numpy() + index.month.to_numpy()
    elif str(index.name).lower() == "year" and index.dtype.kind in "iuf":
        months = np.round(12.0 * index.to_numpy())
    else:
        return None
    steps = np.diff(months)
    return steps if steps.min() > 0 else None


def day_steps(index: pd.Index) -> Floats | None:
    """Return the days between neighbouring labels, if they are dates."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex):
        return None
    return np.asarray((index[1:] - index[:-1]) / pd.Timedelta(days=1), dtype=np.float64)


def continued(index: pd.Index, steps: int) -> pd.Index:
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
