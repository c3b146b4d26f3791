"""The distribution of the values to come, as a mixture over the paths that the regime may take.

Both forms are y_t = offset(S_t) + x_t with x_t = drift(S_t) + sum_i phi_i x_(t-i) + sigma(S_t) e_t.
Given a path, x is a plain autoregression, whose mean and covariance move forward exactly. When the
paths grow too many, those that differ only in their oldest regime are merged as in Kim (1994),
which keeps the mean and the variance exact.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, repeat
from math import inf
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr, stdtr

from cliots_engine._mixture import Mixture
from cliots_engine._sample import Sample
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.switching._equations import lagged, regime_paths
from cliots_engine.switching._run import Run
from cliots_engine.switching.parameters import SwitchingParameters

_MOST_PATHS = 1024
_LARGEST_SCALE = 1e50  # In sigmas.
_DRAWS = 100_000

_Errors = tuple[Callable[[Floats], Floats], float]


class _Paths(NamedTuple):
    """Each path's probability, and the mean and covariance of the latest values of x on it.

    Paths are numbered as the filter's states are, the latest regime being the first digit.
    """

    weights: Floats
    means: Floats
    covariances: Floats

    def advanced(
        self, transition: Floats, companion: Floats, drifts: Floats, sigmas: Floats
    ) -> "_Paths":
        """Continue every path into every regime."""
        regimes, paths = len(transition), len(self.weights)
        weights = np.repeat(transition.T, paths // regimes, axis=1) * self.weights
        means = np.tile(self.means @ companion.T, (regimes, 1))
        covariances = np.tile(companion @ self.covariances @ companion.T, (regimes, 1, 1))
        means[:, 0] += np.repeat(drifts, paths)
        covariances[:, 0, 0] += np.repeat(sigmas**2, paths)
        return _Paths(weights.ravel(), means, covariances)

    def given(self, latest: Floats) -> "_Paths":
        """Take in the latest x, as Kalman's filter does. It also tells of a gap before it."""
        gain = self.covariances[:, 0] / self.covariances[:, 0, :1]
        means = self.means + gain * (latest - self.means[:, 0])[:, None]
        covariances = self.covariances - gain[:, :, None] * self.covariances[:, :1]
        return _Paths(self.weights, means, covariances)

    def merged(self, regimes: int) -> "_Paths":
        """Forget the oldest regime."""
        weights, means, covariances = (a.reshape(-1, regimes, *a.shape[1:]) for a in self)
        shares = weights + 1e-300  # An impossible path must not divide by zero.
        shares /= shares.sum(axis=1, keepdims=True)
        mean = np.einsum("pk,pki->pi", shares, means)
        apart = means - mean[:, None]
        spread = covariances + apart[..., None] * apart[..., None, :]
        return _Paths(weights.sum(axis=1), mean, np.einsum("pk,pkij->pij", shares, spread))


def mixtures(run: Run) -> Iterator[Mixture]:
    """Yield the distribution of each value after the sample."""
    sample, parameters, transitions = run.sample, run.parameters, run.transitions
    model, unit = parameters.model, max(parameters.sigmas)
    y, means, sigmas = (
        np.divide(a, unit) for a in (sample.values, parameters.means, parameters.sigmas)
    )
    phi = np.array(parameters.autoregression or [0.0])
    companion = np.vstack([phi, np.eye(len(phi) - 1, len(phi))])
    offsets = means if model.form == "mean" else np.zeros_like(means)
    drifts = (means - offsets) * (1 - phi.sum())

    start, latest = _last_known(sample, y, model.order)
    on_paths = latest - offsets[regime_paths(model)[:, : len(phi)]]
    paths = _Paths(run.states[start], on_paths, np.zeros((len(on_paths), *companion.shape)))
    errors, last_value = _errors(parameters, phi), np.flatnonzero(~np.isnan(y))[-1]
    for month in count(start + 1):
        transition = transitions[min(month, len(transitions) - 1)]
        paths = paths.advanced(transition, companion, drifts, sigmas)
        offset = np.repeat(offsets, len(paths.weights) // model.regimes)
        if month > last_value:
            error = next(errors)
        if month >= len(y):
            scales = np.sqrt(paths.covariances[:, 0, 0])
            if not scales.max() < _LARGEST_SCALE:
                raise EngineError(
                    f"The autoregression is explosive, so the forecast {month + 1 - len(y)} steps "
                    "ahead has no bounds. Ask for fewer steps, or fit the growth of the series."
                )
            yield Mixture(paths.weights, unit * (offset + paths.means[:, 0]), unit * scales, *error)
        elif not np.isnan(y[month]):
            paths = paths.given(y[month] - offset)
        if not model.order or len(paths.weights) > _MOST_PATHS:
            paths = paths.merged(model.regimes)


def _last_known(sample: Sample, y: Floats, order: int) -> tuple[int, Floats]:
    """Return the last month that ends `order` values in a row, and those values, latest first."""
    lags = lagged(y, max(order, 1) - 1)
    whole = np.flatnonzero(~np.isnan(lags).any(axis=1))
    if not len(whole):
        raise EngineError(
            f"{sample.name} never has {order} values in a row, which a forecast of this model "
            "starts from. Fill its gaps, or use a lower order."
        )
    return int(whole[-1]), lags[whole[-1]]


def _errors(parameters: SwitchingParameters, phi: Floats) -> Iterator[_Errors]:
    """Yield the distribution function and variance of the error, over its scale, step by step."""
    if (degrees := parameters.degrees_of_freedom) is None:
        yield from repeat((ndtr, 1.0))
        return
    variance = degrees / (degrees - 2) if degrees > 2 else inf
    # An autoregression adds up shocks, and a sum of Student's t has no closed form.
    rng, sums, response = np.random.default_rng(0), np.zeros(_DRAWS), np.eye(len(phi))[0]
    squares = 0.0
    while True:
        squares += response[0] ** 2
        if abs(response[0]) > 1e-6:
            sums += response[0] * rng.standard_t(degrees, _DRAWS)
            sizes = np.sort(np.abs(sums)) / squares**0.5
        cdf: Any = partial(stdtr, degrees) if squares == 1 else partial(_share_below, sizes)
        yield cdf, variance
        response = np.append(phi @ response, response[:-1])


def _share_below(sizes: Floats, x: Floats) -> Floats:
    """Return the distribution function of a symmetric error, from sorted draws of its size."""
    return np.asarray(0.5 + 0.5 * np.sign(x) * sizes.searchsorted(np.abs(x)) / len(sizes))
