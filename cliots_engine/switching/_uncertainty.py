"""Standard errors and parameter draws, from the curvature of the log-likelihood."""

from dataclasses import dataclass
from math import nan, sqrt

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.switching._coordinates import Coordinates
from cliots_engine.switching.parameters import SwitchingParameters

# Less curvature than this is a standard error above 10 on the unconstrained scale: the
# likelihood is flat that way, as it is towards a boundary.
_FLAT = 0.01


@dataclass(frozen=True)
class Uncertainty:
    """The asymptotic normal distribution of a point, held fixed along flat directions."""

    coordinates: Coordinates
    point: Floats
    root: Floats  # root @ root.T is the covariance
    flat: Floats  # one direction a column

    @classmethod
    def at(cls, coordinates: Coordinates, point: Floats, information: Floats) -> "Uncertainty":
        """Invert the information matrix where it can be inverted."""
        curvatures, directions = np.linalg.eigh(0.5 * (information + information.T))
        flat = int(curvatures.searchsorted(_FLAT))
        root = directions[:, flat:] / np.sqrt(curvatures[flat:])
        return cls(coordinates, point, root, directions[:, :flat])

    def draw(self, rng: np.random.Generator, count: int) -> list[SwitchingParameters]:
        """Draw points and turn each into parameters with its regimes in order."""
        at = self.coordinates.layout
        # The symmetric root does not depend on the signs that eigenvectors happen to get.
        symmetric = self.root @ (self.root / np.linalg.norm(self.root, axis=0)).T
        points = self.point + rng.standard_normal((count, at.size)) @ symmetric
        points[:, at.odds] = points[:, at.odds].clip(-at.odds_limit, at.odds_limit)
        return [self.coordinates.parameters(at.ordered(point)) for point in points]

    def summary(self, found: SwitchingParameters) -> tuple[dict[str, float], dict[str, float]]:
        """Return the estimates by name, and their standard errors by the delta method."""
        rows = self._rows(found)
        derivatives = np.zeros((len(rows), len(self.point)))
        for row, (_, _, _, by_position) in enumerate(rows):
            for position, derivative in by_position.items():
                derivatives[row, position] = derivative
        variances = np.square(derivatives @ self.root).sum(axis=1)
        if self.flat.size:
            variances[np.abs(derivatives @ self.flat).max(axis=1) > 0.05] = nan
        return (
            {name: value for name, value, _, _ in rows},
            {
                name: unit * sqrt(variance)
                for (name, _, unit, _), variance in zip(rows, variances.tolist(), strict=True)
            },
        )

    def _rows(self, found: SwitchingParameters) -> list[tuple[str, float, float, dict[int, float]]]:
        """List each estimate's name, value, unit, and derivatives in that unit by position."""
        at, p = self.coordinates.layout, found.transition
        regimes = range(at.model.regimes)
        rows = [
            (f"mean_{i}", found.means[i], self.coordinates.series.deviation, {i: 1.0})
            for i in regimes
        ]
        names = [f"sigma_{i}" for i in regimes] if at.model.variance == "switching" else ["sigma"]
        for i, name in enumerate(names):
            rows.append((name, found.sigmas[i], found.sigmas[i], {at.sigmas.start + i: 1.0}))
        for i in regimes:
            for j in regimes if len(regimes) > 2 else (i,):
                # In units of p (1 - p), so that a probability at 0 or 1 is seen to be flat.
                rest = sum(p[i][k] for k in regimes if k != j)
                derivatives = {
                    position: 1.0 if k == j else -p[i][k] / rest
                    for position, (origin, k) in enumerate(at.moves, at.odds.start)
                    if origin == i
                }
                rows.append((f"p_{i}{j}", p[i][j], p[i][j] * rest, derivatives))
        for lag, value in enumerate(found.autoregression):
            rows.append((f"ar_{lag + 1}", value, 1.0, {at.lags.start + lag: 1.0}))
        if (degrees := found.degrees_of_freedom) is not None:
            rows.append(("degrees_of_freedom", degrees, degrees, {at.degrees.start: 1.0}))
        if (slopes := found.transition_slopes) is not None:
            unit = 1 / self.coordinates.covariate.deviation
            for position, (i, j) in enumerate(at.moves, at.slopes.start):
                rows.append((f"slope_{i}{j}", slopes[i][j], unit, {position: 1.0}))
        return rows
