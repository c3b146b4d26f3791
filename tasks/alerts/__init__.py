"""Alerts: raised as rows in a run's own transaction, and delivered from there."""
