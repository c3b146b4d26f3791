"""Maximum likelihood for two means and one variance, wholly in compiled code.

A replay fits this model thousands of times. Its two densities differ by one exponential a month
and its EM step has a closed form, which makes this far faster than the general search.
A point is (mean 0, mean 1, log sigma, log odds of leaving 0, log odds of leaving 1).
"""

from math import exp, inf, isnan, log

import numpy as np

from cliots_engine._compile import kernel
from cliots_engine.arrays import Floats
from cliots_engine.switching._coordinates import LOG_ODDS_LIMIT, LOWEST_LOG_SIGMA, Maximum

_SIZE = 5
# On the standardised scale: a rare low regime, an even split, and a rare high regime.
_STARTS = [
    [-1.6, 0.3, -0.4, -2.2, -3.8],
    [-0.7, 0.7, -0.4, -2.9, -2.9],
    [-0.3, 1.6, -0.4, -3.8, -2.2],
]
_EXTREME = 4.0
_EM_STEPS = 3
_MOST_STEPS = 300
# Twice the gain in log-likelihood that one more step promises.
_TOLERANCE = 1e-10
_DIFFERENCE = 1e-6
# Rows of the array that `_evaluate` fills.
_GRADIENT, _EM_POINT, _EM_SCALE = range(3)


def search_plain(z: Floats) -> Maximum:
    """Climb from each start on a standardised series, and keep the highest point."""
    starts = list(_STARTS)
    # The highest maximum may give a regime to a few extreme months, far from the usual starts.
    if (lowest := np.fmin.reduce(z)) < -_EXTREME:
        starts.append([0.8 * lowest, 0.0, -0.2, 0.0, -5.0])
    if (highest := np.fmax.reduce(z)) > _EXTREME:
        starts.append([0.0, 0.8 * highest, -0.2, -5.0, 0.0])
    # Or its regimes may take turns, if the series zigzags.
    if np.nansum(z[1:] * z[:-1]) < 0:
        starts.append([-0.6, 0.6, -0.2, 1.0, 1.0])
    points, heights = np.array(starts), np.empty(len(starts))
    information = np.empty((_SIZE, _SIZE))
    best, converged = _search(z, points, heights, information, np.empty((len(z), 2)))
    reached = heights.tolist()
    agreed = sum(reached[best] - height < 1e-3 for height in reached)
    return Maximum(points[best], information, reached[best], converged, len(starts), agreed)


@kernel
def _search(
    z: Floats, points: Floats, heights: Floats, information: Floats, origin: Floats
) -> tuple[int, bool]:
    """Move each point to its maximum. Return the best, and fill `information` there."""
    found, nearby = np.empty((3, _SIZE)), np.empty((3, _SIZE))
    best, converged = 0, False
    for start in range(len(points)):
        point = points[start]
        for _ in range(_EM_STEPS):
            _evaluate(z, point, origin, found)
            for i in range(_SIZE):
                point[i] = found[_EM_POINT, i]
        heights[start], arrived = _climb(z, point, points[:start], heights, origin, found, nearby)
        if point[0] > point[1]:
            point[0], point[1], point[3], point[4] = point[1], point[0], point[4], point[3]
        if start == 0 or heights[start] > heights[best] + 1e-7:
            best, converged = start, arrived
    point = points[best]
    _evaluate(z, point, origin, found)
    for i in range(_SIZE):
        kept = point[i]
        point[i] += _DIFFERENCE
        _evaluate(z, point, origin, nearby)
        point[i] = kept
        for j in range(_SIZE):
            information[i, j] = (found[_GRADIENT, j] - nearby[_GRADIENT, j]) / _DIFFERENCE
    return best, converged


@kernel
def _climb(
    z: Floats,
    point: Floats,
    peaks: Floats,
    heights: Floats,
    origin: Floats,
    found: Floats,
    nearby: Floats,
) -> tuple[float, bool]:
    """Run BFGS, whose first step is EM's, to a maximum or until it joins one of `peaks`."""
    inverse, vectors = np.empty((_SIZE, _SIZE)), np.empty((3, _SIZE))
    step, trial, image = vectors[0], vectors[1], vectors[2]
    height = _evaluate(z, point, origin, found)
    for i in range(_SIZE):
        for j in range(_SIZE):
            inverse[i, j] = found[_EM_SCALE, i] if i == j else 0.0
    for _ in range(_MOST_STEPS):
        for peak in range(len(peaks)):
            distance = 0.0
            for i in range(_SIZE):
                distance += (
                    (point[i] - peaks[peak, i])
                    * (point[i] - peaks[peak, i])
                    / (found[_EM_SCALE, i])
                )
            # Within a fraction of a standard error of a known maximum there is no other.
            if distance < 0.1 and heights[peak] - 0.1 < height < heights[peak]:
                return heights[peak], True
        promise, longest = 0.0, 2.0
        for i in range(_SIZE):
            step[i] = 0.0
            for j in range(_SIZE):
                step[i] += inverse[i, j] * found[_GRADIENT, j]
            promise += step[i] * found[_GRADIENT, i]
            longest = abs(step[i]) if abs(step[i]) > longest else longest
        if promise < _TOLERANCE:
            return height, True
        length = 2.0 / longest
        while True:
            for i in range(_SIZE):
                trial[i] = point[i] + length * step[i]
            reached = _evaluate(z, trial, origin, nearby)
            if reached >= height + 1e-4 * length * promise:
                break
            length *= 0.3
            if length < 1e-6:
                # Rounding hides a gain this small; a larger one means that a limit is in the way.
                return height, promise < 1e-5
        curvature, weight = 0.0, 0.0
        for i in range(_SIZE):
            step[i] *= length
            image[i] = 0.0
            for j in range(_SIZE):
                image[i] += inverse[i, j] * (found[_GRADIENT, j] - nearby[_GRADIENT, j])
            curvature += step[i] * (found[_GRADIENT, i] - nearby[_GRADIENT, i])
            weight += image[i] * (found[_GRADIENT, i] - nearby[_GRADIENT, i])
        for i in range(_SIZE):
            for j in range(_SIZE):
                if curvature > 0.0:
                    outer = (1.0 + weight / curvature) * step[i] * step[j]
                    inverse[i, j] += (outer - image[i] * step[j] - step[i] * image[j]) / curvature
                else:
                    inverse[i, j] *= 2.0  # The surface bends upwards here: stride further.
            point[i] = trial[i]
            found[_GRADIENT, i] = nearby[_GRADIENT, i]
            found[_EM_SCALE, i] = nearby[_EM_SCALE, i]
        height = reached
    return height, False


