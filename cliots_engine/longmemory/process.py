"""A stationary ARFIMA or GARMA process with known parameters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cliots_engine._arguments import between, whole_number
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.longmemory.arguments import frequency_of
from cliots_engine.longmemory.autocovariance import autocovariances
from cliots_engine.longmemory.levinson import colour
from cliots_engine.longmemory.model import Factor, Model, largest_root, stationary_limit

# The autocovariances need a run-in of about 40 / (1 - root) lags.
_LARGEST_AR_ROOT = 0.99999


@dataclass(frozen=True, kw_only=True)
class Process:
    """phi(B) (1 - B)^d prod_j (1 - 2 cos(2 pi / period_j) B + B^2)^(d_j) x = theta(B) e.

    The mean is zero, and the signs are those of statsmodels.

    Args:
        d: The memory, between -1 and 1/2.
        cycles: The pairs (period_j, d_j), with periods in observations.
        ar: The terms of phi(B) = 1 - ar_1 B - ...
        ma: The terms of theta(B) = 1 + ma_1 B + ...
        sigma: The standard deviation of e.

    References:
        Diebolt, C. and Guiraud, V. (2000). Long memory time series and fractional integration: a
        cliometric contribution to French and German economic and social history. Historical Social
        Research 25(3/4), 4-22. Equations 10 and 11.
    """

    d: float = 0.0
    cycles: Sequence[tuple[float, float]] = ()
    ar: Sequence[float] = ()
    ma: Sequence[float] = ()
    sigma: float = 1.0

    def __post_init__(self) -> None:
        between("d of a stationary process", self.d, -1, 0.5)
        between("sigma", self.sigma, 0)
        for name in ("ar", "ma"):
            terms = getattr(self, name)
            if np.ndim(terms) != 1:
                raise EngineError(f"{name} is {terms!r}. Give a list of coefficients.")
            object.__setattr__(self, name, tuple(between(f"An {name} term", c) for c in terms))
        object.__setattr__(self, "cycles", _checked_cycles(self.cycles))
        periods = [period for period, _ in self.cycles] + [math.inf] * bool(self.d)
        if len(set(periods)) < len(periods):
            raise EngineError(f"The periods {periods} repeat (d has period inf). Give each once.")
        if (root := largest_root(model_of(self).ar)) > _LARGEST_AR_ROOT:
            raise EngineError(
                f"ar has an inverse root of modulus {root:g}; a stationary process needs at most "
                f"{_LARGEST_AR_ROOT}. Give smaller terms, or describe the differences."
            )

    def spectrum(self, frequencies: ArrayLike) -> Floats:
        """Return the spectral density, infinite at a pole, at frequencies in radians.

        f(w) = sigma^2 / (2 pi) |theta / phi|^2 (4 sin^2(w / 2))^-d
        prod_j |2 (cos w - cos(2 pi / period_j))|^(-2 d_j).
        """
        points = np.array([between("A frequency", w) for w in np.ravel(frequencies).tolist()])
        with np.errstate(divide="ignore"):
            shape = np.exp(model_of(self).log_shape(points))
        return np.asarray(self.sigma**2 / math.tau * shape)

    def autocovariances(self, lags: int) -> Floats:
        """Return the exact autocovariances at lags 0 to `lags`."""
        count = whole_number("lags", lags, 0, 10_000_000) + 1
        return self.sigma**2 * autocovariances(model_of(self), count)

    def simulate(self, length: int, seed: int | np.random.Generator) -> Floats:
        """Draw from the exact stationary Gaussian law.

        Args:
            length: How many values, up to 200,000. The time grows with its square.
            seed: A number, or a generator to draw from.
        """
        length = whole_number("length", length, 1, 200_000)
        shocks = np.random.default_rng(seed).standard_normal(length)
        return self.sigma * colour(autocovariances(model_of(self), length), shocks)


def model_of(process: Process) -> Model:
    """Return a process in the form that the computations use."""
    factors = [Factor(0.0, process.d / 2)]
    factors += [Factor(frequency_of(period), d) for period, d in process.cycles]
    return Model(
        tuple(factor for factor in factors if factor.d),
        np.array([1.0, *(-c for c in process.ar)]),
        np.array([1.0, *process.ma]),
    )


def _checked_cycles(cycles: Sequence[tuple[float, float]]) -> tuple[tuple[float, float], ...]:
    try:
        pairs = [(period, d) for period, d in cycles]
    except (TypeError, ValueError):
        raise EngineError(f"cycles is {cycles!r}. Give a list of pairs (period, d).") from None
    for period, d in pairs:
        limit = stationary_limit(frequency_of(period))
        between(f"d of a stationary cycle of period {period:g}", d, -0.5, limit)
    return tuple((float(period), float(d)) for period, d in pairs)
