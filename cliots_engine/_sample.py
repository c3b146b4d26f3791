"""The check that every method applies to the series it is given."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError

SeriesLike: TypeAlias = "pd.Series | ArrayLike"


@dataclass(frozen=True)
class Sample:
    """A checked series: writable, contiguous floats, with the labels that results keep."""

    values: Floats
    index: pd.Index
    name: str

    def label(self, position: int) -> str:
        """Name one observation in a message."""
        label = self.index[position]
        return str(label.date() if isinstance(label, pd.Timestamp) else label)


def checked(y: SeriesLike, *, method: str, minimum: int, gaps: bool = False) -> Sample:
    """Return `y` as a sample that `method` can use, or say why it cannot.

    With `gaps`, missing values stay where they are. Without, those at either end are dropped
    and any other is an error.
    """
    sample = _as_sample(y)
    values, name = sample.values, sample.name
    if np.isinf(values).any():
        where = sample.label(int(np.isinf(values).argmax()))
        raise EngineError(f"{name} is infinite at {where}. Correct that value or leave it missing.")
    present = np.flatnonzero(~np.isnan(values))
    if len(present) < minimum:
        raise EngineError(
            f"{name} has {len(present)} values; {method} needs {minimum}. Give a longer series."
        )
    observed = values[present]
    if np.ptp(observed) <= 1e-13 * np.abs(observed).max():
        raise EngineError(
            f"{name} is constant at {observed[0]:g}; {method} needs a series that varies."
        )
    if gaps:
        return sample
    first, stop = present[0], present[-1] + 1
    if stop - first > len(present):
        where = sample.label(int(first + np.isnan(values[first:stop]).argmax()))
        raise EngineError(
            f"{name} has {stop - first - len(present)} missing value(s), the first at {where}; "
            f"{method} needs an unbroken series. Fill the gap or use the part on one side of it."
        )
    return Sample(values[first:stop], sample.index[first:stop], name)


def _as_sample(y: Any) -> Sample:
    is_series = isinstance(y, pd.Series)
    name = str(y.name) if is_series and y.name is not None else "The series"
    try:
        raw = np.asarray(y)
        if raw.dtype.kind in "mMc":
            raise TypeError(f"its type is {raw.dtype}")
        if raw.dtype.kind == "O":
            raw = np.where(pd.isna(raw), np.nan, raw)
        values = np.array(raw, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise EngineError(f"{name} is not numeric ({error}). Give real numbers.") from None
    if values.ndim != 1:
        raise EngineError(f"{name} has shape {values.shape}. Give one column of numbers.")
    index = y.index if is_series else pd.RangeIndex(len(values))
    in_time = isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)
    if in_time and not (index.is_monotonic_increasing and index.is_unique):
        raise EngineError(f"{name} has dates that repeat or are out of order. Sort it by date.")
    return Sample(values, index, name)
