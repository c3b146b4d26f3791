"""All that a run concludes from its inputs: the nowcast, its state and the second opinion."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tasks.bugs import describe_error
from tasks.errors import TaskError
from tasks.index.confirmation import Suspects, find_suspects
from tasks.index.definition import Definition
from tasks.index.nowcast import Nowcast, compute_nowcast
from tasks.index.state import Day, State, carry_state, first_day_that_matters, read_day
from tasks.reading.model import SecondOpinion
from tasks.run.findings import about_loads, find_cautions
from warehouse.connection import Warehouse
from warehouse.snapshots import Snapshot, read_snapshots, vintage_dates


@dataclass(frozen=True)
class Assessment:
    """`other` is the other method's nowcast, if it has one; `second_opinion` sums it up."""

    nowcast: Nowcast
    suspects: Suspects | None
    unconfirmed: NDArray[np.bool_]
    other: Nowcast | None
    second_opinion: SecondOpinion
    cautions: tuple[str, ...]

    def why_unconfirmed(self, position: int) -> str | None:
        """Name the outlying value that the state of a month rests on, if it does."""
        return self.suspects.reason if self.suspects and self.unconfirmed[position] else None


def assess(warehouse: Warehouse, definition: Definition, snapshot: Snapshot) -> Assessment:
    """Compute both methods. The second can never fail the run."""
    nowcast, suspects, unconfirmed = decide(warehouse, definition, snapshot)
    second, other = definition.by_other_method(), None
    try:
        other, _ = _with_state(warehouse, *read_day(second, snapshot))
        says = other.period, other.value, other.state, other.since, other.is_provisional
        opinion = SecondOpinion(second.method, *says, agrees=other.state == nowcast.state)
    except Exception as error:
        opinion = SecondOpinion(second.method, reason=describe_error(error))
    unchecked = [suspects.reason] if suspects and suspects.repaired is None else []
    cautions = *about_loads(warehouse, nowcast), *find_cautions(nowcast), *unchecked
    return Assessment(nowcast, suspects, unconfirmed, other, opinion, cautions)


def decide(
    warehouse: Warehouse, definition: Definition, snapshot: Snapshot
) -> tuple[Nowcast, Suspects | None, NDArray[np.bool_]]:
    """Return the nowcast with its state, its outlying values, and the months that rest on them."""
    try:
        own = compute_nowcast(definition, snapshot)
    except TaskError as error:
        raise TaskError(f"{error} {definition.by.labels.advice}".strip()) from None
    suspects = find_suspects(own, snapshot)
    day = Day.of(own, suspects)
    nowcast, state = _with_state(warehouse, own, day)
    without = (
        own.in_recession if day.repaired is None else definition.rule.in_recession(day.repaired)
    )
    # A month whose state was carried from an earlier vintage does not rest on today's values.
    unconfirmed = (without != own.in_recession) & (own.in_recession == nowcast.in_recession)
    unconfirmed[-1] = state.is_unconfirmed
    return nowcast, suspects, unconfirmed


def _with_state(warehouse: Warehouse, nowcast: Nowcast, day: Day) -> tuple[Nowcast, State]:
    def earlier() -> Iterator[Snapshot]:
        series_ids, first = nowcast.definition.series_ids, first_day_that_matters(nowcast.period)
        days = [d for d in vintage_dates(warehouse, series_ids) if first <= d < nowcast.as_of]
        yield from read_snapshots(warehouse, series_ids, days[::-1])

    return carry_state(nowcast, day, earlier())
