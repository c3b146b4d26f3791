"""Local polynomial regression on evenly spaced values, with the Epanechnikov kernel."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval, polyvander

from cliots_engine.arrays import Floats


@dataclass(frozen=True)
class Smoother:
    """The weights of a window of 2h + 1 values, for an estimate at each place in it.

    The middle place serves the inside of a series, and the others its two ends. The weights at
    place i are a polynomial in the position, `powers @ kernels[i]`, so no square matrix is stored.
    """

    powers: Floats
    kernels: Floats

    def __call__(self, x: Floats) -> Floats:
        """Return the estimate at every period."""
        width = len(self.powers)
        h = width // 2
        head = self.kernels[:h] @ (x[:width] @ self.powers)
        tail = self.kernels[h + 1 :] @ (x[-width:] @ self.powers)
        return np.concatenate([head, np.correlate(x, self.weights(h)), tail])

    def weights(self, place: int) -> Floats:
        """Return the weight of each value of the window in the estimate at `place`."""
        weights: Floats = self.powers @ self.kernels[place]
        return weights

    def degrees_of_freedom(self, n: int) -> float:
        """Return the sum over n periods of each value's weight in its own estimate."""
        own = (self.powers * self.kernels).sum(axis=1)
        return float(own.sum() + (n - len(own)) * own[len(own) // 2])


def smoother(n: int, bandwidth: float, degree: int, derivative: int = 0) -> Smoother:
    """Estimate g(t / n), or a derivative, from the 2h + 1 nearest values, with h near n bandwidth.

    A value j steps away has weight 1 - (j / (R + 1))^2, where R is the longest distance in the
    window.
    """
    h = min(max(math.floor(n * bandwidth + 0.5), degree), (n - 1) // 2)
    at = np.linspace(-1, 1, 2 * h + 1)
    powers = polyvander(at, degree + 2).astype(np.float64)
    basis = powers[:, : degree + 1]
    # The kernel around each place, as a quadratic in the position.
    reach = (1 + np.abs(at) + 1 / h) ** 2
    quadratics = np.column_stack([reach - at**2, 2 * at, -np.ones(len(at))]) / reach[:, None]
    moments = np.einsum("sm,si,sj->mij", powers[:, :3], basis, basis)
    wanted = polyval(at, polyder(np.eye(degree + 1), derivative)).T * (n / h) ** derivative
    solved = np.linalg.solve(np.tensordot(quadratics, moments, 1), wanted[:, :, None])[:, :, 0]
    kernels = np.zeros(powers.shape)
    for power in range(3):
        kernels[:, power : power + degree + 1] += quadratics[:, [power]] * solved
    return Smoother(powers, kernels)
