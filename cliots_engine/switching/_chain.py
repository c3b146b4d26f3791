"""The search's pass over the hidden chain: the likelihood, the smoother and the chain's score.

States are numbered as in `_recursions`, whose filter in logs is the exact one. This one is several
times as fast. It scales each month instead, and gives every state a least density, which matters
only far from any maximum.
"""

from math import exp, log

import numpy as np

from cliots_engine._compile import kernel
from cliots_engine.arrays import Floats

_LEAST_LOG = -150.0


@kernel
def transition_matrices(
    regimes: tuple[int, ...], log_odds: Floats, slopes: Floats, covariate: Floats
) -> Floats:
    """Return a matrix for each value of the covariate, from the log odds and slope of each move."""
    size = len(regimes)
    transitions = np.ones((len(covariate), size, size))
    for t in range(len(covariate)):
        for i in range(size):
            total = 1.0
            for k in range(size - 1):
                move, j = i * (size - 1) + k, k + (k >= i)
                score = log_odds[move] + (slopes[move] * covariate[t] if len(slopes) else 0.0)
                transitions[t, i, j] = exp(min(max(score, _LEAST_LOG), -_LEAST_LOG))
                total += transitions[t, i, j]
            for j in range(size):
                transitions[t, i, j] /= total
    return transitions


@kernel
def add_chain_score(
    transitions: Floats, moves: Floats, covariate: Floats, by_odds: Floats, by_slopes: Floats
) -> None:
    """Add the score by each move's log odds and slope, given the expected `moves`."""
    size = transitions.shape[1]
    for t in range(len(covariate)):
        for i in range(size):
            departures = 0.0
            for j in range(size):
                departures += moves[t, i, j]
            for k in range(size - 1):
                move, j = i * (size - 1) + k, k + (k >= i)
                excess = moves[t, i, j] - transitions[t, i, j] * departures
                by_odds[move] += excess
                if len(by_slopes):
                    by_slopes[move] += excess * covariate[t]


@kernel
def smooth(
    regimes: tuple[int, ...],
    pasts: int | None,
    transitions: Floats,
    by_state: Floats,
    forward: Floats,
) -> tuple[float, Floats]:
    """Turn `by_state`, states by months, from log densities into smoothed probabilities.

    Return the log-likelihood, and the expected moves under each transition matrix. `pasts` is the
    number of states a regime, or None for one, which compiles to a faster loop. `forward` is room
    for months by states, with a first row for the month before them.
    """
    size, span = len(regimes), 1 if pasts is None else pasts
    states, months, varying = size * span, by_state.shape[1], int(len(transitions) > 1)
    height, weights = _exponentiate(by_state), _long_run_weights(transitions[0])
    regime_of, total, product = np.empty(states, np.intp), 0.0, 1.0
    for state in range(states):
        regime_of[state], forward[0, state] = state // span, weights[state // span]
        total += forward[0, state]

    for t in range(months):
        scale, total, matrix = 1 / total, 0.0, varying * t
        for rest in range(span):
            for now in range(size):
                prior, state = 0.0, now * span + rest
                for before in range(rest * size, rest * size + size):
                    was = before if pasts is None else regime_of[before]
                    prior += forward[t, before] * transitions[matrix, was, now]
                by_state[state, t] *= scale
                forward[t + 1, state] = prior * by_state[state, t]
                total += forward[t + 1, state]
        # One logarithm serves many months.
        product *= total
        if product < 1e-100:
            height, product = height + log(product), 1.0

    backward, onward = np.full(states, 1 / total), np.empty(states)
    moves = np.zeros(transitions.shape)
    for t in range(months - 1, -1, -1):
        for state in range(states):
            onward[state] = min(by_state[state, t] * backward[state], 1e300)
            by_state[state, t] = forward[t + 1, state] * backward[state]
        for before in range(states):
            total, matrix, was = 0.0, varying * t, before if pasts is None else regime_of[before]
            for now in range(size):
                path = transitions[matrix, was, now] * onward[now * span + before // size]
                moves[matrix, was, now] += forward[t, before] * path
                total += path
            backward[before] = total

    first = np.zeros(size)
    for state in range(states):
        first[regime_of[state]] += forward[0, state] * backward[state]
    _add_moves_implied_by_start(transitions[0], first, moves[0])
    return height + log(product), moves


@kernel
def _exponentiate(by_state: Floats) -> float:
    """Divide each month's densities by its highest, and return the log of all that was divided."""
    states, months = by_state.shape
    highest, height = np.full(months, -np.inf), 0.0
    for state in range(states):
        for t in range(months):
            highest[t] = max(highest[t], by_state[state, t])
    for state in range(states):
        for t in range(months):
            below = by_state[state, t] - highest[t]
            by_state[state, t] = exp(max(below, _LEAST_LOG)) if below else 1.0
    for t in range(months):
        height += highest[t]
    return height


@kernel
def _add_moves_implied_by_start(transition: Floats, first: Floats, moves: Floats) -> None:
    """Add p_ij times the derivative by p_ij of E log P(S_0), under a stationary start.

    Each long-run weight is linear in p_ij, so that product is the part of it that holds p_ij.
    """
    size, weights, total = len(first), _long_run_weights(transition), 0.0
    for k in range(size):
        total += weights[k]
    for i in range(size):
        for j in range(size):
            cut = transition.copy()
            cut[i, j] = 0.0
            without = _long_run_weights(cut)
            for k in range(size):
                moves[i, j] += (first[k] / weights[k] - 1 / total) * (weights[k] - without[k])


@kernel
def _long_run_weights(p: Floats) -> Floats:
    """`parameters.long_run_weights`, compiled."""
    weights = np.empty(len(p))
    for i in range(len(p)):
        j, k = (i + 1) % len(p), (i + 2) % len(p)
        weights[i] = p[j, i] if k == i else p[j, i] * (p[k, i] + p[k, j]) + p[j, k] * p[k, i]
    return weights
