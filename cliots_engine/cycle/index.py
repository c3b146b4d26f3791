"""The Start-End Recession Index."""

from typing import overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError


@overload
def seri(
    probabilities: pd.DataFrame, false_signal_risk: ArrayLike, missed_signal_risk: ArrayLike = 0
) -> pd.Series: ...
@overload
def seri(
    probabilities: ArrayLike, false_signal_risk: ArrayLike, missed_signal_risk: ArrayLike = 0
) -> Floats: ...
def seri(
    probabilities: pd.DataFrame | ArrayLike,
    false_signal_risk: ArrayLike,
    missed_signal_risk: ArrayLike = 0,
) -> pd.Series | Floats:
    """Combine recession probabilities into the index.

        SERI(t) = sum_k [beta_k + (1 - alpha_k - beta_k) P_k(t)] / sum_k (1 - alpha_k)

    A component that is missing in a month leaves both sums; with none left, the month is missing.

    Args:
        probabilities: P, months by components. A DataFrame gives a Series with its index.
        false_signal_risk: alpha, one for each component or one for all.
        missed_signal_risk: beta, likewise. A component's two risks must add up to under 1.

    References:
        Anas, J. and Ferrara, L. (2002). A start-end recession index: application for United-States.
        Centre d'Observation Economique; MPRA Paper 4043. Equation 20.
    """
    risks = [_in_column_order(r, probabilities) for r in (false_signal_risk, missed_signal_risk)]
    _, contributions = split_seri(probabilities, *risks)
    values = np.where(np.isnan(contributions).all(axis=1), np.nan, np.nansum(contributions, axis=1))
    # Rounding can carry a sum of shares just past one.
    values = np.minimum(values, 1.0)
    if isinstance(probabilities, pd.DataFrame):
        return pd.Series(values, probabilities.index, name="seri")
    return values


def split_seri(
    probabilities: ArrayLike, false_signal_risk: ArrayLike, missed_signal_risk: ArrayLike
) -> tuple[Floats, Floats]:
    """Return each month's weights on the probabilities, and the terms that add up to the index."""
    p = _numbers(probabilities, "probabilities")
    if p.ndim != 2 or not p.shape[1]:
        raise EngineError(f"probabilities has shape {p.shape}. Give months by components.")
    if ((p < 0) | (p > 1 + 1e-12)).any():
        raise EngineError(
            f"probabilities run from {np.nanmin(p):g} to {np.nanmax(p):g}; they must be in [0, 1]."
        )
    alpha = _risks(false_signal_risk, "false_signal_risk", p.shape[1])
    beta = _risks(missed_signal_risk, "missed_signal_risk", p.shape[1])
    if (alpha + beta >= 1).any():
        raise EngineError(
            f"A component's two risks add up to {(alpha + beta).max():g}; they must stay under 1. "
            "Leave that component out."
        )
    counted = np.where(np.isnan(p), np.nan, 1.0)
    scale = counted / np.where(np.isnan(p).all(axis=1), 1, ~np.isnan(p) @ (1 - alpha))[:, None]
    weights = (1 - alpha - beta) * scale
    return weights, beta * scale + weights * p


def _in_column_order(risk: ArrayLike, probabilities: object) -> ArrayLike:
    if isinstance(risk, pd.Series) and isinstance(probabilities, pd.DataFrame):
        columns = probabilities.columns
        return risk.reindex(columns) if set(risk.index) == set(columns) else risk
    return risk


def _risks(risk: ArrayLike, name: str, components: int) -> Floats:
    values = _numbers(risk, name)
    if values.shape not in ((), (components,)):
        raise EngineError(f"{name} has {values.size} values; give one for each of {components}.")
    if not ((values >= 0) & (values < 1)).all():
        raise EngineError(f"{name} is {values}; each must be at least 0 and under 1.")
    return values * np.ones(components)


def _numbers(values: ArrayLike, name: str) -> Floats:
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise EngineError(f"{name} is not numeric ({error}). Give real numbers.") from None
