"""From a component's levels to the growth that its model sees."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats
from cliots_engine.cycle.chronology import Periods
from tasks.errors import TaskError
from tasks.index.definition import Component, Covariate
from tasks.index.prepare.seasons import without_seasons
from warehouse.snapshots import Snapshot


@dataclass(frozen=True, eq=False)
class Growth:
    """Signed log growth, or the component's other `transform`, month by month.

    `spliced_from` gives each month's series, as a position in (series, *splice). A `quarterly`
    one has its change from the quarter before in each quarter's middle month.
    """

    periods: Periods
    values: Floats
    spliced_from: NDArray[np.int64]
    covariate: Floats | None
    span: int
    quarterly: bool = False

    @cached_property
    def _content(self) -> tuple[object, ...]:
        arrays = self.periods, self.values, self.spliced_from, self.covariate
        return self.span, *(array.tobytes() for array in arrays if array is not None)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Growth) and self._content == other._content

    def __hash__(self) -> int:
        return hash(self._content)

    @property
    def last_period(self) -> date | None:
        """The last month that has a value."""
        present = self.periods[~np.isnan(self.values)]
        return present[-1].item() if len(present) else None

    @property
    def months_late(self) -> int:
        """How many months at the end have no value."""
        return int(np.argmax(~np.isnan(self.values[::-1])))

    @property
    def is_late(self) -> bool:
        """Whether the last month has no value; if quarterly, not even the quarter before it."""
        return self.months_late > (4 if self.quarterly else 0)

    def position_of(self, period: date) -> int:
        """Return the position of a month, or of the last one before it."""
        return int(np.searchsorted(self.periods, np.datetime64(period, "M"), side="right")) - 1

    def through(self, period: date) -> "Growth":
        """Blank the months after this one."""
        is_later = self.periods > np.datetime64(period, "M")
        return replace(self, values=np.where(is_later, np.nan, self.values))

    def during(self, months: slice) -> "Growth":
        """Keep these positions only."""
        covariate = None if self.covariate is None else self.covariate[months]
        return Growth(
            self.periods[months],
            self.values[months],
            self.spliced_from[months],
            covariate,
            self.span,
            self.quarterly,
        )


def take_growth(
    component: Component, snapshot: Snapshot, start: date | None, span: int | None = None
) -> Growth:
    """Take a component's growth from `start` on, each spliced series replacing those before it.

    Splicing growth, not levels, is what lets the series differ in base and units. `span` replaces
    the component's own.
    """
    first = int(np.searchsorted(snapshot.periods, np.datetime64(start, "M"))) if start else 0
    quarterly = is_quarterly(component, snapshot)
    periods, span = snapshot.periods[first:], 3 if quarterly else span or component.span
    values, spliced_from = np.full(len(periods), np.nan), np.zeros(len(periods), dtype=np.int64)
    for position, series_id in enumerate((component.series, *component.splice)):
        if series_id in snapshot.levels:
            growth = component.sign * _change(
                snapshot, series_id, span, first, component.transform, component.adjust
            )
            present = ~np.isnan(growth)
            values[present], spliced_from[present] = growth[present], position
    covariate = component.model.covariate
    return Growth(
        periods,
        values,
        spliced_from,
        _lagged(covariate, snapshot, first) if covariate else None,
        span,
        quarterly,
    )


def is_quarterly(component: Component, snapshot: Snapshot) -> bool:
    """Tell whether a component's series are quarterly. They must all be, or none."""
    held = [name for name in (component.series, *component.splice) if name in snapshot.levels]
    quarterly = [name for name in held if name in snapshot.quarterly]
    if quarterly and quarterly != held:
        raise TaskError(
            f"{component.name} splices the quarterly {quarterly[0]} with a monthly series. "
            "Make them two components."
        )
    return bool(quarterly)


def _change(
    snapshot: Snapshot, series_id: str, span: int, first: int, transform: str, adjust: bool
) -> Floats:
    needed = max(first - span, 0)
    values = snapshot.levels[series_id][needed:]
    if transform == "log-growth":
        if (values <= 0).any():
            at = int((values <= 0).argmax())
            raise TaskError(
                f"{series_id} is {values[at]:g} in {snapshot.periods[needed + at]}, which has no "
                "logarithm. Correct that value or, for a balance or a spread, set "
                '`transform = "difference"`.'
            )
        values = np.log(values)
    if adjust:
        values = without_seasons(series_id, values, quarterly=series_id in snapshot.quarterly)
    if transform != "level":
        values = values - np.concatenate([np.full(span, np.nan), values])[: len(values)]
    return values[first - needed :]


def _lagged(covariate: Covariate, snapshot: Snapshot, first: int) -> Floats:
    if covariate.series not in snapshot.levels:
        raise TaskError(
            f"The covariate {covariate.series} has no data as of {snapshot.as_of}. "
            "Load it with `cliots ingest`."
        )
    if covariate.series in snapshot.quarterly:
        raise TaskError(f"The covariate {covariate.series} is quarterly. Choose a monthly series.")
    values = snapshot.levels[covariate.series]
    if covariate.span:
        values = _change(snapshot, covariate.series, covariate.span, 0, "log-growth", False)
    return np.concatenate([np.full(covariate.lag, np.nan), values])[first : len(values)]
