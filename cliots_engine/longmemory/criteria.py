"""Three forms of the Gaussian likelihood, each with the shock variance concentrated out.

A criterion holds a centred series. Its `cost` for a model is minus the log-likelihood.
Source: Diebolt and Guiraud (2000), section II.2.
"""

import math
from abc import ABC, abstractmethod
from functools import partial

import numpy as np

from cliots_engine._climb import Surface
from cliots_engine.arrays import Floats
from cliots_engine.longmemory.autocovariance import autocovariances
from cliots_engine.longmemory.fourier import ordinates
from cliots_engine.longmemory.levinson import whiten
from cliots_engine.longmemory.model import Model
from cliots_engine.longmemory.whittle import arfima_likelihood


class Criterion(ABC):
    """What the three forms share."""

    title: str

    def __init__(self, x: Floats) -> None:
        self.x = x
        self.n = len(x)
        self.frequencies, self.power = ordinates(x)

    @abstractmethod
    def variances(self, model: Model) -> tuple[float, float]:
        """Return the shock variance, and log det(covariance / that variance) / n."""

    def cost(self, model: Model) -> float:
        variance, log_determinant = self.variances(model)
        return self.n / 2 * (math.log(math.tau * variance) + 1 + log_determinant)

    def residuals(self, model: Model) -> Floats:
        return model.shocks(self.x)

    def mean(self, model: Model) -> float:
        """The mean of the centred series under a model."""
        return 0.0

    def log_shape(self, model: Model) -> Floats:
        """The log spectrum as this sample sees it: n values resolve a pole only to about 1 / n."""
        return model.log_shape(self.frequencies, blur=1 / self.n)


class Exact(Criterion):
    """The exact likelihood (Sowell, 1992), by its prediction errors."""

    title = "exact likelihood"

    def variances(self, model: Model) -> tuple[float, float]:
        shocks, deviations = self._whitened(model)
        if not (deviations > 0).all():
            # Singular to rounding. A finite but hopeless cost lets the line search step back.
            return 1.0, 100.0
        return float(shocks @ shocks) / self.n, 2 * float(np.log(deviations).mean())

    def residuals(self, model: Model) -> Floats:
        return self._whitened(model)[0]

    def _whitened(self, model: Model) -> tuple[Floats, Floats]:
        return whiten(autocovariances(model, self.n), self.x - self.mean(model))


class ExactWithDrift(Exact):
    """The exact likelihood of differences, with their mean by generalised least squares.

    Their sample mean rests on the two end points alone. Around a trend, its error passes for
    memory.
    """

    def mean(self, model: Model) -> float:
        gamma = autocovariances(model, self.n)
        ones, deviations = whiten(gamma, np.ones(self.n))
        if not (deviations > 0).all():
            return 0.0
        return float(ones @ whiten(gamma, self.x)[0] / (ones @ ones))


class Whittle(Criterion):
    """The sum of log f + I / f over the n - 1 non-zero Fourier frequencies (equation 8).

    `skip` leaves out so many of the lowest frequencies, and two values of n for each.
    """

    title = "Whittle's likelihood"

    def __init__(self, x: Floats, skip: int = 0) -> None:
        super().__init__(x)
        self.n -= 2 * skip
        self.frequencies, self.power = self.frequencies[skip:], self.power[skip:]
        # Each frequency stands for itself and its mirror image, but pi is its own.
        self.weights = np.full(len(self.power), 2 / (self.n - 1))
        if self.n % 2 == 0:
            self.weights[-1] /= 2
        self._waves = np.log(4 * np.sin(self.frequencies / 2) ** 2), np.exp(1j * self.frequencies)

    def arfima_surface(self, p: int) -> Surface:
        """Return minus the cost, with its gradient, as a function of an ARFIMA model's point."""
        return partial(arfima_likelihood, p, self.n, self.weights, self.power, *self._waves)

    def variances(self, model: Model) -> tuple[float, float]:
        log_shape = self.log_shape(model)
        variance = math.tau * float(self.weights @ (self.power * np.exp(-log_shape)))
        return variance, float(self.weights @ log_shape)


class SumOfSquares(Criterion):
    """The likelihood given zeros before the sample (equation 9)."""

    title = "conditional sum of squares"

    def variances(self, model: Model) -> tuple[float, float]:
        shocks = model.shocks(self.x)
        return float(shocks @ shocks) / self.n, 0.0


CRITERIA: dict[str, type[Criterion]] = {"exact": Exact, "whittle": Whittle, "css": SumOfSquares}
