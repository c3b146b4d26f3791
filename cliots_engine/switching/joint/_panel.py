"""Several series, checked and side by side."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cliots_engine._labels import calendar_rows, in_order
from cliots_engine._sample import checked
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError


@dataclass(frozen=True)
class Panel:
    """Months by series on a full calendar. The caller's own rows are at `rows`."""

    values: Floats
    rows: NDArray[np.intp]
    frame: pd.DataFrame | None

    @property
    def index(self) -> pd.Index:
        """The caller's labels for the rows."""
        return pd.RangeIndex(len(self.rows)) if self.frame is None else self.frame.index

    @property
    def names(self) -> list[Any]:
        """The caller's labels for the series."""
        return list(range(self.values.shape[1]) if self.frame is None else self.frame.columns)

    def labelled(self, by_regime: Floats) -> Any:
        """Return months by regimes as the caller gave the months."""
        return by_regime if self.frame is None else pd.DataFrame(by_regime[self.rows], self.index)

    def check_each_series(self, minimum: int) -> None:
        """Refuse a series that is too short to estimate on, or constant."""
        low, high = np.fmin.reduce(self.values), np.fmax.reduce(self.values)
        varies = high - low > 1e-13 * np.fmax(-low, high)
        long_enough = np.count_nonzero(self.values == self.values, axis=0) >= minimum
        for at in np.flatnonzero(~(varies & long_enough)):
            name = f"Series {at}" if self.frame is None else self.names[at]
            checked(
                pd.Series(self.values[:, at], name=name),
                method="the joint model",
                minimum=minimum,
                gaps=True,
            )


def as_panel(frame: Any) -> Panel:
    """Take a frame, or an array of months by series. A date that has no row is missing."""
    frame = frame.to_frame() if isinstance(frame, pd.Series) else frame
    is_frame = isinstance(frame, pd.DataFrame)
    try:
        if is_frame and any(dtype.kind in "mMc" for dtype in frame.dtypes):
            raise TypeError("a column holds dates or complex numbers")
        given = frame.to_numpy(np.float64, na_value=np.nan) if is_frame else frame
        values = (
            np.ma.filled(given.astype(float), np.nan)
            if np.ma.isMA(given)
            else np.array(given, float)
        )
    except (TypeError, ValueError) as error:
        raise EngineError(f"The series are not all numeric ({error}). Give real numbers.") from None
    if values.ndim != 2 or len(values) < 2 or not values.size:
        raise EngineError(f"The series have shape {values.shape}. Give months by series.")
    if np.isinf(values).any():
        raise EngineError("A series has an infinite value. Correct it or leave it missing.")
    if not is_frame:
        return Panel(values, np.arange(len(values)), None)
    if not in_order(frame.index):
        raise EngineError("The frame has dates that repeat or are out of order. Sort it by date.")
    rows = calendar_rows(frame.index)
    full = np.full((rows[-1] + 1, values.shape[1]), np.nan)
    full[rows] = values
    return Panel(full, rows, frame)
