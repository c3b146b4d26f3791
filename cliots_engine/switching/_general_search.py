"""Maximum likelihood for every model, by a quasi-Newton search with an exact gradient."""

from collections.abc import Iterator
from math import exp, log

import numpy as np
from scipy.optimize import Bounds, OptimizeResult, minimize
from scipy.special import digamma

from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.switching import _equations
from cliots_engine.switching._coordinates import LOG_ODDS_LIMIT, LOWEST_LOG_SIGMA, Layout, Maximum
from cliots_engine.switching._plain_search import search_plain
from cliots_engine.switching._recursions import infer, stationary

# The share of months in each regime at each start, lowest regime first.
_SHARES: dict[int, list[tuple[float, ...]]] = {
    2: [(0.15, 0.85), (0.5, 0.5), (0.85, 0.15)],
    3: [(0.15, 0.6, 0.25), (0.05, 0.2, 0.75), (0.33, 0.34, 0.33), (0.15, 0.8, 0.05)],
}
_DEGREES = (1.0, 500.0)
_MOST_STEPS = 500
_DIFFERENCE = 1e-5


class Likelihood:
    """The log-likelihood of a standardised series, as a function of the unconstrained point."""

    def __init__(self, z: Floats, covariate: Floats | None, layout: Layout) -> None:
        self.layout, self.covariate = layout, covariate
        self.paths = _equations.regime_paths(layout.model)
        self.lags = _equations.lagged(z, layout.model.order)
        self.usable = ~np.isnan(self.lags).any(axis=1)
        self.usable_lags = self.lags[self.usable]

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        """Return the value and its gradient.

        The gradient is the smoothed expectation of the score with known regimes (Fisher's
        identity), so it costs one pass whatever the number of parameters.
        """
        at, paths, regimes = self.layout, self.paths, self.layout.model.regimes
        sigma_of = paths[:, 0] * (at.model.variance == "switching")
        sigmas, path_means = np.exp(point[at.sigmas])[sigma_of], point[at.means][paths]
        degrees = next(map(exp, point[at.degrees]), None)
        slopes = np.array(at.square(point[at.slopes].tolist())) if at.driven else None
        log_odds = np.array(at.square(point[at.odds].tolist()))
        transitions = _equations.transitions(log_odds, slopes, self.covariate)
        errors = _equations.shocks(self.lags, path_means, point[at.lags], sigmas)
        inference = infer(_equations.log_density(errors, sigmas, degrees), transitions)

        gradient = np.empty(at.size)
        errors, weights = errors[self.usable], inference.smoothed[self.usable]
        pull = errors if degrees is None else errors * (degrees + 1) / (degrees + errors**2)
        by_forecast = weights * pull / sigmas
        by_state = by_forecast.sum(axis=0)
        by_path_mean = np.outer(by_state, np.concatenate(([1.0], -point[at.lags])))
        gradient[at.means] = np.bincount(paths.ravel(), by_path_mean.ravel())
        gradient[at.sigmas] = np.bincount(sigma_of, (weights * (pull * errors - 1)).sum(axis=0))
        gradient[at.lags] = (by_forecast.sum(axis=1) @ self.usable_lags - by_state @ path_means)[1:]
        if degrees is not None:
            constant = digamma((degrees + 1) / 2) - digamma(degrees / 2)
            score = degrees * (constant - np.log1p(errors**2 / degrees)) + pull * errors - 1
            gradient[at.degrees] = 0.5 * (weights * score).sum()

        moves, off_diagonal = inference.moves, ~np.eye(regimes, dtype=bool)
        moves[0] += _moves_implied_by_start(transitions[0], moves[0].sum(axis=1))
        by_log_odds = (moves - transitions * moves.sum(axis=2, keepdims=True))[:, off_diagonal]
        gradient[at.odds] = by_log_odds.sum(axis=0)
        if self.covariate is not None:
            gradient[at.slopes] = self.covariate @ by_log_odds
        return inference.log_likelihood, gradient


def search_general(
    z: Floats, covariate: Floats | None, layout: Layout, name: str, minimum: int
) -> Maximum:
    """Climb from each start on a standardised series, and keep the highest proper maximum."""
    likelihood = Likelihood(z, covariate, layout)
    if (usable := len(likelihood.usable_lags)) < minimum:
        raise EngineError(
            f"{name} has {usable} values whose {layout.model.order} lag(s) are known too; this "
            f"switching model needs {minimum}. Give a longer series or use a lower order."
        )
    bounds = _bounds(layout)
    with np.errstate(all="ignore"):
        starts = list(_starts(z, likelihood))
        climbs = [_climb(likelihood, start, bounds) for start in starts]
        # A sigma on its floor is a spike in the likelihood, not an estimate.
        proper = [c for c in climbs if c.x[layout.sigmas].min() > LOWEST_LOG_SIGMA + 0.5] or climbs
        lowest = min(climb.fun for climb in proper)
        best = next(climb for climb in proper if climb.fun < lowest + 1e-6)
        point = layout.ordered(best.x)
        height, gradient = likelihood(point)
        steps = _DIFFERENCE * np.eye(layout.size)
        information = np.array(
            [
                (likelihood(point - h)[1] - likelihood(point + h)[1]) / (2 * _DIFFERENCE)
                for h in steps
            ]
        )
        gain = height - _one_regime(likelihood, starts[0], bounds)
    pinned = np.minimum(point - bounds.lb, bounds.ub - point) < 1e-9
    information[pinned] = information[:, pinned] = gradient[pinned] = 0.0
    converged = bool((gradient**2 / (np.abs(information.diagonal()) + 1)).max() < 1e-5)
    agreed = sum(bool(abs(climb.fun - lowest) < 1e-3) for climb in climbs)
    return Maximum(point, information, gain, converged, len(climbs), agreed)


