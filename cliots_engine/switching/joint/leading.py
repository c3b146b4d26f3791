"""The yield curve and share prices, which move the chance of entering a recession."""

from dataclasses import dataclass

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.cycle.defaults import LEADING_MONTHS_NEEDED, SHARES, YIELD_CURVE
from cliots_engine.switching.joint._estimation import robust_units
from cliots_engine.switching.joint.adjustment import CLIP

_MOST_SHIFT = 2.5


@dataclass(frozen=True, eq=False)
class Leading:
    """Leading series. Each begins in the components' first month, and may end in any.

    `spread` is the long less the short interest rate, in percentage points, and `returns` the
    monthly log return on shares. One with under 24 months is left out.
    """

    spread: Floats | None = None
    returns: Floats | None = None

    @property
    def used(self) -> dict[str, Floats]:
        """Those that are long enough, by name."""
        given = {YIELD_CURVE: self.spread, SHARES: self.returns}
        return {
            name: values
            for name, values in given.items()
            if values is not None and np.count_nonzero(~np.isnan(values)) >= LEADING_MONTHS_NEEDED
        }

    def shifts(self, months: int) -> Floats:
        """Return what each series in use adds to the log odds of entering, months by series.

        The terms are -0.6 (S - 1) and -1.2 R, scaled down together if their sum passes 2.5. S is
        the mean spread, clipped to [-3, 4], of those of the months t - 14 to t - 3 that have one.
        R is the mean standardised return of t - 6 to t - 1, with a missing one taken as usual.
        """
        shifts = np.zeros((months, len(self.used)))
        for at, (name, values) in enumerate(self.used.items()):
            if name == YIELD_CURVE:
                total, count = _window(values.clip(-3, 4) - 1, months, 3, 14)
                shifts[:, at] = -0.6 * total / count.clip(1)
            else:
                centre, scale = robust_units(values[:, None])
                z = ((values - centre) / (scale[0] or 1)).clip(-CLIP, CLIP)
                shifts[:, at] = -1.2 * _window(z, months, 1, 6)[0] / 6
        shifts /= np.maximum(np.abs(shifts.sum(axis=1, keepdims=True)) / _MOST_SHIFT, 1)
        return shifts


def _window(values: Floats, months: int, nearest: int, furthest: int) -> tuple[Floats, Floats]:
    """Return the sum and the number of the values that lie so many months before each month."""
    window = np.zeros(furthest + 1)
    window[nearest:] = 1
    padded = np.concatenate([values, np.full(months, np.nan)])[:months]
    present = ~np.isnan(padded)
    total = np.convolve(np.where(present, padded, 0.0), window)
    return total[:months], np.convolve(present, window)[:months]


def shifted_transitions(transition: Floats, shifts: Floats) -> Floats:
    """Return one transition matrix a month, given the shifts of the log odds of entering."""
    odds = transition[1, 0] / transition[1, 1] * np.exp(shifts.sum(axis=1))
    transitions = np.tile(transition, (len(shifts), 1, 1))
    transitions[:, 1, 0], transitions[:, 1, 1] = odds / (1 + odds), 1 / (1 + odds)
    return transitions
