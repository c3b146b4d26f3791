"""ARIMA models: their orders, estimation and residual checks."""

from cliots_engine.arima.model import Arima, Order
from cliots_engine.arima.residuals import ResidualCheck, ResidualChecks, check_residuals

__all__ = ["Arima", "Order", "ResidualCheck", "ResidualChecks", "check_residuals"]
