"""The average of several forecasts, and its uncertainty."""

from dataclasses import dataclass

import numpy as np

from cliots_engine.arima.projection import Path, Projection
from cliots_engine.arrays import Floats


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


def with_uncertain_drift(path: Path, values: Floats, period: int) -> Path:
    """Widen a short series' forecasts, since a few years cannot show that their drift will last.

    After the first step the drift is taken to be uncertain by its own size: growth may as well stop
    as double. That size is the mean change over the whole series, or over its later half if that
    is larger. Changes span one `period`, so that seasons do not count.
    """
    changes = (values[period:] - values[:-period]) / period
    drift = max(abs(changes.mean()), abs(changes[len(changes) // 2 :].mean()))
    ahead = np.arange(1, len(path.mean) + 1)
    return Path(path.mean, np.sqrt(path.standard_error**2 + drift**2 * ahead * (ahead - 1)))
