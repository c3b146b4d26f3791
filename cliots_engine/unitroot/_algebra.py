"""Detrending and long-run variances.

Time runs along the last axis, so one series and a batch of simulated ones share the same code.
"""

from functools import lru_cache

import numpy as np

from cliots_engine.arrays import Floats

MAX_DEGREE = 5


@lru_cache(maxsize=16)
def polynomials(n: int) -> Floats:
    """Return orthonormal polynomials of degrees 0 to 5 in t = 1..n, as columns."""
    q, r = np.linalg.qr(np.polynomial.legendre.legvander(np.linspace(-1, 1, n), MAX_DEGREE))
    basis: Floats = q * np.sign(np.diag(r))
    basis.flags.writeable = False
    return basis


def detrended(y: Floats, degree: int) -> Floats:
    """Return the residuals from a polynomial in time; degree -1 removes nothing."""
    basis = polynomials(y.shape[-1])[:, : degree + 1]
    return y - (y @ basis) @ basis.T


def bartlett_windows(e: Floats, lags: int) -> Floats:
    """Return scaled moving sums of `e` whose inner products are its Newey-West covariances.

    Values j apart share lags + 1 - j windows, which is Bartlett's weight. The cost does not
    grow with the lags, and a variance computed this way cannot be negative.
    """
    n = e.shape[-1]
    sums = np.empty((*e.shape[:-1], n + lags))
    np.cumsum(e, axis=-1, out=sums[..., :n])
    sums[..., n:] = sums[..., n - 1 : n]
    sums[..., lags + 1 :] -= sums[..., : n - 1].copy()
    sums /= np.sqrt(n * (lags + 1))
    return sums


def sum_of_squares(x: Floats) -> Floats:
    """Sum squares over time."""
    total: Floats = np.vecdot(x, x)
    return total


def long_run_variance(e: Floats, lags: int) -> Floats:
    """Return g_0 + 2 sum (1 - j / (lags + 1)) g_j, with g_j = sum e_t e_(t-j) / n."""
    return sum_of_squares(bartlett_windows(e, lags))
