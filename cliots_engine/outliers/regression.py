"""The joint estimate of all effects for given ARMA coefficients, by generalised least squares.

The series is filtered by pi(B) from a zero past. What the true past would have added is a few more
regressors, so that ordinary least squares on Chen and Liu's regressors is the exact estimate.
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import solve_triangular, toeplitz

from cliots_engine.arima.estimation import RIDGE
from cliots_engine.arima.model import Arima
from cliots_engine.arima.recursions import autocovariances, filtered
from cliots_engine.arrays import Floats
from cliots_engine.outliers.patterns import Outlier, Patterns


class Regression:
    """A series regressed on its unknown past, its constant, its gaps and its outliers.

    `design` has one row a regressor, the outliers last. It and `errors` have one entry a period,
    then one for each dimension of the stationary past, which hold that past's prior.
    """

    def __init__(self, values: Floats, model: Arima, outliers: Sequence[Outlier]) -> None:
        self.values, self.model, self.outliers = values, model, list(outliers)
        n, order = len(values), model.order
        self.patterns = Patterns(model, n)
        self._gaps = np.flatnonzero(np.isnan(values))
        past, start = _past(model, n), _start_and_constant(model, n)
        dummies = [Outlier(int(gap), "AO") for gap in self._gaps] + self.outliers
        self.design = np.zeros((len(past) + len(start) + len(dummies), n + len(past)))
        np.concatenate([past, start, self.patterns.regressors(dummies)], out=self.design[:, :n])
        self.design[: len(past), n:] = np.eye(len(past))
        self.freedom = n - len(start) - len(dummies) - order.arma_terms

        gram = self.design @ self.design.T
        root = np.linalg.cholesky(gram + np.diag(RIDGE * gram.diagonal()))
        self.inverse_root = solve_triangular(root, np.eye(len(root)), lower=True)
        self.errors = np.zeros(n + len(past))
        self.errors[:n] = self.patterns.residuals(np.nan_to_num(values))
        coefficients = np.zeros(len(root))
        for _ in range(2):  # The second pass undoes the ridge and the rounding of the first.
            step = self.inverse_root @ (self.design @ self.errors) @ self.inverse_root
            self.errors -= step @ self.design
            coefficients += step
        first = len(root) - len(self.outliers)
        self.effects = coefficients[first:]
        self._gap_values = -coefficients[first - len(self._gaps) : first]
        self._covariance = self.inverse_root[:, first:].T @ self.inverse_root[:, first:]

    @property
    def sigma(self) -> float:
        """The standard deviation of the innovations."""
        return float(np.sqrt(self.errors @ self.errors / self.freedom))

    def t_statistics(self) -> Floats:
        t: Floats = self.effects / (self.sigma * np.sqrt(self._covariance.diagonal()))
        return t

    def corrected(self) -> Floats:
        """Return the series less its outliers, with the model's estimate in each gap."""
        complete = self.values.copy()
        complete[self._gaps] = self._gap_values
        return complete - self.patterns.total_effect(self.outliers, self.effects)

    def residuals(self) -> Floats:
        """Return the innovations, missing in gaps and in the periods lost to differencing."""
        residuals = self.errors[: len(self.values)].copy()
        residuals[: self.model.order.lost_periods] = residuals[self._gaps] = np.nan
        return residuals

    def significant(self, critical_value: float) -> list[Outlier]:
        """Drop the weakest outlier and re-estimate the rest, until all reach the critical value."""
        effects, covariance = self.effects.copy(), self._covariance.copy()
        squares, freedom = self.errors @ self.errors, self.freedom
        kept = list(range(len(effects)))
        while kept:
            gains = effects[kept] ** 2 / covariance.diagonal()[kept]
            if gains.min() * freedom >= critical_value**2 * squares:
                break
            weakest = kept.pop(int(gains.argmin()))
            squares, freedom = squares + gains.min(), freedom + 1
            slopes = covariance[weakest] / covariance[weakest, weakest]
            effects -= slopes * effects[weakest]
            covariance -= np.outer(slopes, covariance[weakest])
        return [self.outliers[i] for i in kept]


def _past(model: Arima, n: int) -> Floats:
    """Return rows whose standard normal multiples are what the ARMA past adds to the residuals."""
    ar, ma = model.polynomials()
    size, one = max(len(ar), len(ma)) - 1, np.ones(1)
    if not size:
        return np.zeros((0, n))
    by_ar, by_ma = filtered(ar, one, np.eye(size)), filtered(ma, one, np.eye(size))
    covariance = by_ar @ toeplitz(autocovariances(ar, ma)[:size]) @ by_ar.T - by_ma @ by_ma.T
    variances, directions = np.linalg.eigh(covariance)
    shocks = np.zeros((n, size))
    shocks[:size] = directions * np.sqrt(variances.clip(0))
    return filtered(one, ma, shocks).T


def _start_and_constant(model: Arima, n: int) -> Floats:
    """Return rows that free the first differences, which need the past, and the constant."""
    lost = model.order.lost_periods
    differences = np.eye(n, lost + model.order.constant)
    differences[lost:, lost:] = 1
    return filtered(*model.polynomials(), differences).T
