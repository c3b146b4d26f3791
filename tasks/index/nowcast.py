"""The nowcast: a pure function of a definition and the data known on one day."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats
from cliots_engine.cycle import Chronology
from cliots_engine.cycle.chronology import Periods, add_months
from cliots_engine.cycle.signals import Kind
from tasks.errors import TaskError
from tasks.index.chronology import known_chronology, why_undated
from tasks.index.definition import Definition
from tasks.index.methods import Fitted, Used
from tasks.index.prepare.selection import LeftOut, select_components
from warehouse.snapshots import Snapshot


def state_name(in_recession: bool | np.bool_) -> str:
    """Return the word that users see for a state."""
    return "recession" if in_recession else "expansion"


@dataclass(frozen=True)
class LateStart:
    """A month that was no longer the newest reached `value` with the data of `as_of`."""

    period: date
    value: float
    as_of: date


@dataclass(frozen=True)
class Nowcast:
    """An index's whole history as of one day. Its last month is the reading.

    `undated` says why the chronology's series gave no dates. `late` is set if late data started
    the recession.
    """

    definition: Definition
    as_of: date
    periods: Periods
    model: Fitted
    left_out: tuple[LeftOut, ...]
    in_recession: NDArray[np.bool_]
    chronology: Chronology
    undated: str | None = None
    late: LateStart | None = None

    @property
    def components(self) -> Sequence[Used]:
        """The components in use."""
        return self.model.components

    @property
    def values(self) -> Floats:
        """The probability of recession, month by month."""
        return self.model.values

    @property
    def period(self) -> date:
        """The month of the reading."""
        return self.period_at(-1)

    @property
    def value(self) -> float:
        """The probability of recession in that month."""
        return float(self.values[-1])

    @property
    def state(self) -> str:
        """`recession` or `expansion`."""
        return state_name(self.in_recession[-1])

    @property
    def since(self) -> date:
        """The first month of that state."""
        return self.period_at(self.spell_start(len(self.periods) - 1))

    @property
    def is_provisional(self) -> bool:
        """Whether the month of the reading has too few data to change the state."""
        return self.model.provisional_months > 0

    def period_at(self, position: int) -> date:
        """Return one month of the calendar."""
        period: date = self.periods[position].item()
        return period

    def spell_start(self, position: int) -> int:
        """Return the position at which the state of this month began."""
        other = np.flatnonzero(self.in_recession[: position + 1] != self.in_recession[position])
        return int(other[-1]) + 1 if len(other) else 0

    def turning_point(self, kind: Kind, crossing: date) -> date:
        """Return the peak or trough that a crossing implies, between it and the one before."""
        at = int(np.searchsorted(self.periods, np.datetime64(crossing, "M")))
        lag = self.model.months_to_signal(self, kind, at)
        return max(add_months(crossing, -1 - lag), self.period_at(self.spell_start(max(at - 1, 0))))

    def band(self) -> tuple[float, float]:
        """Return the reading's 5th and 95th percentiles over draws of the parameters."""
        lower, upper = np.percentile(self.model.draws(np.random.default_rng(0)), [5, 95])
        return float(lower), float(upper)


def compute_nowcast(definition: Definition, snapshot: Snapshot) -> Nowcast:
    """Take growth, refit the index's method and apply its rule. Runs and replays both call this."""
    periods, usable, left_out = select_components(definition, snapshot)
    undated = why_undated(definition.chronology, snapshot)
    # Only the adaptive estimates are made to work with no known recession.
    if undated and not (definition.is_adaptive or definition.chronology.recessions):
        raise TaskError(undated)
    # Settled by the end of the data, so that the same data give the same reading on a later day.
    data_end = add_months(periods[-1].item(), 1)
    chronology = known_chronology(definition.chronology, snapshot).settled_by(data_end)
    model, left_out = definition.by.fit(definition, snapshot, usable, left_out, chronology)
    periods = model.components[0].growth.periods
    states = definition.rule.in_recession(deciding_values(model))
    return Nowcast(
        definition, snapshot.as_of, periods, model, tuple(left_out), states, chronology, undated
    )


def deciding_values(model: Fitted) -> Floats:
    """Return the values that the rule sees: NaN in a provisional month, which keeps the state."""
    values = model.values.copy()
    values[len(values) - model.provisional_months :] = np.nan
    return values
