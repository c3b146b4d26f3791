"""The nowcast: a pure function of a definition and the data known on one day."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats
from cliots_engine.cycle import Chronology, judge_signals, seri
from cliots_engine.cycle.chronology import Periods, add_months
from cliots_engine.cycle.index import split_seri
from cliots_engine.cycle.signals import Kind
from tasks.errors import TaskError
from tasks.index.component import FittedComponent, fit_component
from tasks.index.definition import Component, Definition
from tasks.index.growth import Growth, take_growth
from tasks.index.reference import known_chronology
from warehouse.snapshots import Snapshot


def state_name(in_recession: bool | np.bool_) -> str:
    """Return the word that users see for a state."""
    return "recession" if in_recession else "expansion"


@dataclass(frozen=True)
class LeftOut:
    """A component that is not in the index this time, and why."""

    component: Component
    status: Literal["absent", "stale", "unfit"]
    last_period: date | None
    reason: str


@dataclass(frozen=True)
class Nowcast:
    """An index's whole history as of one day. Its last month is the reading.

    `probabilities` is months by components, NaN where a component does not count.
    """

    definition: Definition
    as_of: date
    periods: Periods
    components: tuple[FittedComponent, ...]
    left_out: tuple[LeftOut, ...]
    probabilities: Floats
    values: Floats
    in_recession: NDArray[np.bool_]
    chronology: Chronology

    @property
    def period(self) -> date:
        """The month of the reading."""
        period: date = self.periods[-1].item()
        return period

    @property
    def value(self) -> float:
        """The probability of recession in that month."""
        return float(self.values[-1])

    @property
    def state(self) -> str:
        """`recession` or `expansion`."""
        return state_name(self.in_recession[-1])

    @property
    def risks(self) -> tuple[list[float], list[float]]:
        """The components' false-signal risks, and their missed-signal risks."""
        return _risks(self.components)

    @property
    def weights(self) -> Floats:
        """What a unit of each probability adds to the index, months by components."""
        return split_seri(self.probabilities, *self.risks)[0]

    @property
    def contributions(self) -> Floats:
        """The terms that add up to the index, months by components."""
        return split_seri(self.probabilities, *self.risks)[1]

    def spell_start(self, position: int) -> int:
        """Return the position at which the state of this month began."""
        other = np.flatnonzero(self.in_recession[: position + 1] != self.in_recession[position])
        return int(other[-1]) + 1 if len(other) else 0

    def turning_point(self, kind: Kind, crossing: date) -> date:
        """Return the peak or trough that a crossing implies, given the index's usual lag."""
        # Whole months of the mean lag, which gives the paper's dates for 2001.
        record = judge_signals(self.periods, self.in_recession, self.chronology)
        return add_months(crossing, -1 - math.floor(record.mean_lag_months(kind) or 0))


def compute_nowcast(definition: Definition, snapshot: Snapshot) -> Nowcast:
    """Take growth, refit every component and combine them. Runs and replays both call this."""
    growths = _take_growths(definition, snapshot)
    periods = growths[0].periods
    # Settled by the end of the data, so that the same data give the same risks on a later day.
    data_end = add_months(periods[-1].item(), 1)
    chronology = known_chronology(definition.chronology, snapshot).settled_by(data_end)
    outcomes = [
        _fit_or_leave_out(component, growth, definition, chronology)
        for component, growth in zip(definition.components, growths, strict=True)
    ]
    components = tuple(o for o in outcomes if isinstance(o, FittedComponent))
    left_out = tuple(o for o in outcomes if isinstance(o, LeftOut))
    if len(components) < definition.quorum:
        raise TaskError(
            f"No nowcast as of {snapshot.as_of}: {definition.name} has {len(components)} usable "
            f"component(s) and needs {definition.quorum}. {' '.join(o.reason for o in left_out)}"
        )
    _check_floor(definition, components)
    probabilities = np.column_stack(
        [_counted(c, definition.stale_after_months) for c in components]
    )
    values = seri(probabilities, *_risks(components))
    in_recession = definition.rule.in_recession(values)
    return Nowcast(
        definition,
        snapshot.as_of,
        periods,
        components,
        left_out,
        probabilities,
        values,
        in_recession,
        chronology,
    )


def _take_growths(definition: Definition, snapshot: Snapshot) -> list[Growth]:
    """Take every component's growth, from the first month that any has to the last."""
    start = definition.training.start
    growths = [take_growth(component, snapshot, start) for component in definition.components]
    present = np.flatnonzero(~np.isnan([growth.values for growth in growths]).all(axis=0))
    if not len(present):
        names = ", ".join(component.series for component in definition.components)
        raise TaskError(
            f"No component of {definition.name} ({names}) has usable data as of {snapshot.as_of}. "
            "Load them with `cliots ingest`, or use a later --as-of."
        )
    return [growth.during(slice(present[0], present[-1] + 1)) for growth in growths]


def _fit_or_leave_out(
    component: Component, growth: Growth, definition: Definition, chronology: Chronology
) -> FittedComponent | LeftOut:
    last = growth.last_period
    if last is None:
        reason = f"{component.series} has no data; load it with `cliots ingest`."
        return LeftOut(component, "absent", None, reason)
    if (behind := growth.months_late) > definition.stale_after_months:
        reason = (
            f"{component.series} ends in {last:%Y-%m}, {behind} months behind the index "
            f"(the limit is {definition.stale_after_months}); load newer data."
        )
        return LeftOut(component, "stale", last, reason)
    try:
        fitted = fit_component(component, growth, definition.training, chronology)
        if fitted.false_signal_risk + fitted.missed_signal_risk >= 1:
            raise TaskError(
                f"{component.series} signals no better than chance: its risks of a false and a "
                f"missed signal are {fitted.false_signal_risk:.2f} and "
                f"{fitted.missed_signal_risk:.2f}. Check its sign and the chronology."
            )
    except TaskError as error:
        if not component.optional:
            raise
        return LeftOut(component, "unfit", last, str(error))
    return fitted


def _check_floor(definition: Definition, components: tuple[FittedComponent, ...]) -> None:
    """Missed signals lift the index's floor, and above the exit no recession could ever end."""
    floor = seri(np.zeros((1, len(components))), *_risks(components))[0]
    if floor >= definition.rule.exit:
        worst = max(components, key=lambda fitted: fitted.missed_signal_risk)
        raise TaskError(
            f"{definition.name} cannot fall below {floor:.2f}, so it would never cross its exit "
            f"of {definition.rule.exit:g}: {worst.component.series} misses "
            f"{worst.missed_signal_risk:.0%} of the turning points. Check the chronology, set "
            "missed_signal_risk, or raise rule.exit."
        )


def _counted(fitted: FittedComponent, stale_after_months: int) -> Floats:
    """Blank the months before a component starts, and those too far into a gap to carry it."""
    positions = np.arange(len(fitted.growth.values), dtype=np.float64)
    last_seen = np.maximum.accumulate(np.where(np.isnan(fitted.growth.values), -np.inf, positions))
    return np.where(
        positions - last_seen <= stale_after_months, fitted.filtered_probability, np.nan
    )


def _risks(components: tuple[FittedComponent, ...]) -> tuple[list[float], list[float]]:
    return [c.false_signal_risk for c in components], [c.missed_signal_risk for c in components]
