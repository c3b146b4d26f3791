"""ARIMA models: their orders, estimation, residual checks and forecasts.

The forecasts load on first use: they need statsmodels and other subpackages, and the rest does not.
"""

from typing import TYPE_CHECKING

from cliots_engine._lazy import lazy_names
from cliots_engine.arima.model import Arima, Order
from cliots_engine.arima.residuals import ResidualCheck, ResidualChecks, check_residuals
from cliots_engine.arima.results import Candidate, Comparison, Forecast

if TYPE_CHECKING:
    from cliots_engine.arima.forecasting import (
        compare_forecasts,
        forecast,
        forecast_arima,
        forecast_long_memory,
    )

__all__ = [
    "Arima",
    "Candidate",
    "Comparison",
    "Forecast",
    "Order",
    "ResidualCheck",
    "ResidualChecks",
    "check_residuals",
    "compare_forecasts",
    "forecast",
    "forecast_arima",
    "forecast_long_memory",
]


__getattr__ = lazy_names(
    __name__,
    {"forecasting": ("compare_forecasts", "forecast", "forecast_arima", "forecast_long_memory")},
)


def __dir__() -> list[str]:
    return __all__