def _climb(likelihood: Likelihood, start: Floats, bounds: Bounds) -> OptimizeResult:
    # Roughly the standard errors, so that the first steps are of a sensible length.
    at = likelihood.layout
    scale = np.full(at.size, len(likelihood.usable_lags) ** -0.5)
    scale[at.means] *= 2
    scale[at.odds] = scale[at.slopes] = scale[at.degrees] = 0.5

    def loss(scaled: Floats) -> tuple[float, Floats]:
        height, gradient = likelihood(scaled * scale)
        return -height, -gradient * scale

    result = minimize(
        loss,
        start / scale,
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds(bounds.lb / scale, bounds.ub / scale),
        options={"maxcor": 30, "ftol": 1e-14, "gtol": 1e-6, "maxiter": _MOST_STEPS},
    )
    result.x = result.x * scale
    return result


def _bounds(at: Layout) -> Bounds:
    low, high = np.full(at.size, -np.inf), np.full(at.size, np.inf)
    low[at.sigmas], high[at.sigmas] = LOWEST_LOG_SIGMA, 5.0
    low[at.degrees], high[at.degrees] = np.log(_DEGREES)
    low[at.odds] = low[at.slopes] = -LOG_ODDS_LIMIT
    high[at.odds] = high[at.slopes] = LOG_ODDS_LIMIT
    return Bounds(low, high)


def _starts(z: Floats, likelihood: Likelihood) -> Iterator[Floats]:
    """Yield splits of the sorted months, with no autoregression and with that of OLS."""
    at, lags = likelihood.layout, likelihood.usable_lags
    ranked = np.sort(lags[:, 0])
    points = []
    for shares in _SHARES[at.model.regimes]:
        groups = np.split(ranked, np.ceil(np.cumsum(shares)[:-1] * len(ranked)).astype(int))
        point = np.zeros(at.size)
        point[at.means] = [np.median(group) for group in groups]
        point[at.sigmas] = log(0.7)
        point[at.odds] = [log(0.03 / shares[i] ** 0.7 / abs(i - j) ** 2) for i, j in at.moves]
        point[at.degrees] = log(8.0)
        points.append(point)
    if at.model.regimes == 2:
        # From the maximum of the plain model, no option that contains it can end lower.
        plain, point = search_plain(z).point, points[0].copy()
        point[at.means], point[at.sigmas], point[at.odds] = plain[:2], plain[2], plain[3:]
        points.append(point)
    if at.model.variance == "switching":
        # The regimes may differ more in calm than in mean.
        point = points[0].copy()
        point[at.means] *= 0.3
        point[at.sigmas] = np.linspace(0.4, -0.7, at.model.regimes)
        points.append(point)
    yield from points
    if at.model.order:
        centred = lags - lags.mean(axis=0)
        autoregression = np.linalg.lstsq(centred[:, 1:], centred[:, 0])[0]
        deviation = (centred[:, 0] - centred[:, 1:] @ autoregression).std()
        for point in map(np.copy, points):
            point[at.lags], point[at.sigmas] = autoregression, log(0.8 * deviation + 1e-3)
            yield point
        # With lags to carry the cycle, the best use of a regime may be a month's jump.
        for regime, sign in ((0, -1), (at.model.regimes - 1, 1)):
            jump = point.copy()
            reach = 1.0 if at.model.form == "mean" else 1 / max(1 - autoregression.sum(), 0.05)
            jump[at.means] *= 0.1
            jump[regime] = sign * 2.5 * deviation * reach
            jump[at.odds] = [0.0 if i == regime else -3.5 for i, _ in at.moves]
            yield jump


def _one_regime(likelihood: Likelihood, start: Floats, bounds: Bounds) -> float:
    """Return the highest log-likelihood without switching: the chain is held in regime 0."""
    at = likelihood.layout
    point, low, high = start.copy(), bounds.lb.copy(), bounds.ub.copy()
    point[at.means] = 0.0
    held = [2 * LOG_ODDS_LIMIT * (-1 if i == 0 else j == 0) for i, j in at.moves]
    point[at.odds] = low[at.odds] = high[at.odds] = held
    low[at.slopes] = high[at.slopes] = 0.0
    return -float(_climb(likelihood, point, Bounds(low, high)).fun)


def _moves_implied_by_start(transition: Floats, first: Floats) -> Floats:
    """Return p_ij times the derivative by p_ij of E log P(S_0), under a stationary start.

    A change dP moves the stationary distribution pi by pi dP (I - P + 1 pi)^-1.
    """
    shares = stationary(transition)
    fundamental = np.linalg.pinv(np.eye(len(shares)) - transition + shares)
    return np.asarray(transition * np.outer(shares, fundamental @ (first / shares)))
