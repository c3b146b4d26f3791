"""The unconstrained vector that the search moves in, and its way back to parameters.

It describes the standardised series, so that no search depends on units. In order it holds the
means, the log sigmas, log(p_ij / p_ii) for each move, the autoregression, the log degrees of
freedom, and the covariate's slope for each move.
"""

from dataclasses import dataclass
from functools import cache
from itertools import accumulate, pairwise, permutations
from math import exp
from typing import NamedTuple

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.switching.model import SwitchingModel
from cliots_engine.switching.parameters import SwitchingParameters

# Odds of e^-20 are zero for any sample, yet keep every logarithm finite.
LOG_ODDS_LIMIT = 20.0
# A regime that fits some months exactly has unbounded likelihood, so sigma has a floor.
LOWEST_LOG_SIGMA = -7.0


class Units(NamedTuple):
    """The mean and standard deviation that were taken out of a series."""

    mean: float
    deviation: float


class Maximum(NamedTuple):
    """What a search found."""

    point: Floats
    information: Floats  # minus the Hessian of the log-likelihood
    gain: float  # in log-likelihood, over the same model with one regime
    converged: bool
    starts: int
    starts_agreed: int


class Layout:
    """Where each kind of parameter lies in the vector."""

    def __init__(self, model: SwitchingModel, driven: bool) -> None:
        self.model, self.driven = model, driven
        self.moves = list(permutations(range(model.regimes), 2))
        sizes = (
            model.regimes,
            model.regimes if model.variance == "switching" else 1,
            len(self.moves),
            model.order,
            int(model.errors == "student"),
            len(self.moves) if driven else 0,
        )
        self.size = sum(sizes)
        # A covariate may act as a threshold, which takes steep slopes and odds to match.
        self.odds_limit = LOG_ODDS_LIMIT * (5 if driven else 1)
        self.plain = sizes == (2, 1, 2, 0, 0, 0)
        self.means, self.sigmas, self.odds, self.lags, self.degrees, self.slopes = (
            slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))
        )

    def square(self, by_move: list[float]) -> list[list[float]]:
        """Lay one value a move out as a matrix with a zero diagonal."""
        matrix = [[0.0] * self.model.regimes for _ in range(self.model.regimes)]
        for (i, j), value in zip(self.moves, by_move, strict=True):
            matrix[i][j] = value
        return matrix

    def ordered(self, point: Floats) -> Floats:
        """Renumber the regimes so that their means rise."""
        order = np.argsort(point[self.means], kind="stable").tolist()
        moves = [self.moves.index((order[i], order[j])) for i, j in self.moves]
        result = point.copy()
        result[self.means] = point[self.means][order]
        result[self.odds] = point[self.odds][moves]
        if self.model.variance == "switching":
            result[self.sigmas] = point[self.sigmas][order]
        if self.driven:
            result[self.slopes] = point[self.slopes][moves]
        return result


layout_of = cache(Layout)


@dataclass(frozen=True)
class Coordinates:
    """A layout with the units of one series and of its covariate."""

    layout: Layout
    series: Units
    covariate: Units

    def parameters(self, point: Floats) -> SwitchingParameters:
        """Return the parameters at a point whose regimes are in order."""
        at, (mean, deviation), values = self.layout, self.series, point.tolist()
        sigmas = [deviation * exp(value) for value in values[at.sigmas]]
        odds = [[exp(value) for value in row] for row in at.square(values[at.odds])]
        slopes = [value / self.covariate.deviation for value in values[at.slopes]]
        return SwitchingParameters(
            model=at.model,
            means=[mean + deviation * value for value in values[at.means]],
            sigmas=sigmas * (at.model.regimes // len(sigmas)),
            transition=[[value / sum(row) for value in row] for row in odds],
            autoregression=values[at.lags],
            degrees_of_freedom=next(map(exp, values[at.degrees]), None),
            transition_slopes=at.square(slopes) if at.driven else None,
            covariate_mean=self.covariate.mean,
        )


def standardised(values: Floats) -> tuple[Floats, Units]:
    """Return the values with mean zero and variance one, and what was taken out."""
    observed = values[~np.isnan(values)]
    # Dividing by the largest first keeps the squares within range in any units.
    largest = float(np.abs(observed).max())
    observed /= largest
    mean = float(observed.sum()) / len(observed)
    observed -= mean
    deviation = (float(observed @ observed) / len(observed)) ** 0.5
    return (values / largest - mean) / deviation, Units(mean * largest, deviation * largest)
