"""The model's equations: each month's density in each state, and its transition matrix."""

from itertools import product
from math import exp, lgamma, log, pi

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats
from cliots_engine.switching._coordinates import LOWEST_LOG_SIGMA
from cliots_engine.switching.model import SwitchingModel


def regime_paths(model: SwitchingModel) -> NDArray[np.intp]:
    """Return, for each state, the regime whose mean applies at lags 0 to `order`."""
    regimes, lags = range(model.regimes), model.order + 1
    if model.form == "mean":
        return np.array(list(product(regimes, repeat=lags)))
    return np.array([[regime] * lags for regime in regimes])


def lagged(y: Floats, order: int) -> Floats:
    """Return the series at lags 0 to `order`, one lag a column, missing before its start."""
    columns = np.full((len(y), order + 1), np.nan)
    for lag in range(min(order + 1, len(y))):
        columns[lag:, lag] = y[: len(y) - lag]
    return columns


def least_squares(lags: Floats) -> tuple[Floats, float]:
    """Return the autoregression and sigma of one regime, from standardised lags with no gaps."""
    centred = lags - lags.mean(axis=0)
    autoregression = np.linalg.lstsq(centred[:, 1:], centred[:, 0])[0]
    errors = centred[:, 0] - centred[:, 1:] @ autoregression
    return autoregression, max(float(errors.std()), exp(LOWEST_LOG_SIGMA))


def shocks(lags: Floats, path_means: Floats, autoregression: Floats, sigmas: Floats) -> Floats:
    """Return e_t, months by states, given each state's means by lag and its sigma."""
    polynomial = np.concatenate(([1.0], -autoregression))
    # Built with months along the rows' length, which numpy runs through several times faster.
    by_state = (lags @ polynomial - (path_means @ polynomial)[:, None]) / sigmas[:, None]
    return np.asarray(by_state.T)


def log_density(errors: Floats, sigmas: Floats, degrees: float | None) -> Floats:
    """Return the log density of each month in each state: zero where the month is missing."""
    if degrees is None:
        shape, constant = -0.5 * errors**2, -0.5 * log(2 * pi)
    else:
        shape = -0.5 * (degrees + 1) * np.log1p(errors**2 / degrees)
        constant = lgamma((degrees + 1) / 2) - lgamma(degrees / 2) - 0.5 * log(pi * degrees)
    density = np.ascontiguousarray(shape + (constant - np.log(sigmas)))
    density[np.isnan(density)] = 0.0
    return density


def transitions(log_odds: Floats, slopes: Floats | None, covariate: Floats | None) -> Floats:
    """Return one transition matrix, or with a centred covariate one a month (Filardo, 1994)."""
    if slopes is None or covariate is None:
        scores = log_odds[None]
    else:
        scores = log_odds + covariate[:, None, None] * slopes
    # The floor keeps the chain connected however far out the covariate lies.
    odds = np.exp(np.maximum(scores - scores.max(axis=2, keepdims=True), -300.0))
    return np.asarray(odds / odds.sum(axis=2, keepdims=True))
