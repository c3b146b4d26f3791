"""The compiled loops. Series are the columns of a C-ordered array; polynomials start with 1."""

import numpy as np

from cliots_engine._compile import kernel
from cliots_engine.arrays import Floats

# A decaying response would otherwise end in subnormal numbers, which are very slow.
_NEGLIGIBLE = 1e-60
_ONE = np.ones(1)


def filtered(numerator: Floats, denominator: Floats, x: Floats) -> Floats:
    """Apply numerator(B) / denominator(B) to a series, or to each column, from a zero past."""
    columns = np.ascontiguousarray(x).reshape(len(x), -1)
    result = np.empty(columns.shape)
    _filter(numerator, denominator, columns, result)
    return result.reshape(x.shape)


def autocovariances(ar: Floats, ma: Floats) -> Floats:
    """Return those of a stationary ARMA process with unit innovations, up to lag max(p, q)."""
    covariances = np.zeros(max(len(ar), len(ma)))
    _autocovariances(ar, ma, ar.copy(), np.zeros(len(covariances) + len(ma)), covariances)
    return covariances


def whitened(ar: Floats, ma: Floats, columns: Floats) -> tuple[Floats, float]:
    """Return the standardised one-step errors of each column, and the log determinant.

    Past its first max(p, q) values, ar(B) w is a moving average, so its covariance matrix has a
    banded Cholesky factor (Ansley, 1979).
    """
    covariances = autocovariances(ar, ma)
    errors = filtered(ar, _ONE, columns)
    errors[: len(covariances) - 1] = columns[: len(covariances) - 1]
    factor = np.empty((len(columns) + 1, len(covariances)))
    return errors, _whiten(ar, autocovariances(_ONE, ma), covariances, factor, errors)


@kernel
def _filter(numerator: Floats, denominator: Floats, x: Floats, result: Floats) -> None:
    n, width = x.shape
    source, target = x.reshape(n * width), result.reshape(n * width)
    for i in range(n * width):
        target[i] = source[i]
    for lag in range(1, min(len(numerator), n)):
        weight, ahead = numerator[lag], target[lag * width :]
        if weight != 0:
            for i in range(len(ahead)):
                ahead[i] += weight * source[i]
    if len(denominator) == 1:
        return
    for t in range(n):
        for lag in range(1, min(len(denominator), t + 1)):
            weight = denominator[lag]
            if weight != 0:
                for j in range(width):
                    result[t, j] -= weight * result[t - lag, j]
        for j in range(width):
            if abs(result[t, j]) < _NEGLIGIBLE:
                result[t, j] = 0.0


@kernel
def _autocovariances(ar: Floats, ma: Floats, work: Floats, pure: Floats, result: Floats) -> None:
    """Find those of the pure autoregression by Levinson's recursion, then apply the MA part."""
    p = len(ar) - 1
    variance = 1.0
    for k in range(p, 0, -1):  # Down: leaves minus the k-th partial autocorrelation in work[k].
        shrink = 1 - work[k] ** 2
        variance /= shrink
        for i in range(1, k // 2 + 1):
            low, high = work[i], work[k - i]
            work[i], work[k - i] = (low - work[k] * high) / shrink, (high - work[k] * low) / shrink
    pure[0] = variance
    for k in range(1, len(pure)):  # Up: the autoregression of order k gives lag k.
        if k <= p:
            for i in range(1, k // 2 + 1):
                low, high = work[i], work[k - i]
                work[i], work[k - i] = low + work[k] * high, high + work[k] * low
        for i in range(1, min(k, p) + 1):
            pure[k] -= work[i] * pure[k - i]
    for i in range(len(ma)):
        for j in range(len(ma)):
            for lag in range(len(result)):
                result[lag] += ma[i] * ma[j] * pure[abs(lag + i - j)]


@kernel
def _whiten(ar: Floats, moving: Floats, covariances: Floats, factor: Floats, z: Floats) -> float:
    """Solve L e = z in place. `factor[t, lag]` is L[t, t - lag], and its last row is work space."""
    n, width = z.shape
    head, q = len(covariances) - 1, len(moving) - 1
    weights = factor[n]
    log_determinant, settled = 0.0, False
    for t in range(n):
        band = t if t < head else q
        if not settled:
            for lag in range(band, -1, -1):
                entry = 0.0
                if t < head:
                    entry = covariances[lag]
                elif t - lag < head:
                    for i in range(len(ar)):
                        entry += ar[i] * covariances[abs(lag - i)]
                else:
                    entry = moving[lag]
                for i in range(lag + 1, band + 1):
                    entry -= factor[t, i] * factor[t - lag, i - lag]
                factor[t, lag] = entry / factor[t - lag, 0] if lag else np.sqrt(entry)
            log_determinant += 2 * np.log(factor[t, 0])
            # The rows converge to the MA polynomial, after which there is nothing to compute.
            settled = t >= head + q and factor[t, 0] < 1 + 1e-13
            for lag in range(band + 1):
                weights[lag] = factor[t, lag]
        shrink = 1 / weights[0]
        for j in range(width):
            error = z[t, j]
            for lag in range(band, 0, -1):
                error -= weights[lag] * z[t - lag, j]
            z[t, j] = error * shrink if abs(error) > _NEGLIGIBLE else 0.0
    return log_determinant
