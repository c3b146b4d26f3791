"""Log growth over a span of months."""

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError


def log_growth(levels: Floats, span: int) -> Floats:
    """Return log x(t) - log x(t - span), missing where either level is.

    Args:
        levels: Positive values on a full calendar, with NaN in a gap.
        span: The periods over which growth is taken, 1 or more.

    References:
        Anas, J. and Ferrara, L. (2002). A start-end recession index: application for United-States.
        Centre d'Observation Economique; MPRA Paper 4043. Section 3.1.6.
    """
    if span < 1:
        raise EngineError(f"span is {span}; it must be at least 1.")
    if (levels <= 0).any():
        raise EngineError(f"{np.nanmin(levels):g} has no logarithm. Give positive levels.")
    logs = np.log(levels)
    growth = np.full(len(logs), np.nan)
    growth[span:] = logs[span:] - logs[:-span]
    return growth
