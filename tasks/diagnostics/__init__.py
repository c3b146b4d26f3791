"""Trend, outliers and memory: of any series on request, and of the components in every run."""
