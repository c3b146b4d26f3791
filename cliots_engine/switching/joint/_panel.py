"""Several series, checked and side by side."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from cliots_engine._sample import checked
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError


@dataclass(frozen=True)
class Panel:
    """Months by series, with the labels of a frame if they came in one."""

    values: Floats
    index: pd.Index | None = None
    columns: pd.Index | None = None

    def labelled(self, by_regime: Floats) -> Any:
        """Give months by regimes the frame's index."""
        return by_regime if self.index is None else pd.DataFrame(by_regime, self.index)


def as_panel(frame: Any) -> Panel:
    """Take a frame, or an array of months by series. Any value may be missing."""
    frame = frame.to_frame() if isinstance(frame, pd.Series) else frame
    is_frame = isinstance(frame, pd.DataFrame)
    try:
        if is_frame:
            values = frame.to_numpy(np.float64, na_value=np.nan)
        else:
            values = np.ma.filled(np.ma.asarray(frame, np.float64), np.nan)
    except (TypeError, ValueError) as error:
        raise EngineError(f"The series are not all numeric ({error}). Give real numbers.") from None
    if values.ndim != 2 or not values.size:
        raise EngineError(f"The series have shape {values.shape}. Give months by series.")
    if np.isinf(values).any():
        raise EngineError("A series has an infinite value. Correct it or leave it missing.")
    return Panel(values, frame.index, frame.columns) if is_frame else Panel(values)


def check_each_series(panel: Panel, minimum: int) -> None:
    """Refuse a series that is too short to estimate on, or constant."""
    for position, column in enumerate(panel.values.T):
        series = (
            column
            if panel.columns is None
            else pd.Series(column, panel.index, name=panel.columns[position])
        )
        checked(series, method="the joint model", minimum=minimum, gaps=True)
