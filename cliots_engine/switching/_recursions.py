"""Hamilton's filter and Kim's smoother, for any number of regimes and lags.

A state is the current regime followed by as many past regimes as the density depends on,
read as the digits of one number. Without such lags, states and regimes are the same.
"""

from math import exp, inf, log
from typing import NamedTuple

import numpy as np

from cliots_engine._compile import kernel
from cliots_engine.arrays import Floats
from cliots_engine.switching.parameters import long_run_weights


class Inference(NamedTuple):
    """What the data say about the hidden states."""

    log_likelihood: float
    filtered: Floats  # months by states
    smoothed: Floats  # months by states
    moves: Floats  # [t, i, j] = P(S_(t-1) = i, S_t = j | all months)


def stationary(transition: Floats) -> Floats:
    """Return the share of time that the chain spends in each regime."""
    weights = long_run_weights(transition.tolist())
    return np.array([weight / sum(weights) for weight in weights])


def run_on(last: Floats, transition: Floats, months: int) -> Floats:
    """Return the regimes' probabilities 1 to `months` after `last`, with no new data."""
    path = [last]
    for _ in range(months):
        path.append(path[-1] @ transition)
    return np.minimum(path[1:], 1.0)


def infer(log_density: Floats, transitions: Floats) -> Inference:
    """Filter and smooth from a stationary start, given one transition matrix or one a month."""
    (months, states), regimes = log_density.shape, transitions.shape[1]
    span = states // regimes
    filtered, smoothed = np.empty((months, states)), np.zeros((months + 1, states))
    origin, moves = np.empty((months, states, regimes)), np.zeros((months, regimes, regimes))
    regime_of = np.arange(states) // span
    belief = np.log(stationary(transitions[0]) / span)[regime_of]
    log_likelihood = _filter(log_density, np.log(transitions), regime_of, belief, filtered, origin)
    smoothed[-1] = filtered[-1]
    _smooth(origin, regime_of, smoothed, moves)
    return Inference(log_likelihood, filtered, smoothed[1:], moves)


@kernel
def _filter(
    log_density: Floats,
    log_transitions: Floats,
    regime_of: np.ndarray,
    belief: Floats,
    filtered: Floats,
    origin: Floats,
) -> float:
    """Fill `filtered`, and `origin`: given a state, the chance of each that can precede it."""
    months, states, regimes = origin.shape
    span = states // regimes
    log_scale, mass = 0.0, 1.0
    for t in range(months):
        matrix = t if len(log_transitions) > 1 else 0
        best = -inf
        for state in range(states):
            now = regime_of[state]
            first = (state - now * span) * regimes
            top = -inf
            for k in range(regimes):
                path = belief[first + k] + log_transitions[matrix, regime_of[first + k], now]
                origin[t, state, k] = path
                top = path if path > top else top
            total = 0.0
            for k in range(regimes):
                path = origin[t, state, k]
                origin[t, state, k] = exp(path - top) if path < top else 1.0
                total += origin[t, state, k]
            for k in range(regimes):
                origin[t, state, k] /= total
            filtered[t, state] = top + log(total) + log_density[t, state]
            best = filtered[t, state] if filtered[t, state] > best else best
        # The belief is scaled so that its largest term is one; the sum is settled at the end.
        log_scale += best
        mass = 0.0
        for state in range(states):
            belief[state] = filtered[t, state] - best
            filtered[t, state] = exp(belief[state]) if belief[state] != 0.0 else 1.0
            mass += filtered[t, state]
        for state in range(states):
            filtered[t, state] /= mass
    return log_scale + log(mass)


@kernel
def _smooth(origin: Floats, regime_of: np.ndarray, smoothed: Floats, moves: Floats) -> None:
    """Hand each state's probability back to its origins. Row 0 is the month before the first."""
    months, states, regimes = origin.shape
    span = states // regimes
    for t in range(months - 1, -1, -1):
        total = 0.0
        for state in range(states):
            now = regime_of[state]
            first = (state - now * span) * regimes
            for k in range(regimes):
                share = smoothed[t + 1, state] * origin[t, state, k]
                smoothed[t, first + k] += share
                moves[t, regime_of[first + k], now] += share
        for state in range(states):
            total += smoothed[t, state]
        # Rounding must not carry a probability past one.
        for state in range(states):
            smoothed[t, state] /= total
