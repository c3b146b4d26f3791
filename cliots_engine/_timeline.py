"""A series laid on its full calendar, so that a lag is always the same length of time."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cliots_engine._sample import Sample
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError


@dataclass(frozen=True)
class Timeline:
    """One value a period, from the first observed to the last, with NaN in every gap."""

    sample: Sample
    values: Floats
    rows: NDArray[np.intp]  # Each period's row in the sample, or -1 if it has none.
    periods_per_year: int | None

    def label(self, position: int) -> Hashable:
        """Return the index label of an observed period."""
        label: Hashable = self.sample.index[int(self.rows[position])]
        return label

    def bridged(self) -> Floats:
        """Return the values without gaps."""
        return bridged(self.values)

    def series(self, values: Floats, *, keep_gaps: bool = True) -> pd.Series:
        """Put one value a period back on the sample's own index."""
        shown = ~np.isnan(self.values) if keep_gaps else self.rows >= 0
        column = np.full(len(self.sample.values), np.nan)
        column[self.rows[shown]] = values[shown]
        return pd.Series(column, index=self.sample.index)


def bridged(values: Floats) -> Floats:
    """Draw a straight line across each gap."""
    present = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), present, values[present])


def timeline(sample: Sample) -> Timeline:
    """Read the frequency from the dates, and count a date that has no row as a gap.

    Monthly, quarterly, half-yearly and annual dates are recognised, also in a monthly table that
    is blank between them. The rows of any other index are taken as evenly spaced.
    """
    present = np.flatnonzero(~np.isnan(sample.values))
    times, step, periods_per_year = np.arange(len(sample.values)), 1, None
    if isinstance(sample.index, pd.DatetimeIndex | pd.PeriodIndex):
        months = np.asarray(12 * sample.index.year + sample.index.month, dtype=np.int64)
        spacing = int(np.gcd.reduce(np.diff(months[present])))
        if np.diff(months).min() > 0 and 12 % spacing == 0:
            times, step, periods_per_year = months, spacing, 12 // spacing
    calendar = np.arange(times[present[0]], times[present[-1]] + 1, step)
    if 2 * len(present) < len(calendar):
        raise EngineError(
            f"{sample.name} lacks {len(calendar) - len(present)} of its {len(calendar)} periods; "
            "at most half may be missing. Use a lower frequency or a fuller stretch."
        )
    rows = pd.Index(times).get_indexer(pd.Index(calendar))
    values = np.where(rows >= 0, sample.values[rows], np.nan)
    return Timeline(sample, values, rows, periods_per_year)
