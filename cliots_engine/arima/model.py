"""A seasonal ARIMA model: its order, its coefficients and its lag polynomials."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from cliots_engine._display import text_table
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError


@dataclass(frozen=True)
class Order:
    """ARIMA(p,d,q)(P,D,Q) with a season of `seasonal_period` observations.

    `constant` is a mean in the differenced series: a drift when there is one difference.
    """

    p: int = 0
    d: int = 0
    q: int = 0
    seasonal_p: int = 0
    seasonal_d: int = 0
    seasonal_q: int = 0
    seasonal_period: int = 1
    constant: bool = False

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            least = int(name == "seasonal_period")
            if name != "constant" and not (isinstance(value, Integral) and int(value) >= least):
                raise EngineError(f"{name} is {value!r}; give a whole number, {least} or more.")
        if self.is_seasonal and self.seasonal_period == 1:
            raise EngineError("The order has seasonal terms. Give its seasonal_period, such as 12.")

    @property
    def is_seasonal(self) -> bool:
        return bool(self.seasonal_p or self.seasonal_d or self.seasonal_q)

    @property
    def arma_terms(self) -> int:
        """The number of AR and MA coefficients."""
        return self.p + self.q + self.seasonal_p + self.seasonal_q

    @property
    def lost_periods(self) -> int:
        """The number of periods that differencing uses up."""
        return self.d + self.seasonal_d * self.seasonal_period

    @property
    def fewest_values(self) -> int:
        """The length of the shortest series to which the order can be fitted."""
        memory = max(self.p, self.q) + max(self.seasonal_p, self.seasonal_q) * self.seasonal_period
        return self.lost_periods + max(memory + 1, 2 * self.arma_terms + 12)

    @property
    def has_free_level(self) -> bool:
        """False if the model says that the series varies around zero."""
        return self.constant or self.lost_periods > 0

    def differencing(self) -> Floats:
        """Return (1 - B)^d (1 - B^s)^D, lowest power first."""
        polynomial = np.ones(1)
        for lag in [1] * self.d + [self.seasonal_period] * self.seasonal_d:
            polynomial = np.convolve(polynomial, lag_polynomial([1.0], -1, lag))
        return polynomial

    def __str__(self) -> str:
        text = f"ARIMA({self.p},{self.d},{self.q})"
        if self.is_seasonal:
            text += f"({self.seasonal_p},{self.seasonal_d},{self.seasonal_q})"
            text += f"[{self.seasonal_period}]"
        return f"{text} with {constant_name(self.d + self.seasonal_d)}" if self.constant else text


@dataclass(frozen=True)
class Arima:
    """An order with its coefficients, signed as in R and statsmodels: 1 - ar B and 1 + ma B."""

    order: Order
    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()
    seasonal_ar: tuple[float, ...] = ()
    seasonal_ma: tuple[float, ...] = ()

    def polynomials(self) -> tuple[Floats, Floats]:
        """Return the whole AR and MA polynomials, lowest power first, without differences."""
        ar, ma = lag_polynomial(self.ar, -1), lag_polynomial(self.ma, 1)
        if self.seasonal_ar:
            ar = np.convolve(ar, lag_polynomial(self.seasonal_ar, -1, self.order.seasonal_period))
        if self.seasonal_ma:
            ma = np.convolve(ma, lag_polynomial(self.seasonal_ma, 1, self.order.seasonal_period))
        return ar, ma

    def __str__(self) -> str:
        rows = [
            (f"{name} {lag}", value)
            for name in ("ar", "ma", "seasonal_ar", "seasonal_ma")
            for lag, value in enumerate(getattr(self, name), 1)
        ]
        return text_table(str(self.order), rows)


def constant_name(differences: int) -> str:
    """Name the mean of a series that was differenced so many times."""
    return ("mean", "drift", "constant")[min(differences, 2)]


def lag_polynomial(coefficients: Sequence[float], sign: int, step: int = 1) -> Floats:
    """Return 1 + sign (c_1 B^step + c_2 B^(2 step) + ...), lowest power first."""
    polynomial = np.zeros(len(coefficients) * step + 1)
    polynomial[::step] = [1.0, *(sign * c for c in coefficients)]
    return polynomial
