"""Which components have data that a model can use."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np

from cliots_engine.cycle.chronology import Periods
from cliots_engine.cycle.defaults import months_allowed
from tasks.errors import TaskError
from tasks.index.definition import Component, Definition
from tasks.index.prepare.growth import Growth, is_quarterly, take_growth
from tasks.index.prepare.seasons import require_no_seasons
from warehouse.snapshots import Snapshot


@dataclass(frozen=True)
class Usable:
    """A component with its growth, on the calendar of the index."""

    component: Component
    growth: Growth


@dataclass(frozen=True)
class LeftOut:
    """A component that is not in the index this time, and why."""

    component: Component
    status: Literal["absent", "stale", "unfit"]
    last_period: date | None
    reason: str
    quarterly: bool = False


def select_components(
    definition: Definition, snapshot: Snapshot
) -> tuple[Periods, list[Usable], list[LeftOut]]:
    """Take every component's growth, from the first month that any has to the last."""
    taken, left_out = [], []
    for component in map(definition.by.adapt, definition.components):
        try:
            taken.append(Usable(component, _checked_growth(definition, component, snapshot)))
        except TaskError as error:
            left_out.append(
                LeftOut(
                    component, "unfit", None, str(error), component.series in snapshot.quarterly
                )
            )
    present = np.flatnonzero(np.any([~np.isnan(t.growth.values) for t in taken], axis=0))
    if not len(present):
        names = ", ".join(component.series for component in definition.components)
        remedy = " ".join(out.reason for out in left_out)
        raise TaskError(
            f"No component of {definition.name} ({names}) has usable data as of {snapshot.as_of}. "
            + (remedy or "Load them with `cliots ingest`, or use a later --as-of.")
        )
    months, usable = slice(present[0], present[-1] + 1), []
    for candidate in taken:
        candidate = Usable(candidate.component, candidate.growth.during(months))
        if out := _out_of_date(candidate, definition.stale_after_months):
            left_out.append(out)
        else:
            usable.append(candidate)
    return taken[0].growth.periods[months], usable, left_out


def _checked_growth(definition: Definition, component: Component, snapshot: Snapshot) -> Growth:
    if not definition.by.takes_quarters and is_quarterly(component, snapshot):
        raise TaskError(
            f"{component.series} is quarterly, and {definition.by.labels.name} needs monthly "
            "series. The joint method takes both."
        )
    growth = take_growth(component, snapshot, definition.training.start)
    start, span = definition.training.start, growth.span
    # Growth over whole years has no seasons.
    if not component.adjust and (span % 12 or component.transform == "level"):
        monthly = growth if span == 1 else take_growth(component, snapshot, start, 1)
        is_level = component.transform == "level"
        step, values = monthly.span, monthly.values
        changes = values[step:] - values[:-step] if is_level else values
        require_no_seasons(component.series, changes, quarterly=growth.quarterly)
    return growth


def _out_of_date(candidate: Usable, stale_after_months: int) -> LeftOut | None:
    component, last = candidate.component, candidate.growth.last_period
    if last is None:
        reason = f"{component.series} has no data; load it with `cliots ingest`."
        return LeftOut(component, "absent", None, reason)
    limit = months_allowed(stale_after_months, quarterly=candidate.growth.quarterly)
    if (behind := candidate.growth.months_late) > limit:
        reason = (
            f"{component.series} ends in {last:%Y-%m}, {behind} months behind the index "
            f"(the limit is {limit}); load newer data."
        )
        return LeftOut(component, "stale", last, reason, candidate.growth.quarterly)
    return None


def require_quorum(
    name: str, as_of: date, usable: int, needed: int, left_out: list[LeftOut]
) -> None:
    """Refuse to give a reading from too few components."""
    if usable < needed:
        raise TaskError(
            f"No nowcast as of {as_of}: {name} has {usable} usable component(s) and needs "
            f"{needed}. {' '.join(out.reason for out in left_out)}"
        )
