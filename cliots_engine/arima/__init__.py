"""ARIMA models: their orders, estimation, residual checks and forecasts.

The forecasts load on first use: they need statsmodels and other subpackages, and the rest does not.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cliots_engine.arima.model import Arima, Order
from cliots_engine.arima.residuals import ResidualCheck, ResidualChecks, check_residuals
from cliots_engine.arima.results import Candidate, Comparison, Forecast

if TYPE_CHECKING:
    from cliots_engine.arima.forecasting import compare_forecasts, forecast, forecast_arima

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
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.forecasting"), name)
