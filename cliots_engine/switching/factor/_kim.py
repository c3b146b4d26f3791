"""Kim's (1994) filter for the switching factor model.

The state holds the factor and two of its lags, then each series' own error and one lag of it.
The filter keeps a mean and a covariance of the state for each regime. Each month it follows the
four moves between regimes, and merges those that end in the same one.
"""

from math import exp, isnan, log, log1p, pi
from typing import NamedTuple

import numpy as np

from cliots_engine._compile import kernel
from cliots_engine.arrays import Floats

FACTOR_TERMS = 3


class System(NamedTuple):
    """The model as plain arrays. The last two have a row for the factor, then one a series."""

    transition: Floats
    intercepts: Floats
    loadings: Floats
    autoregressions: Floats
    variances: Floats


class Pass(NamedTuple):
    """What the filter finds in each month."""

    log_likelihoods: Floats
    log_densities: Floats  # Months by regimes, given the months before.
    factor: Floats


def kim_filter(y: Floats, system: System) -> Pass:
    """Filter centred months by series, from the long-run distribution. Gaps are skipped."""
    found = Pass(np.empty(len(y)), np.empty((len(y), 2)), np.empty(len(y)))
    _filter(y, *system, *found)
    return found


@kernel
def _filter(
    y: Floats,
    transition: Floats,
    intercepts: Floats,
    loadings: Floats,
    autoregressions: Floats,
    variances: Floats,
    log_likelihoods: Floats,
    log_densities: Floats,
    factor: Floats,
) -> None:
    state, covariance = _long_run(intercepts, autoregressions, variances)
    size = state.shape[1]
    # The move from regime i to j has moved[i, j], but its covariance depends on i alone.
    moved, log_weight, gain = np.empty((2, 2, size)), np.empty((2, 2)), np.empty(size)
    merged, log_transition = np.empty((2, size, size)), np.log(transition)
    entering = transition[1, 0] / (transition[1, 0] + transition[0, 1])
    belief, joint = np.log(np.array([entering, 1 - entering])), np.empty(2)
    for t in range(len(y)):
        for i in range(2):
            _predict(state[i], covariance[i], autoregressions, variances)
            for j in range(2):
                for k in range(size):
                    moved[i, j, k] = state[i, k]
                moved[i, j, 0] += intercepts[j]
                log_weight[i, j] = belief[i] + log_transition[i, j]
            _observe(y[t], loadings, moved[i], covariance[i], log_weight[i], gain)
        for j in range(2):
            joint[j] = _log_sum(log_weight[0, j], log_weight[1, j])
            _merge(
                exp(log_weight[0, j] - joint[j]),
                moved[0, j],
                moved[1, j],
                covariance,
                state[j],
                merged[j],
            )
            expected = _log_sum(belief[0] + log_transition[0, j], belief[1] + log_transition[1, j])
            log_densities[t, j] = joint[j] - expected
        covariance, merged = merged, covariance
        log_likelihoods[t] = _log_sum(joint[0], joint[1])
        belief[0], belief[1] = joint[0] - log_likelihoods[t], joint[1] - log_likelihoods[t]
        factor[t] = state[1, 0] + exp(belief[0]) * (state[0, 0] - state[1, 0])


@kernel
def _block(process: int) -> tuple[int, int]:
    """Return where a process starts in the state, and its length. The factor is process 0."""
    return (2 * process + 1, 2) if process else (0, FACTOR_TERMS)


@kernel
def _long_run(
    intercepts: Floats, autoregressions: Floats, variances: Floats
) -> tuple[Floats, Floats]:
    """Return the state's mean and covariance if each regime had always held."""
    size = 2 * len(variances) + 1
    state, covariance = np.zeros((2, size)), np.zeros((2, size, size))
    for process in range(len(variances)):
        first, second = autoregressions[process, 0], autoregressions[process, 1]
        lag_one = first / (1 - second)
        correlations = (1.0, lag_one, first * lag_one + second)
        variance = variances[process] / ((1 - lag_one**2) * (1 - second**2))
        start, length = _block(process)
        for j in range(2):
            for a in range(length):
                if process == 0:
                    state[j, a] = intercepts[j] / (1 - first - second)
                for b in range(length):
                    covariance[j, start + a, start + b] = variance * correlations[abs(a - b)]
    return state, covariance


@kernel
def _predict(state: Floats, covariance: Floats, autoregressions: Floats, variances: Floats) -> None:
    """Move a mean and a covariance one month on, but for the regime's intercept."""
    for process in range(len(variances)):
        first, second = autoregressions[process, 0], autoregressions[process, 1]
        at = 2 * process + 1 if process else 0
        if process == 0:
            state[2] = state[1]
            for k in range(len(state)):
                covariance[2, k] = covariance[1, k]
            for k in range(len(state)):
                covariance[k, 2] = covariance[k, 1]
        state[at], state[at + 1] = first * state[at] + second * state[at + 1], state[at]
        for k in range(len(state)):
            last = covariance[at, k]
            covariance[at, k] = first * last + second * covariance[at + 1, k]
            covariance[at + 1, k] = last
        for k in range(len(state)):
            last = covariance[k, at]
            covariance[k, at] = first * last + second * covariance[k, at + 1]
            covariance[k, at + 1] = last
        covariance[at, at] += variances[process]


@kernel
def _observe(
    month: Floats,
    loadings: Floats,
    states: Floats,
    covariance: Floats,
    log_weights: Floats,
    gain: Floats,
) -> None:
    """Take in a month's values one at a time, which needs no inverse and can skip any."""
    size = len(gain)
    for series in range(len(month)):
        if isnan(month[series]):
            continue
        own = FACTOR_TERMS + 2 * series
        a, b, c = loadings[series, 0], loadings[series, 1], loadings[series, 2]
        for k in range(size):
            gain[k] = (
                a * covariance[0, k]
                + b * covariance[1, k]
                + c * covariance[2, k]
                + covariance[own, k]
            )
        precision = 1 / (a * gain[0] + b * gain[1] + c * gain[2] + gain[own])
        log_scale = log(precision / (2 * pi))
        for j in range(2):
            error = month[series] - (
                a * states[j, 0] + b * states[j, 1] + c * states[j, 2] + states[j, own]
            )
            log_weights[j] += 0.5 * (log_scale - precision * error**2)
            for k in range(size):
                states[j, k] += gain[k] * precision * error
        for row in range(size):
            scaled = gain[row] * precision
            for k in range(size):
                covariance[row, k] -= scaled * gain[k]


@kernel
def _merge(
    share: float, first: Floats, second: Floats, covariances: Floats, state: Floats, merged: Floats
) -> None:
    """Fill in the mean and the covariance of a mixture in which `first` has this share."""
    for row in range(len(state)):
        state[row] = share * first[row] + (1 - share) * second[row]
        apart = share * (1 - share) * (first[row] - second[row])
        for k in range(len(state)):
            within = share * covariances[0, row, k] + (1 - share) * covariances[1, row, k]
            merged[row, k] = within + apart * (first[k] - second[k])


@kernel
def _log_sum(a: float, b: float) -> float:
    return max(a, b) + log1p(exp(-abs(a - b)))
