"""A series and its covariate, checked and laid on the full calendar, and the way back to labels."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cliots_engine._labels import calendar_rows, completed
from cliots_engine._sample import Sample, SeriesLike, checked
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError

_LABELLED = (pd.Series, pd.DataFrame)


class Intake(NamedTuple):
    """`sample` has a missing value for each date that had no row."""

    sample: Sample
    covariate: Floats | None
    labels: pd.Index | None = None  # The caller's, if there were any.
    rows: NDArray[np.intp] | slice = slice(None)  # Where they lie in the sample.

    def as_given(self, by_month: Floats) -> Any:
        """Return a DataFrame on the caller's index, or the array if the series had none."""
        return by_month if self.labels is None else pd.DataFrame(by_month[self.rows], self.labels)


def taken_in(y: SeriesLike, covariate: "SeriesLike | None", method: str, minimum: int) -> Intake:
    """Check both. The chain moves on through a date with no row, as through a missing value."""
    sample = checked(y, method=method, minimum=minimum, gaps=True)
    driver = None if covariate is None else _checked_covariate(covariate, y, sample)
    if not isinstance(y, _LABELLED):
        return Intake(sample, driver)
    rows = calendar_rows(sample.index)
    if rows[-1] < len(rows):
        return Intake(sample, driver, sample.index)

    def spread(values: Floats) -> Floats:
        full = np.full(rows[-1] + 1, np.nan)
        full[rows] = values
        return full

    whole = replace(sample, values=spread(sample.values), index=completed(sample.index, rows))
    return Intake(whole, None if driver is None else spread(driver), sample.index, rows)


def _checked_covariate(covariate: SeriesLike, y: SeriesLike, sample: Sample) -> Floats:
    cells: NDArray[np.object_] = np.ma.asarray(covariate, dtype=object).filled(np.nan)
    if cells.shape not in (sample.values.shape, (len(sample.values), 1)):
        raise EngineError(
            f"The covariate has shape {cells.shape} and {sample.name} has "
            f"{len(sample.values)} months. Give one value a month."
        )
    index = covariate.index if isinstance(covariate, _LABELLED) else sample.index
    if isinstance(y, _LABELLED) and not index.equals(sample.index):
        raise EngineError(f"The covariate and {sample.name} differ in their index. Align them.")
    name = getattr(covariate, "name", None)
    named = pd.Series(cells.ravel(), sample.index, name="The covariate" if name is None else name)
    return checked(named, method="a transition that depends on it", minimum=2, gaps=True).values
