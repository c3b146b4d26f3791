"""All that a run concludes from its inputs: the nowcast, its state and the second opinion."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tasks.bugs import describe_error
from tasks.errors import EXPECTED_ERRORS, TaskError
from tasks.findings import Finding
from tasks.index.confirmation import Suspects, find_suspects
from tasks.index.definition import Definition
from tasks.index.methods import Move
from tasks.index.next_month import WhatItWouldTake, what_it_would_take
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
    next_month: WhatItWouldTake | None

    def why_unconfirmed(self, position: int) -> str | None:
        """Name the outlying value that the state of a month rests on, if it does."""
        return self.suspects.reason if self.suspects and self.unconfirmed[position] else None


def assess(warehouse: Warehouse, inputs: Inputs) -> Assessment:
    """Compute the index. No failure of the second opinion or of an explanation can stop it."""
    definition, snapshot = inputs.definition, inputs.snapshot
    nowcast, state, suspects, unconfirmed = decide(warehouse, definition, snapshot)
    findings = list(about_index(nowcast))
    if suspects and unconfirmed[-1]:
        news = (
            "the recession signal is unconfirmed"
            if state.in_recession
            else "an outlying value may hide a recession"
        )
        title = f"{definition.name}: {news}"
        text = f"Unconfirmed. {suspects.reason}"
        findings.append(Finding("unconfirmed", nowcast.state, "serious", text, title))
    elif suspects and suspects.repaired is None:
        findings.append(Finding("unchecked", nowcast.state, "note", suspects.reason))
    earlier = {row["run_id"]: row for row in (inputs.previous, inputs.told) if row}
    moves, next_month = {}, None
    with _noting_failure("Why the index moved", findings):
        moves = {run_id: split_change(warehouse, nowcast, row) for run_id, row in earlier.items()}
    if definition.by.says_what_it_would_take:
        with _noting_failure("What it would take", findings):
            next_month = what_it_would_take(nowcast, state, snapshot)
    opinion = _second_opinion(warehouse, nowcast, snapshot, findings)
    return Assessment(nowcast, suspects, unconfirmed, *opinion, moves, findings, next_month)


@contextmanager
def _noting_failure(subject: str, findings: list[Finding]) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        text = f"{subject} could not be worked out. {describe_error(error)}"
        findings.append(Finding("unchecked", subject, "note", text))


def _second_opinion(
    warehouse: Warehouse, nowcast: Nowcast, snapshot: Snapshot, findings: list[Finding]
) -> tuple[Nowcast | None, SecondOpinion]:
    second = nowcast.definition.by_other_method()
    try:
        other, _ = _with_state(warehouse, *read_day(second, snapshot))
    except Exception as error:
        reason = describe_error(error)
        if not isinstance(error, EXPECTED_ERRORS):
            text = f"The second opinion could not be worked out. {reason}"
            findings.append(Finding("unchecked", "The second opinion", "note", text))
        return None, SecondOpinion(second.method, reason=reason)
    says = other.period, other.value, other.state, other.since, other.is_provisional
    return other, SecondOpinion(second.method, *says, agrees=other.state == nowcast.state)


def decide(
    warehouse: Warehouse, definition: Definition, snapshot: Snapshot
) -> tuple[Nowcast, State, Suspects | None, NDArray[np.bool_]]:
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
    return nowcast, state, suspects, unconfirmed


def _with_state(warehouse: Warehouse, nowcast: Nowcast, day: Day) -> tuple[Nowcast, State]:
    def earlier() -> Iterator[Snapshot]:
        series_ids, first = nowcast.definition.series_ids, first_day_that_matters(nowcast.period)
        days = [d for d in vintage_dates(warehouse, series_ids) if first <= d < nowcast.as_of]
        yield from read_snapshots(warehouse, series_ids, days[::-1])

    return carry_state(nowcast, day, earlier())
