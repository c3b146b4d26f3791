"""The log-likelihood of any model and its gradient, compiled for the search.

The gradient is the smoothed expectation of the score with known regimes (Fisher's identity), so it
costs one pass whatever the number of parameters.
"""

from math import exp, lgamma, log, log1p, pi

import numpy as np
from numpy.typing import NDArray

from cliots_engine._compile import kernel
from cliots_engine.arrays import Floats
from cliots_engine.switching import _equations
from cliots_engine.switching._chain import add_chain_score, smooth, transition_matrices
from cliots_engine.switching._coordinates import Layout


class Likelihood:
    """The log-likelihood of a standardised series, as a function of the unconstrained point.

    `lags` is the series at lags 0 to the model's order. `covariate` is centred, and has no gaps.
    """

    def __init__(self, lags: Floats, covariate: Floats | None, layout: Layout) -> None:
        at, paths = layout, _equations.regime_paths(layout.model)
        usable: NDArray[np.bool_] = ~np.isnan(lags.sum(axis=1))
        self.layout, self.lags = layout, lags[usable]
        self._fixed = (
            # The length of a tuple is known when compiling, which unrolls the loops over regimes.
            tuple(range(at.model.regimes)),
            len(paths) // at.model.regimes if len(paths) > at.model.regimes else None,
            (at.sigmas.start, at.odds.start, at.lags.start, at.degrees.start, at.slopes.start),
            paths,
            np.ascontiguousarray(np.nan_to_num(lags).T),
            usable.astype(np.float64),
            np.zeros(1) if covariate is None else covariate,
            np.empty((len(paths), len(lags))),
            np.empty((len(lags) + 1, len(paths))),
        )

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        """Return the value and its gradient."""
        return _evaluate(point, *self._fixed)


@kernel
def _evaluate(
    point: Floats,
    regimes: tuple[int, ...],
    pasts: int | None,
    firsts: tuple[int, int, int, int, int],
    paths: NDArray[np.intp],
    lags: Floats,
    usable: Floats,
    covariate: Floats,
    by_state: Floats,
    forward: Floats,
) -> tuple[float, Floats]:
    sigma_at, odds_at, lags_at, degrees_at, slopes_at = firsts
    (states, width), months = paths.shape, len(usable)
    degrees = exp(point[degrees_at]) if slopes_at > degrees_at else 0.0
    own_sigma = int(odds_at - sigma_at > 1)

    # A state's shock is `surprise`, which all share, less its `level`, over its sigma.
    polynomial, surprise, levels = np.ones(width), np.zeros(months), np.zeros(states)
    for lag in range(width):
        weight = polynomial[lag] = -point[lags_at + lag - 1] if lag else 1.0
        for t in range(months):
            surprise[t] += weight * lags[lag, t]
        for state in range(states):
            levels[state] += weight * point[paths[state, lag]]
    for state in range(states):
        log_sigma = point[sigma_at + own_sigma * paths[state, 0]]
        _log_density(surprise, levels[state], log_sigma, degrees, usable, by_state[state])

    transitions = transition_matrices(regimes, point[odds_at:], point[slopes_at:], covariate)
    height, moves = smooth(regimes, pasts, transitions, by_state, forward)

    gradient, pulls = np.zeros(len(point)), np.zeros(months)
    add_chain_score(transitions, moves, covariate, gradient[odds_at:], gradient[slopes_at:])
    for state in range(states):
        own = sigma_at + own_sigma * paths[state, 0]
        by_level, by_sigma, by_degrees = _scores(
            surprise, levels[state], point[own], degrees, usable, by_state[state], pulls
        )
        gradient[own] += by_sigma
        if degrees:
            gradient[degrees_at] += by_degrees
        for lag in range(width):
            gradient[paths[state, lag]] += by_level * polynomial[lag]
            if lag:
                gradient[lags_at + lag - 1] -= by_level * point[paths[state, lag]]
    for lag in range(1, width):
        total = 0.0
        for t in range(months):
            total += pulls[t] * lags[lag, t]
        gradient[lags_at + lag - 1] += total
    return height, gradient


@kernel
def _log_density(
    surprise: Floats, level: float, log_sigma: float, degrees: float, usable: Floats, out: Floats
) -> None:
    """Fill in one state's log density: normal if `degrees` is zero, and otherwise Student's."""
    precision = exp(-2 * log_sigma)
    if degrees:
        constant = _student_constant(degrees) - log_sigma
        for t in range(len(out)):
            shape = log1p(precision / degrees * (surprise[t] - level) ** 2)
            out[t] = usable[t] * (constant - 0.5 * (degrees + 1) * shape)
    else:
        constant = -0.5 * log(2 * pi) - log_sigma
        for t in range(len(out)):
            out[t] = usable[t] * (constant - 0.5 * precision * (surprise[t] - level) ** 2)


@kernel
def _student_constant(degrees: float) -> float:
    return lgamma((degrees + 1) / 2) - lgamma(degrees / 2) - 0.5 * log(pi * degrees)


@kernel
def _scores(
    surprise: Floats,
    level: float,
    log_sigma: float,
    degrees: float,
    usable: Floats,
    smoothed: Floats,
    pulls: Floats,
) -> tuple[float, float, float]:
    """Return one state's expected score by its level, its log sigma and the log degrees.

    Each month's score by the level is also added to `pulls`.
    """
    precision, months, by_level, by_sigma, shapes = exp(-2 * log_sigma), 0.0, 0.0, 0.0, 0.0
    for t in range(len(pulls)):
        weight, error = usable[t] * smoothed[t], surprise[t] - level
        pull = weight * error * precision
        if degrees:
            pull *= (degrees + 1) / (degrees + precision * error**2)
            shapes += weight * log1p(precision / degrees * error**2)
        pulls[t] += pull
        months, by_level, by_sigma = months + weight, by_level + pull, by_sigma + pull * error
    if not degrees:
        return by_level, by_sigma - months, 0.0
    slope = (_student_constant(degrees * exp(1e-3)) - _student_constant(degrees / exp(1e-3))) / 2e-3
    return by_level, by_sigma - months, months * slope + 0.5 * (by_sigma - degrees * shapes)
