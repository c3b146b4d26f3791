"""A quasi-Newton climb within limits, for log-likelihoods that take microseconds to evaluate.

scipy's L-BFGS-B spends longer on each step than such a likelihood does, and cannot be told the
curvature to start from. This is BFGS with Powell's (1978) damping, projected on to the limits.
"""

from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from cliots_engine._compile import kernel
from cliots_engine.arrays import Floats

Surface = Callable[[Floats], tuple[float, Floats]]

_MOST_STEPS = 500
_LONGEST_STEP = 2.0


class Peak(NamedTuple):
    """Where a climb ended. `curvature` is its estimate of minus the Hessian."""

    point: Floats
    height: float
    curvature: Floats
    converged: bool


def climb(
    surface: Surface,
    start: Floats,
    curvature: Floats,
    limits: Floats,
    tolerance: float,
    known: Collection[Peak] = (),
) -> Peak:
    """Climb until one more step promises less than `tolerance`, or a `known` peak is next to it.

    `surface` gives the height and gradient at a point. `limits` has a row of lower limits and a
    row of upper ones; equal limits hold a coordinate fixed.
    """
    point, curvature = np.minimum(np.maximum(start, limits[0]), limits[1]), curvature.copy()
    height, gradient = surface(point)
    step, trial = np.empty((2, len(point)))
    for _ in range(_MOST_STEPS):
        for peak in known:
            # Within a standard error of one maximum there is no other.
            if 0 <= peak.height - height < 0.3:
                apart = point - peak.point
                if apart @ peak.curvature @ apart < 0.6:
                    return peak
        promise = _aim(point, gradient, curvature, limits, step)
        if not promise > tolerance:
            return Peak(point, height, curvature, promise <= tolerance)
        length = 1.0
        while True:
            rise = _move(point, gradient, step, length, limits, trial)
            reached, slope = surface(trial)
            if reached > height + 1e-4 * max(rise, 0.0):
                break
            length *= 0.3
            if length < 1e-6:
                # Rounding hides a gain this small; a larger one means that the search is stuck.
                return Peak(point, height, curvature, promise < 1e-4)
        _learn(curvature, point, trial, gradient, slope)
        point, trial, height, gradient = trial, point, reached, slope
    return Peak(point, height, curvature, False)


@kernel
def _aim(point: Floats, gradient: Floats, curvature: Floats, limits: Floats, step: Floats) -> float:
    """Fill in Newton's `step` where no limit holds the point. Return twice the gain it promises."""
    size = len(point)
    system, held = np.empty((size, size)), np.empty(size, np.bool_)
    for i in range(size):
        held[i] = point[i] == limits[1 if gradient[i] > 0 else 0, i]
    for i in range(size):
        step[i] = 0.0 if held[i] else gradient[i]
        for j in range(size):
            system[i, j] = 0.0 if i != j and (held[i] or held[j]) else curvature[i, j]
    # Gauss-Jordan elimination, which needs no pivoting on a positive definite matrix.
    for i in range(size):
        system[i, i] = abs(system[i, i]) + 1e-14 * curvature[i, i]
        for row in range(size):
            if row != i:
                factor = system[row, i] / system[i, i]
                step[row] -= factor * step[i]
                for j in range(i, size):
                    system[row, j] -= factor * system[i, j]
    promise, longest = 0.0, _LONGEST_STEP
    for i in range(size):
        step[i] /= system[i, i]
        promise += step[i] * gradient[i]
        longest = max(longest, abs(step[i]))
    for i in range(size):
        step[i] *= _LONGEST_STEP / longest
    return promise


@kernel
def _move(
    point: Floats, gradient: Floats, step: Floats, length: float, limits: Floats, trial: Floats
) -> float:
    """Put `trial` so far along a step, within the limits. Return the gain to first order."""
    rise = 0.0
    for i in range(len(point)):
        trial[i] = min(max(point[i] + length * step[i], limits[0, i]), limits[1, i])
        rise += gradient[i] * (trial[i] - point[i])
    return rise


@kernel
def _learn(curvature: Floats, point: Floats, trial: Floats, before: Floats, after: Floats) -> None:
    """Make `curvature` agree with how the gradient fell over a step, and stay positive definite."""
    size = len(point)
    expected, fall = np.empty(size), np.empty(size)
    expected_bend, bend = 0.0, 0.0
    for i in range(size):
        expected[i], fall[i] = 0.0, before[i] - after[i]
        for j in range(size):
            expected[i] += curvature[i, j] * (trial[j] - point[j])
        expected_bend += expected[i] * (trial[i] - point[i])
        bend += fall[i] * (trial[i] - point[i])
    if bend < 0.2 * expected_bend:
        trust = 0.8 * expected_bend / (expected_bend - bend)
        for i in range(size):
            fall[i] = trust * fall[i] + (1 - trust) * expected[i]
        bend = 0.2 * expected_bend
    for i in range(size):
        for j in range(size):
            curvature[i, j] += fall[i] * fall[j] / bend - expected[i] * expected[j] / expected_bend
