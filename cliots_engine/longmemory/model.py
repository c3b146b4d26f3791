"""The one model behind ARFIMA and GARMA, with unit shock variance and no checks."""

import math
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from cliots_engine.arrays import Floats
from cliots_engine.longmemory.differencing import apply_factor


class Factor(NamedTuple):
    """The operator (1 - 2 cos(frequency) B + B^2)^d. ARFIMA's d is twice that at frequency 0."""

    frequency: float
    d: float


class Model(NamedTuple):
    """ar(B) (product of the factors) x = ma(B) e; both polynomials start with their 1."""

    factors: tuple[Factor, ...]
    ar: Floats
    ma: Floats

    def shocks(self, x: Floats) -> Floats:
        """Recover e from x, taking both as zero before the sample."""
        for factor in self.factors:
            x = apply_factor(x, *factor)
        if len(self.ar) == len(self.ma) == 1:
            return x
        return np.asarray(lfilter(self.ar, self.ma, x), dtype=np.float64)

    def log_shape(self, frequencies: Floats, blur: float = 0.0) -> Floats:
        """Return log(2 pi f), with each pole between 0 and pi rounded off over `blur` radians."""
        total = np.zeros(len(frequencies))
        for pole, d in self.factors:
            near = 4 * np.sin((frequencies - pole) / 2) ** 2
            if pole == 0:
                total -= 2 * d * np.log(near)
            else:
                far = 4 * np.sin((frequencies + pole) / 2) ** 2
                total -= d * np.log((near + blur**2) * (far + blur**2))
        if len(self.ar) > 1 or len(self.ma) > 1:
            z = np.exp(1j * frequencies)
            total += 2 * np.log(np.abs(np.polyval(self.ma, z) / np.polyval(self.ar, z)))
        return total


def stationary_limit(frequency: float) -> float:
    """Return the d at which a factor stops being stationary; at minus that, invertible."""
    return 0.25 if frequency in (0, math.pi) else 0.5


def largest_root(polynomial: Floats) -> float:
    """Return the largest modulus among the inverse roots of a lag polynomial."""
    return float(np.abs(np.roots(polynomial)).max(initial=0.0))
