"""Standard errors and health of a fitted model."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.longmemory.criteria import Criterion
from cliots_engine.longmemory.fourier import NO_POWER, ordinates
from cliots_engine.longmemory.model import Model, largest_root
from cliots_engine.longmemory.search import Solution, cost_at
from cliots_engine.longmemory.series import Standardised

# An estimate this close to a limit counts as on it: the exact likelihood never quite gets there.
EDGE = 0.01
_STEP = 1e-4


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """What ARFIMA and GARMA results share.

    `mean` is the mean of the differenced series and `sigma` the standard deviation of its
    shocks. `parameters` has an `estimate` and a `standard_error` for each d, AR and MA term.
    `log_likelihood` is that of the differenced series, and `bic` counts the mean and sigma.
    """

    method: str
    order: tuple[int, int]
    parameters: pd.DataFrame
    mean: float
    sigma: float
    log_likelihood: float
    bic: float
    residuals: pd.Series
    on_boundary: bool

    def _rows(self) -> list[tuple[object, ...]]:
        return [
            ("", "estimate", "standard error"),
            *self.parameters.itertuples(),
            ("mean", self.mean),
            ("sigma", self.sigma),
            ("log-likelihood", f"{self.log_likelihood:.2f}"),
            ("BIC", f"{self.bic:.2f}"),
        ]


def require_noise(series: Standardised) -> None:
    """Refuse a series that repeats exactly, for which no likelihood has a maximum."""
    if np.median(ordinates(series.values)[1]) < NO_POWER:
        raise EngineError(
            f"{series.sample.name} repeats a pattern exactly, so it has no shocks to model. "
            "Give a series with a random part."
        )


def parameter_table(criterion: Criterion, solution: Solution, names: list[str]) -> pd.DataFrame:
    """Tabulate each factor's d, under `names`, and the ARMA terms.

    Frequencies are held fixed: they converge faster than the rest, and independently of it.
    """
    box, k = solution.box, len(names)
    centre = solution.point[k:]

    def whole(values: Floats) -> Floats:
        return np.concatenate([solution.point[:k], values])

    def coefficients(values: Floats) -> Floats:
        model = box.model(whole(values))
        return np.concatenate([values[:k], -model.ar[1:], model.ma[1:]])

    information = np.zeros((len(centre), len(centre)))
    if np.abs(box.limits[:, k:] - centre).min() > EDGE / 2:
        information = _hessian(lambda values: cost_at(criterion, box, whole(values)), centre)
    if np.linalg.eigvalsh(information)[0] <= 0:
        # On a boundary the curvature says nothing, so take Whittle's expected information.
        scores = _jacobian(lambda values: criterion.log_shape(box.model(whole(values))), centre)
        scores -= scores.mean(axis=0)
        information = scores.T @ scores
    curvatures, directions = np.linalg.eigh(information)
    # A flat direction, as when an AR and an MA root cancel, gets a huge error rather than NaN.
    spread = _jacobian(coefficients, centre) @ directions / np.sqrt(np.maximum(curvatures, 1e-8))
    terms = [f"ar{i + 1}" for i in range(box.p)] + [f"ma{i + 1}" for i in range(box.q)]
    return pd.DataFrame(
        {"estimate": coefficients(centre), "standard_error": np.linalg.norm(spread, axis=1)},
        index=names + terms,
    )


def arma_boundaries(model: Model) -> list[str]:
    """Say which of the AR and MA parts has a root on the unit circle, or next to it."""
    advice = (
        ("AR", model.ar, "Difference the series, or lower p."),
        ("MA", model.ma, "Take one difference fewer, or lower q."),
    )
    return [
        f"The {part} part is on its boundary, with an inverse root of modulus {root:.3f}. {remedy}"
        for part, polynomial, remedy in advice
        if (root := largest_root(polynomial)) > 1 - EDGE
    ]


def misfit(solution: Solution, residuals: Floats) -> list[str]:
    """Say if the search ran out of iterations, or the residuals fail Ljung and Box's test at 1%."""
    found = [] if solution.converged else ["The search did not converge. Fit fewer parameters."]
    n, errors = len(residuals), residuals - residuals.mean()
    lags = np.arange(1, min(n // 5, 24) + len(solution.point) + 1)
    correlations = np.array([errors[lag:] @ errors[:-lag] for lag in lags]) / (errors @ errors)
    statistic = n * (n + 2) * np.sum(correlations**2 / (n - lags))
    if chdtrc(len(lags) - len(solution.point) + len(solution.box.frequencies), statistic) < 0.01:
        found.append(
            "The residuals are autocorrelated, so the model misses something and d may be biased. "
            "Add ARMA terms or cycles."
        )
    return found


def _jacobian(function: Callable[[Floats], Floats], centre: Floats) -> Floats:
    steps = _STEP * np.eye(len(centre))
    return np.column_stack([function(centre + s) - function(centre - s) for s in steps]) / (
        2 * _STEP
    )


def _hessian(function: Callable[[Floats], float], centre: Floats) -> Floats:
    steps = _STEP * np.eye(len(centre))
    middle = function(centre)

    def bend(step: Floats) -> float:
        return (function(centre + step) - 2 * middle + function(centre - step)) / _STEP**2

    hessian = np.diag([bend(step) for step in steps])
    for i, j in combinations(range(len(centre)), 2):
        both = bend(steps[i] + steps[j])
        hessian[i, j] = hessian[j, i] = (both - hessian[i, i] - hessian[j, j]) / 2
    return hessian