@kernel
def _evaluate(z: Floats, point: Floats, origin: Floats, found: Floats) -> float:
    """Return the log-likelihood over that of one regime, and fill `found` in the same pass.

    The gradient is the smoothed expectation of the score with known regimes (Fisher's identity).
    """
    if point[2] < LOWEST_LOG_SIGMA - 1e-3 or abs(point[3]) + abs(point[4]) > 4 * LOG_ODDS_LIMIT:
        return -inf
    mean0, mean1, variance = point[0], point[1], exp(2.0 * point[2])
    p00, p11 = 1.0 / (1.0 + exp(point[3])), 1.0 / (1.0 + exp(point[4]))
    p01, p10 = p00 * exp(point[3]), p11 * exp(point[4])
    slope, middle = (mean0 - mean1) / variance, 0.5 * (mean0 + mean1)
    start0, start1 = p10 / (p01 + p10), p01 / (p01 + p10)

    # The ratio of the densities waits in `origin`: a call inside the recursion would stall it.
    count, logs = 0.0, 0.0
    for t in range(len(z)):
        log_ratio = 0.0
        if not isnan(z[t]):
            count += 1.0
            log_ratio = slope * (z[t] - middle)
            if log_ratio > 200.0:
                logs += log_ratio - 200.0
                log_ratio = 200.0
        origin[t, 0] = exp(log_ratio)

    prior0, prior1, low, product = start0, start1, start0, 1.0
    for t in range(len(z)):
        prior0 *= origin[t, 0]
        total = prior0 + prior1
        low, high = prior0 / total, prior1 / total
        prior0, prior1 = low * p00 + high * p10, low * p01 + high * p11
        origin[t, 0], origin[t, 1] = low * p00 / prior0, low * p01 / prior1
        # One logarithm serves many months.
        product *= total
        if not 1e-100 < product < 1e100:
            logs += log(product)
            product = 1.0

    last, months0, sum0, n00, n01 = low, 0.0, 0.0, 0.0, 0.0
    for t in range(len(z) - 1, -1, -1):
        if t < len(z) - 1:
            stay, leave = low * origin[t, 0], (1.0 - low) * origin[t, 1]
            n00, n01, low = n00 + stay, n01 + leave, stay + leave
        if not isnan(z[t]):
            months0, sum0 = months0 + low, sum0 + low * z[t]
    n10 = n01 + last - low
    n11 = len(z) - 1.0 - n00 - n01 - n10

    # The series is standardised: its sum is zero and its squares sum to `count`.
    months1, sum1 = count - months0, -sum0
    squares = count + mean0 * (months0 * mean0 - 2 * sum0) + mean1 * (months1 * mean1 - 2 * sum1)
    found[_GRADIENT, 0] = (sum0 - months0 * mean0) / variance
    found[_GRADIENT, 1] = (sum1 - months1 * mean1) / variance
    found[_GRADIENT, 2] = squares / variance - count
    found[_GRADIENT, 3] = n01 * p00 - n00 * p01 + (start0 - low) * p00
    found[_GRADIENT, 4] = n10 * p11 - n11 * p10 + (low - start0) * p11

    # The small terms keep a regime that has emptied from dividing by zero.
    months0, months1 = months0 + 1e-6, months1 + 1e-6
    left = 1.0 - (sum0 * sum0 / months0 + sum1 * sum1 / months1) / count
    found[_EM_POINT, 0], found[_EM_POINT, 1] = sum0 / months0, sum1 / months1
    found[_EM_POINT, 2] = 0.5 * log(abs(left) + exp(2.0 * LOWEST_LOG_SIGMA))
    found[_EM_POINT, 3] = log((n01 + 1e-2) / (n00 + 1e-2))
    found[_EM_POINT, 4] = log((n10 + 1e-2) / (n11 + 1e-2))
    found[_EM_SCALE, 0], found[_EM_SCALE, 1] = variance / months0, variance / months1
    found[_EM_SCALE, 2] = 0.5 / count
    found[_EM_SCALE, 3] = 1.0 / ((n00 + n01) * p00 * p01 + 0.1)
    found[_EM_SCALE, 4] = 1.0 / ((n10 + n11) * p10 * p11 + 0.1)

    all_in_regime1: float = count * (0.5 - point[2] - 0.5 * (1.0 + mean1 * mean1) / variance)
    return all_in_regime1 + logs + log(product)
