"""Exact autocovariances of a stationary model, in time and memory linear in their number."""

import math

import numpy as np
from scipy.integrate import quad
from scipy.signal import lfilter

from cliots_engine.arrays import Floats
from cliots_engine.longmemory.model import Factor, Model, largest_root


def autocovariances(model: Model, count: int) -> Floats:
    """Return the autocovariances at lags 0 to count - 1.

    Those of the long-memory part go through the ARMA filter once in each direction. Unlike
    Sowell's (1992) hypergeometric form, this also holds for repeated or zero AR roots.
    """
    margin = len(model.ar) + len(model.ma) - 2
    if margin == 0:
        return _of_factors(model.factors, count)
    if (root := largest_root(model.ar)) > 0:
        margin += math.ceil(math.log(1e-17) / math.log(root))
    base = _of_factors(model.factors, count + margin)
    forward = lfilter(model.ma, model.ar, np.concatenate([base[margin:0:-1], base]))
    backward = lfilter(model.ma, model.ar, forward[margin:][::-1])
    return np.array(backward[::-1][:count], dtype=np.float64)


def _of_factors(factors: tuple[Factor, ...], count: int) -> Floats:
    if any(factor.frequency for factor in factors):
        return _of_cycles(factors, count)
    # Fractional noise (Hosking, 1981).
    d, lags = 2 * sum(factor.d for factor in factors), np.arange(1.0, count)
    variance = math.gamma(1 - 2 * d) / math.gamma(1 - d) ** 2
    return np.cumprod(np.concatenate([[variance], (lags - 1 + d) / (lags - d)]))


def _of_cycles(factors: tuple[Factor, ...], count: int) -> Floats:
    """Integrate the spectrum f for the first lags, and recur for the rest.

    With P = prod_j 2 (cos w - eta_j), the product f P is continuous and its derivative is f Q,
    where Q = -2 sin w sum_j (1 - 2 d_j) P / (2 (cos w - eta_j)). Equal Fourier coefficients on
    both sides give sum_m (h P_m - Q_m / i) gamma(h - m) = 0.
    """
    k = len(factors)
    p, q = np.ones(1), np.zeros(1)
    for frequency, d in factors:
        term = [1, -2 * math.cos(frequency), 1]
        q = np.convolve(q, term) + (1 - 2 * d) * np.convolve(p, [1, 0, -1])
        p = np.convolve(p, term)
    # Position k + h holds lag h, from -k on. The first entries of p and q multiply lag h + k.
    first = [_integrate(factors, lag) for lag in range(k + 1)]
    gamma = np.concatenate([first[:0:-1], first, np.empty(count)])
    for h in range(1, count - k):
        weights = h * p + q
        gamma[h + 2 * k] = -(weights[:0:-1] @ gamma[h : h + 2 * k]) / weights[0]
    return gamma[k : k + count]


def _integrate(factors: tuple[Factor, ...], lag: int) -> float:
    """Integrate around the circle, from each pole to halfway to its neighbours."""
    powers: dict[float, float] = {}
    for frequency, d in factors:
        for pole in (frequency, -frequency % math.tau):
            powers[pole] = powers.get(pole, 0.0) - 2 * d

    def smooth_part(distance: float, pole: float, side: int) -> float:
        w = pole + side * distance
        others = (abs(2 * math.sin((w - at) / 2)) ** powers[at] for at in powers if at != pole)
        own = float(np.sinc(distance / math.tau) ** powers[pole])
        return own * math.prod(others) * math.cos(lag * w)

    total = 0.0
    for pole, power in powers.items():
        for side in (-1, 1):
            reach = min(side * (at - pole) % math.tau or math.tau for at in powers) / 2
            total += quad(
                smooth_part,
                0,
                reach,
                args=(pole, side),
                weight="alg",
                wvar=(power, 0),
                epsabs=1e-12,
                epsrel=1e-12,
                full_output=True,
            )[0]
    return total / math.tau
