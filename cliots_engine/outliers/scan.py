"""The inner loop: with the ARMA coefficients fixed, add the largest outlier, and again."""

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.outliers.patterns import Outlier
from cliots_engine.outliers.regression import Regression

# Outliers inflate the standard deviation and so hide each other. One that passes this multiple of
# the critical value on the robust scale enters regardless.
_UNMISTAKABLE = 2
NO_NOISE = 1e-7  # Of the series' typical change, which is the unit of the search.


def scan(
    regression: Regression,
    types: tuple[str, ...],
    critical_value: float,
    trial_value: float,
    room: int,
) -> list[Outlier]:
    """Return up to `room` further outliers, each tested jointly with all before it.

    The last may only reach `trial_value`, on the robust scale. It is on trial: a level shift can
    bend the ARMA coefficients so far that it shows only once they are estimated again.
    """
    patterns, n = regression.patterns, len(regression.values)
    errors, freedom = regression.errors.copy(), regression.freedom
    used = len(regression.design)
    basis = regression.inverse_root @ regression.design  # Orthonormal rows.

    # For every type and date: the regressor's product with the errors, and the part of its sum of
    # squares that the regressors already in the model leave unexplained.
    products = np.array(patterns.products(types, errors[:n]))
    whole = patterns.sums_of_squares(types)
    explained = patterns.products(types, np.ascontiguousarray(basis[:, :n].T))
    unexplained = whole - np.array([np.einsum("tj,tj->t", part, part) for part in explained])
    preference = 1 - 1e-7 * np.arange(len(types))[:, None]
    noisy = ~np.isnan(regression.residuals())
    open_dates = ~np.isnan(regression.values)
    open_dates[[outlier.position for outlier in regression.outliers]] = False

    found: list[Outlier] = []
    while len(found) < room and errors @ errors > NO_NOISE**2 * freedom:
        eligible = open_dates & (unexplained > 1e-6 * whole)
        gains = np.divide(products**2, unexplained, out=np.zeros(whole.shape), where=eligible)
        row, position = divmod(int((gains * preference).argmax()), n)
        gain, freedom = gains[row, position], freedom - 1
        if gain * freedom < critical_value**2 * (errors @ errors - gain):
            scale = robust_sigma(errors[:n][noisy & open_dates])
            if gain <= (trial_value * scale) ** 2:
                break
            if gain < (_UNMISTAKABLE * critical_value * scale) ** 2:
                return [*found, Outlier(position, types[row])]
        found.append(Outlier(position, types[row]))

        open_dates[position] = False
        if used == len(basis):
            basis = np.pad(basis, ((0, used + 8), (0, 0)))
        direction = basis[used]
        direction[:n] = patterns.regressors(found[-1:])[0]
        direction -= (basis[:used, position:] @ direction[position:]) @ basis[:used]
        direction /= np.linalg.norm(direction)
        used += 1
        overlaps, size = np.array(patterns.products(types, direction[:n])), direction @ errors
        errors -= size * direction
        products -= size * overlaps
        unexplained -= overlaps**2
    return found


def robust_sigma(residuals: Floats) -> float:
    """Return 1.483 times the median absolute deviation."""
    return float(1.483 * np.median(np.abs(residuals - np.median(residuals))))
