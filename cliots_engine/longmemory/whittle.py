"""Whittle's likelihood of an ARFIMA model with its exact gradient, compiled for the search.

Every ARFIMA fit evaluates it hundreds of times, to choose differences, starts and the interval.
"""

from math import exp, log, tau

import numpy as np
from numpy.typing import NDArray

from cliots_engine._compile import kernel
from cliots_engine.arrays import Floats

Complexes = NDArray[np.complex128]
# The search keeps this far inside the stationary region.
MARGIN = 0.001


@kernel
def polynomial(partials: Floats) -> Floats:
    """Return the lag polynomial with these partial autocorrelations, kept off the unit circle."""
    terms = np.ones(len(partials) + 1)
    for order in range(1, len(terms)):
        partial = partials[order - 1]
        terms[order] = -partial
        for lag in range(1, order // 2 + 1):
            front, back = terms[lag], terms[order - lag]
            terms[lag], terms[order - lag] = front - partial * back, back - partial * front
    for lag in range(len(terms)):
        terms[lag] *= (1 - MARGIN) ** lag
    return terms


@kernel
def arfima_likelihood(
    p: int,
    n: int,
    weights: Floats,
    power: Floats,
    log_near: Floats,
    circle: Complexes,
    point: Floats,
) -> tuple[float, Floats]:
    """Return the log-likelihood and its gradient at a point of a `Box` with one pole, at zero.

    For each frequency w, `log_near` is log(4 sin^2(w / 2)) and `circle` is exp(i w).
    """
    ar_partials, ma_partials = point[2 : 2 + p], point[2 + p :]
    ar, ma = _on_circle(ar_partials, circle), _on_circle(ma_partials, circle)
    # Each frequency's power over its spectrum. Their weighted sum is the shock variance.
    ratios, variance, log_determinant, product = np.empty(len(power)), 0.0, 0.0, 1.0
    for j in range(len(power)):
        gain = (ar[j].real ** 2 + ar[j].imag ** 2) / (ma[j].real ** 2 + ma[j].imag ** 2)
        ratios[j] = tau * power[j] * gain * exp(2 * point[1] * log_near[j])
        variance += weights[j] * ratios[j]
        log_determinant -= weights[j] * 2 * point[1] * log_near[j]
        # One logarithm serves many frequencies. Only the last may have a weight of its own.
        product *= gain
        if j >= len(power) - 2 or not 1e-100 < product < 1e100:
            log_determinant, product = log_determinant - weights[j] * log(product), 1.0

    # The derivative by each frequency's log spectrum.
    pulls, gradient = np.empty(len(power)), np.zeros(len(point))
    for j in range(len(power)):
        pulls[j] = n / 2 * weights[j] * (ratios[j] / variance - 1)
        gradient[1] -= 2 * log_near[j] * pulls[j]
    _add_slopes(ar_partials, circle, ar, pulls, -2.0, gradient[2:])
    _add_slopes(ma_partials, circle, ma, pulls, 2.0, gradient[2 + p :])
    return -n / 2 * (log(tau * variance) + 1 + log_determinant), gradient


@kernel
def _on_circle(partials: Floats, circle: Complexes) -> Complexes:
    """Return the polynomial of these partial autocorrelations at each point of the circle."""
    values = np.zeros(len(circle), np.complex128)
    for term in polynomial(partials):
        for j in range(len(circle)):
            values[j] = values[j] * circle[j] + term
    return values


@kernel
def _add_slopes(
    partials: Floats,
    circle: Complexes,
    values: Complexes,
    pulls: Floats,
    power: float,
    gradient: Floats,
) -> None:
    """Add the derivative by each partial, where the spectrum holds |values| to this `power`."""
    for i in range(len(partials)):
        # The polynomial is linear in each partial, so a step of one gives its derivative exactly.
        moved = partials.copy()
        moved[i] += 1
        nearby, total = _on_circle(moved, circle), 0.0
        for j in range(len(circle)):
            value = values[j]
            along = nearby[j].real * value.real + nearby[j].imag * value.imag
            total += pulls[j] * (along / (value.real**2 + value.imag**2) - 1)
        gradient[i] += power * total
