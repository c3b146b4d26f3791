"""ARIMA models: their orders, estimation and residual checks."""
