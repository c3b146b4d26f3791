"""The search for an ARFIMA model: its differences, its order and the modes of its likelihood."""

import math
from collections.abc import Sequence

import numpy as np

from cliots_engine._sample import Sample
from cliots_engine.longmemory.criteria import Criterion, Exact, Whittle
from cliots_engine.longmemory.search import MARGIN, Box, Solution, descend
from cliots_engine.longmemory.series import MAX_DIFFERENCES, standardise

# Starting values of d and of the first AR and MA partial autocorrelations. Either kind of term
# can stand in for d, and each trade has its own mode.
_STARTS = ((0.1, 0.0, 0.0), (-0.3, 0.8, 0.0), (0.4, 0.0, 0.7))
# A mode further behind than this in log-likelihood is not worth refining.
_HOPELESS = 8.0


def choose_differences(sample: Sample, orders: Sequence[tuple[int, int]]) -> int:
    """Difference until a Whittle fit, which stays consistent up to d = 1, looks stationary."""
    for differences in range(MAX_DIFFERENCES):
        criterion = Whittle(standardise(sample, differences).values)
        model = best_modes(criterion, orders, -0.5, 1.0)[0].model
        d = 2 * model.factors[0].d
        # An AR root next to one, unless the MA part cancels it, stands in for d + 1. But a
        # d near its floor of -1/2 is there to undo that root.
        has_unit_root = model.ma.sum() > max(10, criterion.n / 25) * model.ar.sum()
        if d < (-0.45 if has_unit_root else 0.5):
            return differences
    return MAX_DIFFERENCES


def best_modes(
    criterion: Criterion, orders: Sequence[tuple[int, int]], lowest: float, highest: float
) -> list[Solution]:
    """Return the modes, best first, of the order with the lowest BIC, for d within the limits."""
    exponent = ((lowest + MARGIN) / 2, (highest - MARGIN) / 2)
    fits = [_modes(criterion, Box(((0.0, 0.0),), (exponent,), p, q)) for p, q in orders]
    penalty = math.log(criterion.n) / 2
    return min(fits, key=lambda modes: modes[0].cost + penalty * len(modes[0].point))


def _modes(criterion: Criterion, box: Box) -> list[Solution]:
    starts = []
    for d, ar, ma in _STARTS:
        if (box.p or not ar) and (box.q or not ma):
            terms = ar * np.eye(1, box.p)[0], ma * np.eye(1, box.q)[0]
            starts.append(np.concatenate([[0.0, d / 2], *terms]))
    if isinstance(criterion, Exact):
        # Whittle's modes are cheap to find, and lie next to the exact ones.
        rough = _modes(Whittle(criterion.x), box)
        starts = [mode.point for mode in rough if mode.cost < rough[0].cost + _HOPELESS]
    modes: list[Solution] = []
    for found in sorted((descend(criterion, box, s) for s in starts), key=lambda s: s.cost):
        if all(np.abs(found.point - mode.point).max() > 0.01 for mode in modes):
            modes.append(found)
    return modes
