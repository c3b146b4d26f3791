"""ARIMA models: their orders, estimation, residual checks and forecasts.

The names in `__init__.pyi` load on first use: the forecasts import `outliers`, which imports this.
"""

from lazy_loader import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
