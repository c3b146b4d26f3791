"""The series to forecast: on its full calendar, perhaps in logs, and free of units."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cliots_engine._sample import SeriesLike, checked
from cliots_engine._timeline import Timeline, bridged, timeline
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.unitroot._checks import checked_random

_METHOD = "a forecast"
_FEWEST_VALUES = 12
_MOST_MISSING = 0.1
_NEXT_TO_NOTHING = 0.005
_SHORTEST_END = 30  # Less is no fair stand-in for a long series.


@dataclass(frozen=True)
class History:
    """`series` as the user gave it, and `values`, which models see: it or its log, over `unit`."""

    line: Timeline
    series: pd.Series
    values: Floats
    unit: float
    log: bool
    dropped: int  # Early periods that were too gappy to use.

    @property
    def name(self) -> str:
        return self.line.sample.name

    @property
    def count(self) -> int:
        """The number of values that are not missing."""
        return int(np.count_nonzero(~np.isnan(self.values)))

    def in_units(self, values: Floats) -> Floats:
        """Put a model's values back on the scale of the series."""
        with np.errstate(over="ignore"):
            restored = np.exp(self.unit * values) if self.log else self.unit * values
        if not np.isfinite(restored).all():
            raise EngineError(f"The forecasts of {self.name} overflow. Ask for fewer steps.")
        return restored

    def labelled(self, values: Floats) -> pd.Series:
        """Give values from the start a name, labels and units, for another method's messages."""
        index = self.series.index[: len(values)]
        return pd.Series(self.unit * values, index if index.is_unique else None, name=self.name)

    def label(self, position: int) -> str:
        """Name a period in a message."""
        label = self.series.index[position]
        if isinstance(label, pd.Timestamp) and self.line.periods_per_year:
            return str(label.year if self.line.periods_per_year == 1 else label.to_period("M"))
        return str(label)

    def require_every_season(self, period: int) -> None:
        """Refuse a season that has no value, since nothing tells its level."""
        for season in range(period):
            if np.isnan(self.values[season::period]).all():
                raise EngineError(
                    f"{self.name} has no value at {self.label(season)} or in that season of any "
                    "other year. Fill those gaps or use a lower frequency."
                )


def read_history(y: SeriesLike, *, log: bool) -> History:
    """Check a series, and cut it to the span from its first value to its last."""
    sample = checked(y, method=_METHOD, minimum=_FEWEST_VALUES, gaps=True)
    if log and (sample.values <= 0).any():
        row = int((sample.values <= 0).argmax())
        raise EngineError(
            f"{sample.name} is {sample.values[row]:g} at {sample.label(row)}; a logarithm needs "
            "values above zero. Forecast it without logs."
        )
    whole = timeline(sample)
    line = _full_enough(whole)
    values = np.log(line.values) if log else line.values
    checked_random(pd.Series(bridged(values), name=sample.name), _METHOD, _FEWEST_VALUES)
    moves = np.abs(np.diff(values[~np.isnan(values)]))
    unit = float(np.median(moves[moves > 0]))
    series = pd.Series(line.values, index=line.labels(), name=sample.key)
    return History(line, series, values / unit, unit, log, len(whole.values) - len(line.values))


def _full_enough(line: Timeline) -> Timeline:
    """Return the series, or if it lacks too much, its longest end that lacks next to nothing."""
    gaps, n = np.isnan(line.values), len(line.values)
    if gaps.mean() <= _MOST_MISSING:
        return line
    lengths = np.arange(n, 0, -1)
    missing = np.cumsum(gaps[::-1])[::-1]
    usable = ~gaps & (missing <= _NEXT_TO_NOTHING * lengths) & (lengths - missing >= _SHORTEST_END)
    if not usable.any():
        raise EngineError(
            f"{line.sample.name} lacks {gaps.sum()} of its {n} periods; {_METHOD} allows "
            f"{int(_MOST_MISSING * n)}. Fill the gaps or use a lower frequency."
        )
    start = int(usable.argmax())
    return replace(line, values=line.values[start:], rows=line.rows[start:])
