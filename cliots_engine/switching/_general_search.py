"""Maximum likelihood for every model, by a quasi-Newton search with an exact gradient."""

from math import exp, log, tau

import numpy as np

from cliots_engine._climb import Peak, climb
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.switching._coordinates import (
    LOG_ODDS_LIMIT,
    LOWEST_LOG_SIGMA,
    Layout,
    Maximum,
    layout_of,
)
from cliots_engine.switching._equations import lagged, least_squares
from cliots_engine.switching._likelihood import Likelihood
from cliots_engine.switching._starts import starts
from cliots_engine.switching.model import SwitchingModel

_DEGREES = (1.0, 500.0)
# Twice the gain that one more step may promise: enough to rank the starts, and then to finish.
_ROUGH, _FINE = 1e-3, 1e-10
_DIFFERENCE = 1e-6


def search_general(
    z: Floats,
    covariate: Floats | None,
    layout: Layout,
    name: str,
    minimum: int,
    zigzags: bool = True,
) -> Maximum:
    """Climb from each start on a standardised series, and keep the highest proper maximum."""
    likelihood = Likelihood(lagged(z, layout.model.order), covariate, layout)
    if (usable := len(likelihood.lags)) < minimum:
        raise EngineError(
            f"{name} has {usable} values whose {layout.model.order} lag(s) are known too; this "
            f"switching model needs {minimum}. Give a longer series or use a lower order."
        )
    limits = _limits(layout)
    peaks: list[Peak] = []
    for start in starts(z, likelihood.lags, layout, zigzags):
        known = {peak.height: peak for peak in peaks}.values()
        peaks.append(climb(likelihood, start, _curvature(likelihood, start), limits, _ROUGH, known))
    proper = [peak for peak in peaks if not _is_spike(peak.point[layout.sigmas])] or peaks
    best = max(proper, key=lambda peak: peak.height)
    agreed = sum(abs(peak.height - best.height) < 1e-2 for peak in peaks)

    point = layout.ordered(climb(likelihood, best.point, best.curvature, limits, _FINE).point)
    height, gradient = likelihood(point)
    nearby = [likelihood(point + step)[1] for step in _DIFFERENCE * np.eye(layout.size)]
    information = (gradient - np.array(nearby)) / _DIFFERENCE
    pinned = np.abs(point - limits).min(axis=0) < 1e-9
    information[pinned] = information[:, pinned] = gradient[pinned] = 0.0
    converged = bool((gradient**2 / (np.abs(information.diagonal()) + 1)).max() < 1e-5)
    gain = height - one_regime(likelihood.lags, layout.model)
    return Maximum(point, information, gain, converged, len(peaks), agreed)


def one_regime(lags: Floats, model: SwitchingModel) -> float:
    """Return the highest log-likelihood of one regime with the model's kind of errors.

    `lags` has no gaps. Its first column is regressed on the others.
    """
    autoregression, sigma = least_squares(lags)
    if model.errors == "normal":
        return -len(lags) * (log(sigma) + 0.5 * log(tau) + 0.5)
    at = layout_of(SwitchingModel(order=len(autoregression), errors="student"), False)
    likelihood, limits, start = Likelihood(lags, None, at), _limits(at), np.zeros(at.size)
    start[at.sigmas], start[at.lags], start[at.degrees] = log(sigma), autoregression, log(8.0)
    limits[:, at.odds] = -2 * LOG_ODDS_LIMIT, 2 * LOG_ODDS_LIMIT  # The chain is held in regime 0.
    return climb(likelihood, start, _curvature(likelihood, start), limits, _ROUGH).height


def _is_spike(log_sigmas: Floats) -> bool:
    """One regime can always shrink on to a few months. If all do, the fit is truly exact."""
    return bool(log_sigmas.min() < LOWEST_LOG_SIGMA + 0.5 < log_sigmas.max())


def _limits(at: Layout) -> Floats:
    low, high = np.full(at.size, -np.inf), np.full(at.size, np.inf)
    low[at.sigmas], high[at.sigmas] = LOWEST_LOG_SIGMA, 5.0
    low[at.degrees], high[at.degrees] = np.log(_DEGREES)
    low[at.odds] = low[at.slopes] = -at.odds_limit
    high[at.odds] = high[at.slopes] = at.odds_limit
    return np.array([low, high])


def _curvature(likelihood: Likelihood, point: Floats) -> Floats:
    """Guess the information as if the regimes were known, so that the first steps are sensible."""
    at, lags = likelihood.layout, likelihood.lags
    precision = exp(-2 * point[at.sigmas].max())
    diagonal = np.full(at.size, 4.0)
    pull = max(abs(1 - point[at.lags].sum()), 0.05)
    diagonal[at.means] = len(lags) / at.model.regimes * precision * pull**2
    diagonal[at.sigmas] = 2 * len(lags) / len(point[at.sigmas])
    curvature = np.diag(diagonal)
    curvature[at.lags, at.lags] += precision * lags[:, 1:].T @ lags[:, 1:]
    return curvature
