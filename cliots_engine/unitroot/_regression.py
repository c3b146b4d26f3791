"""The Dickey-Fuller regression, from which every statistic is read off one QR factor."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.unitroot._algebra import polynomials, sum_of_squares

# For each joint test: the degree of its regression and the number of terms that it sets to zero.
PHI_TESTS = {1: (0, 2), 2: (1, 3), 3: (1, 2)}


def regression_columns(y: Floats, degree: int, lags: int) -> list[Floats]:
    """Return the lagged differences, the polynomial, y_(t-1) and last the response, dy_t."""
    change = np.diff(y, axis=-1)
    response = change[..., lags:]
    polynomial = polynomials(response.shape[-1]).T[: degree + 1]
    return [
        *(change[..., lags - j : -j] for j in range(1, lags + 1)),
        *(np.broadcast_to(term, response.shape) for term in polynomial),
        y[..., lags:-1],
        response,
    ]


def triangular_factor(columns: list[Floats]) -> Floats:
    """Return R of the columns' QR factors.

    With the response last, the squares down R's last column are what each regressor adds to
    the explained sum of squares, and then the residual sum of squares.
    """
    return np.asarray(np.linalg.qr(np.stack(columns, axis=-2).mT, mode="r"))


@dataclass(frozen=True)
class DickeyFullerRegression:
    """dy_t = sum gamma_j dy_(t-j) + polynomial + rho y_(t-1) + e_t, along the last axis."""

    factor: Floats
    lags: int
    n_obs: int

    @classmethod
    def of(cls, y: Floats, degree: int, lags: int) -> Self:
        factor = triangular_factor(regression_columns(y, degree, lags))
        return cls(factor, lags, y.shape[-1] - 1 - lags)

    @property
    def degrees_of_freedom(self) -> int:
        return self.n_obs - int(self.factor.shape[-1]) + 1

    @property
    def variance(self) -> Floats:
        return self.factor[..., -1, -1] ** 2 / self.degrees_of_freedom

    @property
    def _inverse(self) -> Floats:
        return np.asarray(np.linalg.inv(self.factor[..., :-1, :-1]))

    @property
    def coefficients(self) -> Floats:
        beta: Floats = np.matvec(self._inverse, self.factor[..., :-1, -1])
        return beta

    @property
    def t_values(self) -> Floats:
        unscaled = sum_of_squares(self._inverse)
        return self.coefficients / np.sqrt(unscaled * self.variance[..., None])

    @property
    def normalised_bias(self) -> Floats:
        """n rho / (1 - sum gamma_j)."""
        beta = self.coefficients
        bias: Floats = self.n_obs * beta[..., -1] / (1 - beta[..., : self.lags].sum(axis=-1))
        return bias

    def f_value(self, terms: int) -> Floats:
        """Return the F statistic for dropping the last regressors; the lagged differences stay."""
        return sum_of_squares(self.factor[..., -1 - terms : -1, -1]) / terms / self.variance
