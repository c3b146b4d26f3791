"""The bandwidth of a trend with long-memory errors, by Beran and Feng's iterated plug-in rule."""

import math
from collections.abc import Sequence

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.longmemory.arfima_search import best_fit
from cliots_engine.longmemory.criteria import SumOfSquares, Whittle
from cliots_engine.longmemory.local_polynomial import smoother
from cliots_engine.longmemory.search import Solution

_START = 0.15
_WIDEST = 0.49
_MOST_ROUNDS = 40
_REMOVED = 0.72  # The smoother's gain first falls to zero at Fourier frequency 0.72 / bandwidth.
_ENDS = 0.05  # The share at each end where the curvature is too noisy to count.
# The Epanechnikov kernel convolved with itself: each power of the distance, and its coefficient.
_CONVOLVED = {0: 3 / 5, 2: -3 / 4, 3: 3 / 8, 5: -3 / 160}


def choose_bandwidth(
    x: Floats, orders: Sequence[tuple[int, int]], pilot_exponent: float | None
) -> tuple[float, bool]:
    """Apply the rule until the bandwidth stops moving. Return it, and whether it did stop."""
    n, tried = len(x), [_START]
    for _ in range(_MOST_ROUNDS):
        b = _plug_in(x, tried[-1], orders, pilot_exponent)
        if len(tried) >= 3 and abs(b - tried[-1]) < b / n:
            return b, True
        # The window is a whole number of values, so the rule can go round a few bandwidths.
        for start in range(1, len(tried) - 1):
            if abs(b - tried[start]) < b / n:
                return float(np.mean(tried[start:])), True
        tried.append(b)
    return tried[-1], False


def fit_above_trend(
    errors: Floats, bandwidth: float, orders: Sequence[tuple[int, int]]
) -> tuple[Whittle, Solution]:
    """Choose the errors' order on the frequencies that the smoother left intact.

    It removes the cycles longer than about its window. On all frequencies, that hole passes for
    a d near -1/2 with an AR term.
    """
    criterion = Whittle(errors, skip=min(int(_REMOVED / bandwidth), len(errors) // 6))
    return criterion, best_fit(criterion, orders, -0.5, 0.5)


def variance_factor(delta: float) -> float:
    """Return V: a kernel mean of n b values has variance V c (n b)^(2 delta - 1).

    c is the spectral density of the ARMA part at frequency zero.
    """
    sine = math.sin(math.pi * delta)
    # The first term is sin(pi delta) / (2 delta), which sinc carries through delta = 0.
    total = sum(
        c * 2 ** (2 * delta + k) * (sine / (2 * delta + k) if k else math.pi / 2 * np.sinc(delta))
        for k, c in _CONVOLVED.items()
    )
    return float(4 * math.gamma(1 - 2 * delta) * total)


def _plug_in(
    x: Floats, b: float, orders: Sequence[tuple[int, int]], pilot_exponent: float | None
) -> float:
    """Return the bandwidth of least mean squared error, given the trend and errors found at b."""
    n = len(x)
    criterion = SumOfSquares(x - smoother(n, b, 1)(x))
    box = fit_above_trend(criterion.x, b, orders)[1].box
    model = best_fit(criterion, [(box.p, box.q)], -0.5, 0.5).model
    delta = 2 * model.factors[0].d
    spectrum = criterion.variances(model)[0] * (model.ma.sum() / model.ar.sum()) ** 2 / math.tau

    pilot = min(_WIDEST, b ** (pilot_exponent or (5 - 2 * delta) / (7 - 2 * delta)))
    ends = int(_ENDS * n)
    curvature = max(np.mean(smoother(n, pilot, 3, 2)(x)[ends : n - ends] ** 2), 1e-100)
    # 22.5 is the share of the sample that counts, over the square of the kernel's variance, 1/5.
    ratio = 22.5 * (1 - 2 * delta) * variance_factor(delta) * spectrum / curvature
    best = (ratio * n ** (2 * delta - 1)) ** (1 / (5 - 2 * delta))
    return float(np.clip(best, n ** (-5 / 7), _WIDEST))
