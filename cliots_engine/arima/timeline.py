"""A series laid on its full calendar, so that a lag is always the same length of time."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cliots_engine._sample import Floats, Sample
from cliots_engine.errors import EngineError


@dataclass(frozen=True)
class Timeline:
    """One value a period, from the first observed to the last, with NaN in every gap."""

    sample: Sample
    values: Floats
    positions: NDArray[np.int64]  # Where each row of the sample falls in `values`.
    periods_per_year: int | None

    def label(self, position: int) -> Hashable:
        """Return the index label of an observed period."""
        label: Hashable = self.sample.index[int(np.searchsorted(self.positions, position))]
        return label

    def bridged(self) -> Floats:
        """Return the values with a straight line across each gap."""
        present = np.flatnonzero(~np.isnan(self.values))
        return np.interp(np.arange(len(self.values)), present, self.values[present])

    def series(self, values: Floats, *, keep_gaps: bool = True) -> pd.Series:
        """Put one value a period back on the sample's own index."""
        if keep_gaps:
            values = np.where(np.isnan(self.values), np.nan, values)
        inside = (self.positions >= 0) & (self.positions < len(values))
        rows = np.where(inside, values.take(self.positions, mode="clip"), np.nan)
        return pd.Series(rows, index=self.sample.index)


def timeline(sample: Sample) -> Timeline:
    """Read the frequency from the dates, and count a date that has no row as a gap.

    Monthly, quarterly, half-yearly and annual dates are recognised. The rows of any other index
    are taken as evenly spaced.
    """
    positions, periods_per_year = np.arange(len(sample.values)), None
    if isinstance(sample.index, pd.DatetimeIndex | pd.PeriodIndex):
        months = np.asarray(12 * sample.index.year + sample.index.month, dtype=np.int64)
        steps = np.diff(months)
        step = int(np.gcd.reduce(steps))
        if steps.min() > 0 and 12 % step == 0:
            positions, periods_per_year = (months - months[0]) // step, 12 // step
    present = ~np.isnan(sample.values)
    positions = positions - positions[present][0]
    values = np.full(positions[present][-1] + 1, np.nan)
    values[positions[present]] = sample.values[present]
    if 2 * present.sum() < len(values):
        raise EngineError(
            f"{sample.name} lacks {len(values) - present.sum()} of its {len(values)} periods; at "
            "most half may be missing. Use a lower frequency or a fuller stretch."
        )
    return Timeline(sample, values, positions, periods_per_year)
