"""From a component's levels to the growth that its model sees."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats
from cliots_engine.cycle.chronology import Periods
from cliots_engine.cycle.growth import log_growth
from tasks.errors import TaskError
from tasks.index.definition import Component, Covariate
from warehouse.snapshots import Snapshot


@dataclass(frozen=True)
class Growth:
    """Signed log growth, month by month.

    `spliced_from` gives each month's series, as a position in (series, *splice).
    """

    periods: Periods
    values: Floats
    spliced_from: NDArray[np.int64]
    covariate: Floats | None

    @property
    def last_period(self) -> date | None:
        """The last month that has a value."""
        present = self.periods[~np.isnan(self.values)]
        return present[-1].item() if len(present) else None

    @property
    def months_late(self) -> int:
        """How many months at the end have no value."""
        return int(np.argmax(~np.isnan(self.values[::-1])))

    def during(self, months: slice) -> "Growth":
        """Keep these positions only."""
        covariate = None if self.covariate is None else self.covariate[months]
        return Growth(
            self.periods[months], self.values[months], self.spliced_from[months], covariate
        )


def take_growth(component: Component, snapshot: Snapshot, start: date | None) -> Growth:
    """Take a component's growth from `start` on, each spliced series replacing those before it.

    Splicing growth, not levels, is what lets the series differ in base and units.
    """
    first = int(np.searchsorted(snapshot.periods, np.datetime64(start, "M"))) if start else 0
    periods = snapshot.periods[first:]
    values, spliced_from = np.full(len(periods), np.nan), np.zeros(len(periods), dtype=np.int64)
    for position, series_id in enumerate((component.series, *component.splice)):
        if series_id in snapshot.levels:
            growth = component.sign * _growth(snapshot, series_id, component.span, first)
            present = ~np.isnan(growth)
            values[present], spliced_from[present] = growth[present], position
    covariate = component.model.covariate
    return Growth(
        periods, values, spliced_from, _lagged(covariate, snapshot, first) if covariate else None
    )


def _growth(snapshot: Snapshot, series_id: str, span: int, first: int) -> Floats:
    needed = max(first - span, 0)
    levels = snapshot.levels[series_id][needed:]
    if (levels <= 0).any():
        at = int((levels <= 0).argmax())
        raise TaskError(
            f"{series_id} is {levels[at]:g} in {snapshot.periods[needed + at]}, which has no "
            "logarithm. Correct that value, or load positive levels and not changes."
        )
    return log_growth(levels, span)[first - needed :]


def _lagged(covariate: Covariate, snapshot: Snapshot, first: int) -> Floats:
    if covariate.series not in snapshot.levels:
        raise TaskError(
            f"The covariate {covariate.series} has no data as of {snapshot.as_of}. "
            "Load it with `cliots ingest`."
        )
    values = snapshot.levels[covariate.series]
    if covariate.span:
        values = _growth(snapshot, covariate.series, covariate.span, 0)
    return np.concatenate([np.full(covariate.lag, np.nan), values])[first : len(values)]
