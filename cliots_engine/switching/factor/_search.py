"""The search for the factor model's maximum likelihood, on standardised series."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cliots_engine._climb import Peak, climb
from cliots_engine.arrays import Floats
from cliots_engine.switching.factor._kim import System, kim_filter

LEAST_SIGMA = 0.01
# The months that a recession and an expansion last, and the factor's intercept in a recession.
# None is a rare boom, which would fit the rebound of 2020 and no cycle.
_STARTS = ((7, 50, -2.0), (10, 35, -1.2), (20, 20, -0.7))
_MOST_LOG_ODDS = 8.0
_NUDGE = 1e-6
_TOLERANCE = 1e-3
_SAME_HEIGHT = 0.05


class Maximum(NamedTuple):
    """The best of the starts. `gain` is its log-likelihood above that of one regime."""

    system: System
    converged: bool
    starts: int
    starts_agreed: int
    gain: float


def search(z: Floats, free: NDArray[np.bool_], least_duration: float) -> Maximum:
    """Climb from each start. `free` marks the loadings to estimate, series by lags."""
    likelihood = _Likelihood(np.ascontiguousarray(z), free)
    limits = likelihood.limits(least_duration)
    peaks: list[Peak] = []
    for start in _STARTS:
        peaks.append(likelihood.climb(likelihood.start(*start), limits, peaks))
    best = max(peaks, key=lambda peak: peak.height)
    agreed = sum(best.height - peak.height < _SAME_HEIGHT for peak in peaks)
    # With both intercepts held at zero the regimes are one.
    limits[:, :4] = 0.0
    gain = best.height - likelihood.climb(best.point, limits, []).height
    return Maximum(
        _upright(likelihood.system(best.point)), best.converged, len(peaks), agreed, gain
    )


def _upright(system: System) -> System:
    """Turn the factor so that the series rise with it, and put its lower regime first."""
    sign = 1.0 if system.loadings.sum() >= 0 else -1.0
    order = np.argsort(sign * system.intercepts)
    return system._replace(
        transition=system.transition[np.ix_(order, order)],
        intercepts=sign * system.intercepts[order],
        loadings=sign * system.loadings,
    )


@dataclass(frozen=True)
class _Likelihood:
    """The likelihood of months by series `z`.

    A point holds the log odds of staying in each regime, the intercepts, two partial
    autocorrelations for the factor and for each series, the log sigmas, and the free loadings.
    """

    z: Floats
    free: NDArray[np.bool_]

    @property
    def _counts(self) -> list[int]:
        return [2, 2, 2 + 2 * len(self.free), len(self.free), int(self.free.sum())]

    def system(self, point: Floats) -> System:
        odds, intercepts, partial, log_sigmas, free = np.split(point, np.cumsum(self._counts[:-1]))
        low, high = 1 / (1 + np.exp(-odds))
        autoregressions, loadings = partial.reshape(-1, 2).copy(), np.zeros(self.free.shape)
        autoregressions[:, 0] *= 1 - autoregressions[:, 1]
        loadings[self.free] = free
        transition = np.array([[low, 1 - low], [1 - high, high]])
        variances = np.append(1.0, np.exp(2 * log_sigmas))
        return System(transition, intercepts, loadings, autoregressions, variances)

    def limits(self, least_duration: float) -> Floats:
        """Keep the regimes lasting, the autoregressions stationary, and all far from overflow."""
        odds = np.log(least_duration - 1), _MOST_LOG_ODDS
        spans = [odds, (-50, 50), (-0.99, 0.99), (np.log(LEAST_SIGMA), 1), (-10, 10)]
        return np.repeat(np.array(spans).T, self._counts, axis=1)

    def start(self, recession: float, expansion: float, intercept: float) -> Floats:
        """Take the loadings from the first principal component, shrunk to leave each some noise."""
        filled = np.nan_to_num(self.z)
        sizes, directions = np.linalg.eigh(np.corrcoef(filled.T))
        shared = 0.85 * np.sqrt(sizes[-1]) * directions[:, -1]
        loadings = np.zeros(self.free.shape)
        # The regimes and the memory give the factor a standard deviation near 1.4.
        loadings[:, 0] = shared / (1.4 if shared.sum() >= 0 else -1.4)
        return np.concatenate(
            [
                np.log([recession - 1, expansion - 1]),
                [intercept, -intercept * recession / expansion],
                [0.3, *np.zeros(2 * len(shared) + 1)],
                0.5 * np.log(1 - shared**2),
                loadings[self.free],
            ]
        )

    def climb(self, start: Floats, limits: Floats, known: list[Peak]) -> Peak:
        def surface(point: Floats) -> tuple[float, Floats]:
            height, scores = self._scores(point)
            return height, scores.sum(axis=1)

        # The outer product of the months' scores is a first guess at the curvature.
        _, scores = self._scores(np.clip(start, *limits))
        curvature = scores @ scores.T + np.eye(len(start))
        return climb(surface, start, curvature, limits, _TOLERANCE, known)

    def _scores(self, point: Floats) -> tuple[float, Floats]:
        """Return the log-likelihood, and each month's derivatives by forward differences."""
        points = [point, *(point + _NUDGE * np.eye(len(point)))]
        months = np.array([kim_filter(self.z, self.system(at)).log_likelihoods for at in points])
        return float(months[0].sum()), (months[1:] - months[0]) / _NUDGE
