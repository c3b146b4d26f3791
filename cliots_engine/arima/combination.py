"""The average of several forecasts, and its uncertainty."""

from dataclasses import dataclass

import numpy as np

from cliots_engine.arima.projection import Path, Projection


@dataclass(frozen=True)
class Member:
    """One forecast in the average."""

    model: str
    weight: float
    path: Path


def with_theta(projections: list[Projection], theta: Path) -> list[Member]:
    """Give Theta one half, and share the other equally: estimated weights are mostly noise."""
    share = 0.5 / len(projections)
    return [*(Member(p.chosen.model, share, p) for p in projections), Member("Theta", 0.5, theta)]


def averaged(members: list[Member]) -> Path:
    """Return the mean and the standard deviation of the mixture of the members' forecasts.

    Its variance is their own plus that between them, so the intervals widen where they disagree.
    """
    weights = np.array([member.weight for member in members])
    means = np.array([member.path.mean for member in members])
    errors = np.array([member.path.standard_error for member in members])
    mean = weights @ means
    return Path(mean, np.sqrt(weights @ (errors**2 + (means - mean) ** 2)))
