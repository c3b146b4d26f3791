"""The one way in which every method takes in a series."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from cliots_engine._labels import in_order, places
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError

SeriesLike: TypeAlias = "pd.Series | pd.DataFrame | ArrayLike"


@dataclass(frozen=True)
class Sample:
    """A checked series: writable, contiguous floats, with the labels that results keep.

    `name` is for messages. `key` is the name that the caller gave it, if any, for results.
    """

    values: Floats
    index: pd.Index
    name: str
    key: Hashable = None

    def label(self, position: int) -> str:
        """Name one observation in a message."""
        label = self.index[position]
        return str(label.date() if isinstance(label, pd.Timestamp) else label)

    def calendar(self) -> tuple[NDArray[np.intp], int | None]:
        """Return the row of each period from the first value to the last, and the periods a year.

        A period that has no row gets -1. The frequency is that of the values, so quarterly ones may
        stand in a monthly table that is blank between them.
        """
        present = np.flatnonzero(~np.isnan(self.values))
        at, in_months = places(self.index)
        step = int(np.gcd.reduce(np.diff(at[present]))) if in_months else 1
        periods = np.arange(at[present[0]], at[present[-1]] + 1, step)
        rows = np.searchsorted(at, periods)
        year = 12 // step if in_months and 12 % step == 0 else None
        return np.where(at[rows] == periods, rows, -1), year


def checked(y: SeriesLike, *, method: str, minimum: int, gaps: bool = False) -> Sample:
    """Return `y` as a sample that `method` can use, or say why it cannot.

    With `gaps`, every row stays where it is; `timeline` adds the dates that have none. Without,
    missing values at either end are dropped, and any other, or a date with no row, is an error.
    """
    sample = _as_sample(y)
    values, name = sample.values, sample.name
    if np.isinf(values).any():
        where = sample.label(int(np.isinf(values).argmax()))
        raise EngineError(f"{name} is infinite at {where}. Correct that value or leave it missing.")
    observed = values[~np.isnan(values)]
    if len(observed) < minimum:
        raise EngineError(
            f"{name} has {len(observed)} values; {method} needs {minimum}. Give a longer series."
        )
    if np.ptp(observed) <= 1e-13 * np.abs(observed).max():
        raise EngineError(
            f"{name} is constant at {observed[0]:g}; {method} needs a series that varies."
        )
    if not in_order(sample.index):
        raise EngineError(f"{name} has dates that repeat or are out of order. Sort it by date.")
    return sample if gaps else _unbroken(sample, method)


def _unbroken(sample: Sample, method: str) -> Sample:
    rows, _ = sample.calendar()
    absent, blank = rows < 0, np.isnan(sample.values[rows])
    if absent.any():
        fault = f"skips dates after {sample.label(int(rows[absent.argmax() - 1]))}"
    elif blank.any():
        first = sample.label(int(rows[blank.argmax()]))
        fault = f"has {blank.sum()} missing value(s), the first at {first}"
    else:
        # Only a slice keeps the frequency of an index.
        kept = slice(rows[0], rows[-1] + 1) if np.ptp(rows) < len(rows) else rows
        return replace(sample, values=sample.values[kept], index=sample.index[kept])
    raise EngineError(
        f"{sample.name} {fault}; {method} needs an unbroken series. "
        "Fill the gap or use the part on one side of it."
    )


def _as_sample(y: Any) -> Sample:
    if isinstance(y, pd.DataFrame) and y.shape[1] == 1:
        y = y.iloc[:, 0]
    is_series = isinstance(y, pd.Series)
    key = y.name if is_series else None
    name = "The series" if key is None else str(key)
    try:
        raw = np.asarray(y)
        if raw.dtype.kind in "mMc":
            raise TypeError(f"its type is {raw.dtype}")
        if isinstance(y, np.ma.MaskedArray):
            raw = np.where(np.ma.getmaskarray(y), np.nan, raw)
        if raw.dtype.kind == "O":
            raw = np.where(pd.isna(raw), np.nan, raw)
        values = np.array(raw, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise EngineError(f"{name} is not numeric ({error}). Give real numbers.") from None
    if values.ndim == 0 or values.shape[1:] not in ((), (1,)):
        raise EngineError(f"{name} has shape {values.shape}. Give one column of numbers.")
    return Sample(values.ravel(), y.index if is_series else pd.RangeIndex(len(values)), name, key)
