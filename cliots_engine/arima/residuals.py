"""Do a model's residuals look like Gaussian white noise?"""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from cliots_engine._display import text_table
from cliots_engine._sample import SeriesLike, checked
from cliots_engine.arima.model import Arima, Order, lag_polynomial
from cliots_engine.arima.recursions import filtered
from cliots_engine.arrays import Floats

_GODFREY_LAGS = 4


@dataclass(frozen=True)
class ResidualCheck:
    """A chi-squared test. A small p-value speaks against the model."""

    statistic: float
    degrees_of_freedom: int
    p_value: float


@dataclass(frozen=True)
class ResidualChecks:
    """Two tests of no autocorrelation, and Jarque and Bera's test of normality."""

    ljung_box: ResidualCheck
    breusch_godfrey: ResidualCheck
    normality: ResidualCheck

    def __str__(self) -> str:
        names = ("Ljung-Box", "Breusch-Godfrey", "Normality")
        rows = [(n, *vars(c).values()) for n, c in zip(names, vars(self).values(), strict=True)]
        return text_table("Residual checks", [("test", "statistic", "df", "p-value"), *rows])


def check_residuals(residuals: SeriesLike, model: Arima | None = None) -> ResidualChecks:
    """Test whether residuals are Gaussian white noise.

    Ljung and Box: n (n + 2) sum r_k^2 / (n - k), over two seasons or 10 lags and at most n / 5,
    less one degree of freedom for each ARMA coefficient. Godfrey: n R^2 of the residuals on four of
    their lags and on their derivatives in the ARMA coefficients. Jarque and Bera: n (skewness^2 / 6
    + excess kurtosis^2 / 24).

    Args:
        residuals: A model's residuals, or any series that should be white noise. A gap enters no
            sum.
        model: The model that left them, if any.

    References:
        Ljung, G. M. and Box, G. E. P. (1978). On a measure of lack of fit in time series models.
        Biometrika 65(2), 297-303.

        Godfrey, L. G. (1979). Testing the adequacy of a time series model. Biometrika 66(1), 67-72.

        Jarque, C. M. and Bera, A. K. (1980). Efficient tests for normality, homoscedasticity and
        serial independence of regression residuals. Economics Letters 6(3), 255-259.
    """
    model = model or Arima(Order())
    terms = model.order.arma_terms
    values = checked(residuals, method="a residual check", minimum=8 + terms, gaps=True).values
    present = ~np.isnan(values)
    n = int(present.sum())
    e = np.where(present, values - values[present].mean(), 0)
    e /= np.abs(e).max()
    e /= np.sqrt(e @ e / n)

    lags = max(min(max(10, 2 * model.order.seasonal_period), n // 5), terms + 3)
    box = n * (n + 2) * sum((e[k:] @ e[:-k] / n) ** 2 / (n - k) for k in range(1, lags + 1))
    lagged = [_lagged(e, lag) for lag in range(1, _GODFREY_LAGS + 1)]
    design = np.column_stack([np.ones(len(e)), *lagged, *_derivatives(e, model)])[present]
    explained = design @ np.linalg.lstsq(design, e[present])[0]
    skewness, excess_kurtosis = np.sum(e**3) / n, np.sum(e**4) / n - 3
    return ResidualChecks(
        ljung_box=_chi_squared(box, lags - terms),
        breusch_godfrey=_chi_squared(explained @ explained, _GODFREY_LAGS),
        normality=_chi_squared(n * (skewness**2 / 6 + excess_kurtosis**2 / 24), 2),
    )


def _derivatives(e: Floats, model: Arima) -> list[Floats]:
    """Up to sign, the derivative in a coefficient is e, lagged and divided by its polynomial."""
    season = model.order.seasonal_period
    factors = [(model.ar, -1, 1), (model.ma, 1, 1)]
    factors += [(model.seasonal_ar, -1, season), (model.seasonal_ma, 1, season)]
    return [
        _lagged(filtered(np.ones(1), lag_polynomial(coefficients, sign, step), e), step * lag)
        for coefficients, sign, step in factors
        for lag in range(1, len(coefficients) + 1)
    ]


def _lagged(x: Floats, lag: int) -> Floats:
    return np.concatenate([np.zeros(lag), x])[: len(x)]


def _chi_squared(statistic: float, freedom: int) -> ResidualCheck:
    return ResidualCheck(float(statistic), freedom, float(chdtrc(freedom, statistic)))
