"""The mark that each type of outlier leaves on a series and on its residuals."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cliots_engine.arima.model import Arima
from cliots_engine.arima.recursions import filtered
from cliots_engine.arrays import Floats

# Where types fit equally well, as all do in the last period, the first of these is chosen.
TYPES = ("AO", "LS", "TC", "IO")
# The share of an effect that is left a period later. An IO follows the model instead.
_PERSISTENCE = {"AO": 0.0, "LS": 1.0, "TC": 0.7}
_ONE = np.ones(1)


class Outlier(NamedTuple):
    position: int
    type: str


class Patterns:
    """The regressors of Chen and Liu (1993) for one model and n periods.

    With pi(B) = ar(B) differences(B) / ma(B), an outlier adds to the residuals its effect times
    pi(B) for an AO, pi(B) / (1 - B) for an LS, pi(B) / (1 - 0.7 B) for a TC, and 1 for an IO.
    """

    def __init__(self, model: Arima, n: int) -> None:
        ar, self._ma = model.polynomials()
        self._ar = np.convolve(ar, model.order.differencing())
        pulse = np.eye(1, n)[0]
        weights = self.residuals(pulse)
        self._in_residuals = {kind: _persisting(kind, weights) for kind in _PERSISTENCE}
        self._in_residuals["IO"] = pulse
        self._in_series = {kind: _persisting(kind, pulse) for kind in _PERSISTENCE}
        self._in_series["IO"] = filtered(self._ma, self._ar, pulse)

    def residuals(self, x: Floats) -> Floats:
        """Return pi(B) x."""
        return filtered(self._ar, self._ma, x)

    def regressors(self, outliers: Sequence[Outlier]) -> Floats:
        """Return, one row an outlier, what a unit effect adds to the residuals."""
        n = len(self._in_residuals["IO"])
        rows = np.zeros((len(outliers), n))
        for row, (position, kind) in zip(rows, outliers, strict=True):
            row[position:] = self._in_residuals[kind][: n - position]
        return rows

    def total_effect(self, outliers: Sequence[Outlier], effects: Floats) -> Floats:
        """Return what the outliers add to the series."""
        total = np.zeros(len(self._in_series["IO"]))
        for (position, kind), effect in zip(outliers, effects, strict=True):
            total[position:] += effect * self._in_series[kind][: len(total) - position]
        return total

    def sums_of_squares(self, types: Sequence[str]) -> Floats:
        """Return that of the regressor of each type (rows) and date (columns)."""
        return np.array([np.cumsum(self._in_residuals[kind] ** 2)[::-1] for kind in types])

    def products(self, types: Sequence[str], x: Floats) -> list[Floats]:
        """Return, for each type, the inner product of `x` with its regressor at every date.

        Running the filters backwards in time gives all dates in one pass.
        """
        backwards = self.residuals(x[::-1])
        return [x if kind == "IO" else _persisting(kind, backwards)[::-1] for kind in types]


def _persisting(kind: str, x: Floats) -> Floats:
    return x if kind == "AO" else filtered(_ONE, np.array([1, -_PERSISTENCE[kind]]), x)
