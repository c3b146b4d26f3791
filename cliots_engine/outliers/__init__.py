"""Outliers and level shifts in a series that follows an ARIMA model."""

from cliots_engine.outliers.detection import OutlierSearch, detect_outliers

__all__ = ["OutlierSearch", "detect_outliers"]
