"""The part of a model that the diagnosis settles, and its estimate by least squares."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.legendre import legvander

from cliots_engine.arima.estimation import differenced_with_gaps
from cliots_engine.arima.model import Arima, Order
from cliots_engine.arima.recursions import filtered, whitened
from cliots_engine.arrays import Floats
from cliots_engine.unitroot import TrendModel


@dataclass(frozen=True)
class Trend:
    """Differences, then a polynomial of `degree` in what they leave, and perhaps seasonal means.

    `order` holds the differences, the season and the polynomial's constant, and no ARMA term.
    """

    order: Order
    degree: int = 0
    seasonal_means: bool = False

    @classmethod
    def diagnosed(cls, model: TrendModel, period: int) -> "Trend":
        """Translate a strategy's conclusion."""
        has_root = model.kind == "stochastic"
        order = Order(
            d=model.degree if has_root else 0,
            seasonal_d=int(model.seasonality == "stochastic"),
            seasonal_period=period,
            constant=model.drift or not has_root,
        )
        degree = int(model.trending_drift) if has_root else model.degree
        return cls(order, degree, model.seasonality == "deterministic")

    @classmethod
    def drifting(cls, period: int) -> "Trend":
        """Return a unit root with a drift, and with seasonal means if `period` is above 1."""
        return cls(Order(d=1, seasonal_period=period, constant=True), seasonal_means=period > 1)

    @property
    def is_steep(self) -> bool:
        """Whether its forecasts bend, or carry on the latest slope for ever."""
        return self.growth > 1 or self.order.d > 1

    @property
    def growth(self) -> int:
        """The degree of the polynomial that distant forecasts follow."""
        return self.order.d + self.order.seasonal_d + self.degree - (not self.order.constant)

    def regressors(self, n: int, steps: int = 0) -> Floats:
        """Return the columns for n periods and `steps` more, without those that differences end."""
        time = np.arange(n + steps)
        first = self.order.d + self.order.seasonal_d
        powers = legvander(2 * time / n - 1, max(self.growth, 0)).astype(np.float64)
        columns = powers[:, first : self.growth + 1]
        if not self.seasonal_means:
            return columns
        period = self.order.seasonal_period
        return np.column_stack([columns, np.eye(period)[time % period, 1:]])

    def describe(self, order: Order) -> str:
        """Name the model that has this trend and the ARMA terms of `order`."""
        text = str(order)
        if self.degree:
            noun = "drift" if order.lost_periods else "trend"
            shape = f"linear {noun}" if self.degree == 1 else f"{noun} of degree {self.degree}"
            text = f"{replace(order, constant=False)} with a {shape}"
        if self.seasonal_means:
            text += f" {'and' if order.constant else 'with'} seasonal means"
        return text


@dataclass(frozen=True)
class TrendFit:
    """A trend's `path`, the `variance` that its estimate adds to each forecast, and the errors.

    `constant` is the differenced trend's first term, and `constant_variance` that of its estimate.
    The variances are in units of the innovations' variance.
    """

    path: Floats
    variance: Floats
    errors: Floats
    constant: float
    constant_variance: float


def fit_trend(values: Floats, trend: Trend, model: Arima, steps: int = 0) -> TrendFit:
    """Estimate a trend by generalised least squares, with noise that follows `model`.

    The periods ahead enter as gaps. What their estimates share with the trend's coefficients is
    the variance that the trend adds to the forecasts.
    """
    regressors = trend.regressors(len(values), steps)
    extended = np.append(values, np.full(steps, np.nan))
    changes = filtered(trend.order.differencing(), np.ones(1), regressors)
    changes = changes[trend.order.lost_periods :]
    sizes = np.linalg.norm(changes, axis=0)
    columns = np.column_stack([differenced_with_gaps(extended, trend.order), changes / sizes])
    white = whitened(*model.polynomials(), columns)[0]
    target, design = white[:, 0], white[:, 1:]
    solver = np.linalg.pinv(design)
    effects, covariance = solver @ target, solver @ solver.T
    first = len(effects) - len(sizes)
    shared = covariance[first:, first - steps : first]
    # What one unit of the first coefficient adds to each difference. A trend may have none.
    unit = changes[0, :1] / sizes[:1]
    return TrendFit(
        path=regressors @ (effects[first:] / sizes),
        variance=np.sum(shared * np.linalg.solve(covariance[first:, first:], shared), axis=0),
        errors=(target - design @ effects)[: len(target) - steps],
        constant=float(unit @ effects[first : first + 1]),
        constant_variance=float(unit**2 @ covariance.diagonal()[first : first + 1]),
    )
