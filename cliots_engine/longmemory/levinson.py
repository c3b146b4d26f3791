"""The Durbin-Levinson recursion: exact Gaussian prediction without the covariance matrix."""

import numpy as np
from scipy.linalg import solve_triangular

from cliots_engine._compile import kernel
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError


def whiten(gamma: Floats, x: Floats) -> tuple[Floats, Floats]:
    """Return the standardised one-step errors of x, and the standard deviation of each.

    Where rounding makes the covariances singular, the deviations are not positive.
    """
    shocks = np.empty(len(x))
    return shocks, _recurse(gamma, x, shocks, len(x), np.empty((0, 0)))


def colour(gamma: Floats, shocks: Floats) -> Floats:
    """Turn independent standard shocks into a series with exactly these autocovariances."""
    x = np.empty(len(shocks))
    _require_positive(_recurse(gamma, x, shocks, 0, np.empty((0, 0))))
    return x


def predict(gamma: Floats, x: Floats) -> tuple[Floats, Floats]:
    """Return the mean of the len(gamma) - len(x) next values, and a root L of their covariance."""
    n, steps = len(x), len(gamma) - len(x)
    path, whitening = np.concatenate([x, np.empty(steps)]), np.eye(steps)
    deviations = _recurse(gamma, path, np.zeros(n + steps), n, whitening)
    _require_positive(deviations)
    return path[n:], solve_triangular(whitening, np.diag(deviations[n:]), lower=True)


def _require_positive(deviations: Floats) -> None:
    if not (deviations > 0).all():
        raise EngineError(
            "The process is too close to non-stationary for its covariances to be inverted. "
            "Lower d or the AR terms, or difference the series."
        )


@kernel
def _recurse(gamma: Floats, x: Floats, shocks: Floats, known: int, whitening: Floats) -> Floats:
    """Fill `shocks` from `x` for the first `known` positions, and `x` from `shocks` after them.

    `whitening`, unless empty, receives minus the weight of each later value in the prediction of
    those after it.
    """
    n = len(x)
    deviations, phi = np.zeros(n), np.zeros(n)
    variance = gamma[0]
    for t in range(n):
        if not variance > 0:
            break
        prediction, explained = 0.0, 0.0
        for j in range(t):
            prediction += phi[j] * x[t - 1 - j]
            explained += phi[j] * gamma[t - j]
        deviations[t] = np.sqrt(variance)
        if t < known:
            shocks[t] = (x[t] - prediction) / deviations[t]
        else:
            x[t] = prediction + deviations[t] * shocks[t]
            for j in range(min(t - known, len(whitening))):
                whitening[t - known, t - known - 1 - j] = -phi[j]
        if t + 1 < n:
            partial = (gamma[t + 1] - explained) / variance
            for j in range((t + 1) // 2):
                front, back = phi[j], phi[t - 1 - j]
                phi[j] = front - partial * back
                phi[t - 1 - j] = back - partial * front
            phi[t] = partial
            variance *= 1 - partial * partial
    return deviations
