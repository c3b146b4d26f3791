"""From a probability to a state."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError

LATE_MONTHS = 2


@dataclass(frozen=True)
class DecisionRule:
    """When to call a recession, and when to call its end.

    A recession starts once the value has been above `entry` for `entry_months` running, and
    ends once it has been below `exit` for `exit_months`. The state changes in the confirming
    month, never earlier. A missing month keeps the state and the count as they were.

    Late data can lift a month that is no longer the newest. With a `late_entry`, one of the two
    months before the newest starts a recession too, by passing both that and `entry`.
    """

    entry: float = 0.5
    exit: float = 0.5
    entry_months: int = 1
    exit_months: int = 1
    late_entry: float | None = None

    def __post_init__(self) -> None:
        if not 0 < self.exit <= self.entry < 1:
            raise EngineError(
                f"entry is {self.entry:g} and exit {self.exit:g}; they need 0 < exit <= entry < 1"
            )
        if min(self.entry_months, self.exit_months) < 1:
            raise EngineError("entry_months and exit_months must be at least 1")
        if self.late_entry is not None and not 0 < self.late_entry <= 1:
            raise EngineError(f"late_entry is {self.late_entry:g}; it needs 0 < late_entry <= 1")

    def in_recession(self, values: Floats) -> NDArray[np.bool_]:
        """Return each month's state, starting from expansion."""
        present = np.flatnonzero(~np.isnan(values))
        calls = np.zeros(len(values), dtype=np.int8)
        calls[present] = self.calls(values[present])
        last_call = np.maximum.accumulate(np.where(calls, np.arange(len(values)), 0))
        states: NDArray[np.bool_] = calls[last_call] == 1
        return states

    def calls(self, values: Floats) -> NDArray[np.int8]:
        """Return 1 where a month confirms recession, -1 expansion, and 0 where it keeps the state.

        Months run along the last axis, with no gaps.
        """
        starts = _confirmed(values > self.entry, self.entry_months)
        return starts.astype(np.int8) - _confirmed(values < self.exit, self.exit_months)

    def late_start(self, values: Floats, eligible: int = LATE_MONTHS) -> int | None:
        """Return how many months before the newest is the first that starts a recession late.

        Only the `eligible` months before the newest count: those after the last signal ended.
        """
        if self.late_entry is None:
            return None
        recent = values[-LATE_MONTHS - self.entry_months :]
        passes = _confirmed(recent > max(self.late_entry, self.entry), self.entry_months)
        furthest = min(eligible, LATE_MONTHS, len(values) - 1)
        return next((back for back in range(furthest, 0, -1) if passes[-1 - back]), None)


def _confirmed(holds: NDArray[np.bool_], months: int) -> NDArray[np.bool_]:
    if months == 1:
        return holds
    positions = np.arange(holds.shape[-1])
    return positions - np.maximum.accumulate(np.where(holds, -1, positions), axis=-1) >= months
