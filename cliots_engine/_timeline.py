"""A series laid on its full calendar, so that a lag is always the same length of time."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cliots_engine._labels import completed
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

    def labels(self) -> pd.Index:
        """Label every period, also those for which the sample has no row."""
        at = np.flatnonzero(self.rows >= 0)
        index = self.sample.index[self.rows[at]]
        return index if len(at) == len(self.rows) else completed(index, at)

    def bridged(self) -> Floats:
        """Return the values without gaps."""
        return bridged(self.values)

    def series(self, values: Floats, *, keep_gaps: bool = True) -> pd.Series:
        """Put one value a period back on the sample's own index."""
        shown = ~np.isnan(self.values) if keep_gaps else self.rows >= 0
        column = np.full(len(self.sample.values), np.nan)
        column[self.rows[shown]] = values[shown]
        return pd.Series(column, index=self.sample.index, name=self.sample.key)


def bridged(values: Floats) -> Floats:
    """Draw a straight line across each gap."""
    present = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), present, values[present])


def timeline(sample: Sample) -> Timeline:
    """Lay a sample on its calendar, where a date that has no row is a gap."""
    rows, periods_per_year = sample.calendar()
    values = np.where(rows >= 0, sample.values[rows], np.nan)
    if 2 * (missing := int(np.isnan(values).sum())) > len(values):
        raise EngineError(
            f"{sample.name} lacks {missing} of its {len(values)} periods; "
            "at most half may be missing. Use a lower frequency or a fuller stretch."
        )
    return Timeline(sample, values, rows, periods_per_year)
