"""Local minimisation of a criterion over a box of stationary, invertible models."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from cliots_engine.arrays import Floats
from cliots_engine.longmemory.criteria import Criterion
from cliots_engine.longmemory.model import Factor, Model

# The search keeps this far inside the stationary region.
MARGIN = 0.001
_LARGEST_ROOT = 1 - MARGIN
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
        return np.array([*self.frequencies, *self.exponents, *[(-1.0, 1.0)] * (self.p + self.q)]).T

    def model(self, point: Floats) -> Model:
        k, values = len(self.frequencies), point.tolist()
        return Model(
            tuple(map(Factor, values[:k], values[k : 2 * k])),
            _polynomial(values[2 * k : 2 * k + self.p]),
            _polynomial(values[2 * k + self.p :]),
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
    low, high = box.limits
    free = np.flatnonzero(low < high)
    point = np.clip(start, low, high)
    # A frequency is known to about 1 / n and the rest to 1 / sqrt(n). In these units all the
    # curvatures are alike, which is what lets one gradient method move them together.
    is_frequency = free < len(box.frequencies)
    units = np.where(is_frequency, 2 / criterion.n, criterion.n**-0.5)
    steps = np.where(is_frequency, _GRADIENT_STEP / 100, _GRADIENT_STEP)

    def cost_and_slope(scaled: Floats) -> tuple[float, Floats]:
        point[free] = scaled * units
        cost, slope = criterion.cost(box.model(point)), np.empty(len(free))
        for i, position in enumerate(free):
            nearby = point.copy()
            nearby[position] += steps[i]
            slope[i] = (criterion.cost(box.model(nearby)) - cost) / steps[i]
        return cost, slope * units

    result = minimize(
        cost_and_slope,
        point[free] / units,
        jac=True,
        method="L-BFGS-B",
        bounds=list(zip(low[free] / units, high[free] / units, strict=True)),
        options={"ftol": 1e-11, "gtol": 2e-4, "maxiter": 300},
    )
    point[free] = result.x * units
    return Solution(box, point, float(result.fun), converged=result.status != 1)


def _polynomial(partials: list[float]) -> Floats:
    terms: list[float] = []
    for partial in partials:
        terms = [a - partial * b for a, b in zip(terms, terms[::-1], strict=True)] + [partial]
    return np.array([1.0] + [-term * _LARGEST_ROOT**lag for lag, term in enumerate(terms, 1)])
