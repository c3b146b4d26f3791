"""Local minimisation of a criterion over a box of stationary, invertible models."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from cliots_engine._climb import Peak, Surface, climb
from cliots_engine.arrays import Floats
from cliots_engine.longmemory.criteria import Criterion, Whittle
from cliots_engine.longmemory.model import Factor, Model
from cliots_engine.longmemory.whittle import polynomial

_TOLERANCE = 1e-8
_GRADIENT_STEP = 1e-7


@dataclass(frozen=True)
class Box:
    """Limits for a point: each factor's frequency, each one's d, then the AR and the MA terms.

    The terms are partial autocorrelations, so that every point is stationary and invertible.
    Equal limits hold a coordinate fixed.
    """

    frequencies: tuple[tuple[float, float], ...]
    exponents: tuple[tuple[float, float], ...]
    p: int
    q: int

    @property
    def limits(self) -> Floats:
        """The lower limits, then the upper."""
        pairs = [*self.frequencies, *self.exponents, *[(-1.0, 1.0)] * (self.p + self.q)]
        return np.array(pairs).T.copy()

    def model(self, point: Floats) -> Model:
        k, values = len(self.frequencies), point.tolist()
        return Model(
            tuple(map(Factor, values[:k], values[k : 2 * k])),
            polynomial(point[2 * k : 2 * k + self.p]),
            polynomial(point[2 * k + self.p :]),
        )


@dataclass(frozen=True)
class Solution:
    """A point of a box, and its cost."""

    box: Box
    point: Floats
    cost: float
    converged: bool = True

    @property
    def model(self) -> Model:
        return self.box.model(self.point)


def descend(criterion: Criterion, box: Box, start: Floats) -> Solution:
    """Go downhill from `start` to a local minimum."""
    return descend_each(criterion, box, [start])[0]


def descend_each(criterion: Criterion, box: Box, starts: list[Floats]) -> list[Solution]:
    """Go downhill from each start, to a local minimum or to one that an earlier start found."""
    limits, k, n = box.limits, len(box.frequencies), criterion.n
    free = np.flatnonzero(limits[0] < limits[1])
    surface = _compiled(criterion, box) or partial(_by_differences, criterion, box, free)
    # A frequency is known to about 2 / n, and the rest to about 1 / sqrt(n).
    curvature = np.diag([n**2 / 4] * k + [4.0 * n] * k + [1.0 * n] * (box.p + box.q))
    peaks: list[Peak] = []
    for start in starts:
        peaks.append(climb(surface, start, curvature, limits, _TOLERANCE, peaks))
    return [Solution(box, peak.point, -peak.height, peak.converged) for peak in peaks]


def cost_at(criterion: Criterion, box: Box, point: Floats) -> float:
    """Return the cost of the model at a point."""
    surface = _compiled(criterion, box)
    return -surface(point)[0] if surface else criterion.cost(box.model(point))


def _compiled(criterion: Criterion, box: Box) -> Surface | None:
    if isinstance(criterion, Whittle) and box.frequencies == ((0.0, 0.0),):
        return criterion.arfima_surface(box.p)
    return None


def _by_differences(
    criterion: Criterion, box: Box, free: NDArray[np.intp], point: Floats
) -> tuple[float, Floats]:
    """Return minus the cost, and its gradient along the `free` coordinates."""
    cost, gradient = criterion.cost(box.model(point)), np.zeros(len(point))
    for position in free:
        step = _GRADIENT_STEP / 100 if position < len(box.frequencies) else _GRADIENT_STEP
        nearby = point.copy()
        nearby[position] += step
        gradient[position] = (cost - criterion.cost(box.model(nearby))) / step
    return -cost, gradient
