"""All that a run concludes from its inputs: the nowcast, its state and the second opinion."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tasks.bugs import describe_error
from tasks.errors import TaskError
from tasks.findings import Finding
from tasks.index.confirmation import Suspects, find_suspects
from tasks.index.definition import Definition
from tasks.index.methods import Move
from tasks.index.nowcast import Nowcast, compute_nowcast
from tasks.index.state import Day, State, carry_state, first_day_that_matters, read_day
from tasks.reading.model import SecondOpinion
from tasks.run.findings import about_index
from tasks.run.inputs import Inputs
from tasks.run.movement import split_change
from warehouse.connection import Warehouse
from warehouse.snapshots import Snapshot, read_snapshots, vintage_dates


@dataclass(frozen=True)
class Assessment:
    """`other` is the other method's nowcast, if it has one; `second_opinion` sums it up.

    `moves` explain the change since earlier readings, by their run's id.
    """

    nowcast: Nowcast
    suspects: Suspects | None
    unconfirmed: NDArray[np.bool_]
    other: Nowcast | None
    second_opinion: SecondOpinion
    moves: dict[int, list[Move]]
    findings: list[Finding]

    def why_unconfirmed(self, position: int) -> str | None:
        """Name the outlying value that the state of a month rests on, if it does."""
        return self.suspects.reason if self.suspects and self.unconfirmed[position] else None


def assess(warehouse: Warehouse, inputs: Inputs) -> Assessment:
    """Compute the index. No failure of the second opinion or of an explanation can stop it."""
    definition, snapshot = inputs.definition, inputs.snapshot
    nowcast, suspects, unconfirmed = decide(warehouse, definition, snapshot)
    findings = list(about_index(nowcast))
    if suspects and unconfirmed[-1]:
        title = f"{definition.name}: the {nowcast.state} signal is unconfirmed"
        text = f"Unconfirmed. {suspects.reason}"
        findings.append(Finding("unconfirmed", nowcast.state, "serious", text, title))
    elif suspects and suspects.repaired is None:
        findings.append(Finding("unchecked", nowcast.state, "note", suspects.reason))
    try:
        earlier = {row["run_id"]: row for row in (inputs.previous, inputs.told) if row}
        moves = {run_id: split_change(warehouse, nowcast, row) for run_id, row in earlier.items()}
    except Exception as error:
        moves, text = {}, f"Why the index moved could not be worked out. {describe_error(error)}"
        findings.append(Finding("unchecked", "move", "note", text))
    opinion = _second_opinion(warehouse, nowcast, snapshot)
    return Assessment(nowcast, suspects, unconfirmed, *opinion, moves, findings)


def _second_opinion(
    warehouse: Warehouse, nowcast: Nowcast, snapshot: Snapshot
) -> tuple[Nowcast | None, SecondOpinion]:
    second = nowcast.definition.by_other_method()
    try:
        other, _ = _with_state(warehouse, *read_day(second, snapshot))
    except Exception as error:
        return None, SecondOpinion(second.method, reason=describe_error(error))
    says = other.period, other.value, other.state, other.since, other.is_provisional
    return other, SecondOpinion(second.method, *says, agrees=other.state == nowcast.state)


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
