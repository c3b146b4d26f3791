"""The search for an ARFIMA model: its differences, its order and the range of its d."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cliots_engine._sample import Sample
from cliots_engine.longmemory.criteria import Criterion, Exact, Whittle
from cliots_engine.longmemory.inference import require_noise
from cliots_engine.longmemory.model import Model
from cliots_engine.longmemory.reading import Z_95
from cliots_engine.longmemory.search import Box, Solution, descend, descend_each
from cliots_engine.longmemory.series import MAX_DIFFERENCES, standardise
from cliots_engine.longmemory.whittle import MARGIN

# Starting values of d and of the first AR and MA partial autocorrelations. Either kind of term
# can stand in for d, and each trade has its own mode.
_STARTS = ((0.1, 0.0, 0.0), (-0.3, 0.8, 0.0), (0.4, 0.0, 0.7))
# A mode further behind than this in log-likelihood is not worth refining.
_HOPELESS = 8.0
# The fall in log-likelihood that a likelihood-ratio test rejects at 5%.
_REJECTED = Z_95**2 / 2
# Whittle's BIC leaves this many orders to the exact likelihood.
_SHORTLIST = 3
# The profile likelihood is traced in steps of this over sqrt(n), about one standard error.
_STRIDE = 0.5


def choose_differences(sample: Sample, orders: Sequence[tuple[int, int]]) -> int:
    """Difference until a Whittle fit, which stays consistent up to d = 1, looks stationary."""
    for differences in range(MAX_DIFFERENCES):
        series = standardise(sample, differences)
        require_noise(series)
        criterion = Whittle(series.values)
        model = best_fit(criterion, orders, -0.5, 1.0).model
        d = 2 * model.factors[0].d
        # An AR root next to one, unless the MA part cancels it, stands in for d + 1. But a
        # d near its floor of -1/2 is there to undo that root.
        has_unit_root = _long_run_gain(model) > max(10, criterion.n / 25)
        if d < (-0.45 if has_unit_root else 0.5):
            return differences
    return MAX_DIFFERENCES


def best_fit(
    criterion: Criterion, orders: Sequence[tuple[int, int]], lowest: float, highest: float
) -> Solution:
    """Fit the order with the lowest BIC, for d within the limits."""
    exponent = ((lowest + MARGIN) / 2, (highest - MARGIN) / 2)
    boxes = [Box(((0.0, 0.0),), (exponent,), p, q) for p, q in orders]
    if isinstance(criterion, Exact) and len(boxes) > _SHORTLIST:
        boxes = [fit.box for fit in _by_bic(Whittle(criterion.x), boxes)[:_SHORTLIST]]
    return _by_bic(criterion, boxes)[0]


def _by_bic(criterion: Criterion, boxes: list[Box]) -> list[Solution]:
    fits = [_preferred(_modes(criterion, box)) for box in boxes]
    return sorted(fits, key=lambda fit: 2 * fit.cost + math.log(criterion.n) * len(fit.point))


def _preferred(modes: list[Solution]) -> Solution:
    """Take the highest mode, unless it is the echo of another that fits about as well.

    Every model has such an echo: d - 1 with an AR root near one, or d + 1 with an MA root.
    Removing the mean flatters the first, which then wins narrowly in many samples.
    """

    def imbalance(mode: Solution) -> float:
        return abs(math.log(_long_run_gain(mode.model)))

    best = modes[0]
    for rival in modes[1:]:
        if rival.cost < best.cost + _REJECTED and imbalance(rival) < imbalance(best) - math.log(4):
            return rival
    return best


def _long_run_gain(model: Model) -> float:
    """Return theta(1) / phi(1), both positive but for rounding."""
    return float(max(model.ma.sum(), 1e-12) / max(model.ar.sum(), 1e-12))


def plausible_d(criterion: Whittle, fit: Solution) -> tuple[float, float]:
    """Span the values of d that a likelihood-ratio test at 5% does not reject.

    The likelihood is Whittle's, which the estimated mean does not pull towards a lower d, and
    which holds past stationarity, up to d = 1.
    """
    limits = (fit.box.exponents[0][0], 0.5 - MARGIN)
    modes = _modes(criterion, replace(fit.box, exponents=(limits,)))
    bar = modes[0].cost + _REJECTED
    ends = [_walk(criterion, m, limit, bar) for m in modes if m.cost < bar for limit in limits]
    return 2 * min(ends), 2 * max(ends)


def _walk(criterion: Criterion, mode: Solution, limit: float, bar: float) -> float:
    """Move the exponent towards `limit`, refitting the ARMA terms, until the cost passes `bar`."""
    inside = mode
    steps = math.ceil(abs(limit - mode.point[1]) * math.sqrt(criterion.n) / _STRIDE)
    for exponent in np.linspace(mode.point[1], limit, steps + 1)[1:]:
        box = replace(mode.box, exponents=((exponent, exponent),))
        found = descend(criterion, box, inside.point)
        if found.cost > bar:
            return float(np.interp(bar, [inside.cost, found.cost], [inside.point[1], exponent]))
        inside = found
    return limit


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
    for found in sorted(descend_each(criterion, box, starts), key=lambda s: s.cost):
        if all(np.abs(found.point - mode.point).max() > 0.01 for mode in modes):
            modes.append(found)
    return modes
