"""Scores of probabilities against what happened."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError


@dataclass(frozen=True)
class Scores:
    """Lower QPS and APS are better, and higher AUROC, which needs months of both states."""

    qps: float
    aps: float
    auroc: float | None


def score_probabilities(probabilities: Floats, in_recession: NDArray[np.bool_]) -> Scores:
    """Return the mean squared and absolute errors, and the area under the ROC curve.

    Args:
        probabilities: Each month's probability of recession. A month without one is left out.
        in_recession: Whether each month was one of recession.

    References:
        Anas, J. and Ferrara, L. (2002). A start-end recession index: application for United-States.
        Centre d'Observation Economique; MPRA Paper 4043. Equations 21 and 22.
    """
    present = ~np.isnan(probabilities)
    if not present.any():
        raise EngineError("There is no month to score. Choose a window that has data.")
    p, truth = probabilities[present], in_recession[present]
    errors = p - truth
    auroc = None
    if truth.any() and not truth.all():
        expansions = np.sort(p[~truth])
        below = np.searchsorted(expansions, p[truth]) + np.searchsorted(
            expansions, p[truth], "right"
        )
        auroc = float(below.mean() / 2 / len(expansions))
    return Scores(float(np.mean(errors**2)), float(np.mean(np.abs(errors))), auroc)
