"""Extreme outliers: taken out of a series before it is modelled, and put back in its forecasts."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from cliots_engine._timeline import bridged
from cliots_engine.arima.history import History
from cliots_engine.arima.model import Arima, Order
from cliots_engine.arima.projection import Path
from cliots_engine.arrays import Floats
from cliots_engine.outliers import detect_outliers
from cliots_engine.outliers.patterns import Outlier, Patterns

# Lesser shocks will come again, and belong in the intervals.
_EXTREME = 6.0
_LARGEST_SHARE = 0.05

_Path = TypeVar("_Path", bound=Path)


@dataclass(frozen=True)
class Calmed:
    """A series without its extreme outliers: `values` keeps the gaps and `filled` has none."""

    values: Floats
    filled: Floats
    outliers: tuple[Outlier, ...] = ()
    effects: tuple[float, ...] = ()

    def restore(self, projection: _Path) -> _Path:
        """Add to the forecasts what is left of each outlier.

        One in the last period may vanish or stay. At even odds, half of it goes into the forecast
        and half into the standard error.
        """
        n, steps = len(self.values), len(projection.mean)
        patterns = Patterns(Arima(Order()), n + steps)
        left = patterns.total_effect(self.outliers, np.array(self.effects))[n:]
        pairs = zip(self.outliers, self.effects, strict=True)
        half = sum(effect / 2 for outlier, effect in pairs if outlier.position == n - 1)
        return replace(
            projection,
            mean=projection.mean + left + half,
            standard_error=np.hypot(projection.standard_error, half),
        )


def untouched(values: Floats) -> Calmed:
    """Set nothing aside."""
    return Calmed(values, bridged(values))


def calm(history: History, values: Floats, period: int) -> Calmed:
    """Remove the outliers beyond |t| = 6, unless they are so many as to be the series' nature.

    `values` are those of `history`, or its early ones.
    """
    if np.mean(np.diff(values) == 0) > 0.5:  # It moves by jumps, like a policy rate.
        return untouched(values)
    series = history.labelled(values)
    search = detect_outliers(series, _EXTREME, seasonal_period=period)
    found = search.outliers
    if len(found) > max(2, _LARGEST_SHARE * len(values)):
        return untouched(values)
    positions = series.index.get_indexer(pd.Index(found["period"])).tolist()
    return Calmed(
        values=search.corrected.to_numpy() / history.unit,
        filled=bridged(search.interpolated.to_numpy() / history.unit),
        outliers=tuple(map(Outlier, positions, found["type"])),
        effects=tuple(found["effect"] / history.unit),
    )
