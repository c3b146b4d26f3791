"""ARFIMA(p, d, q) by exact likelihood, Whittle's likelihood or the conditional sum of squares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from cliots_engine._arguments import one_of
from cliots_engine._display import text_table
from cliots_engine._sample import Sample, SeriesLike, checked
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.longmemory.arfima_search import best_fit, choose_differences, plausible_d
from cliots_engine.longmemory.arguments import arma_orders
from cliots_engine.longmemory.criteria import CRITERIA, ExactWithDrift, Whittle
from cliots_engine.longmemory.forecast import forecast
from cliots_engine.longmemory.inference import (
    EDGE,
    Fit,
    arma_boundaries,
    misfit,
    parameter_table,
    require_noise,
)
from cliots_engine.longmemory.process import Process
from cliots_engine.longmemory.reading import MemoryEstimate, normal_interval
from cliots_engine.longmemory.search import Solution
from cliots_engine.longmemory.series import Standardised, standardise

MAX_EXACT_LENGTH = 10_000


@dataclass(frozen=True, eq=False, repr=False)
class ArfimaResult(MemoryEstimate, Fit):
    """A fitted ARFIMA model. `d` is for the series as given, `process` for its differences.

    `residuals` are one-step errors, rescaled under the exact method to a common variance.
    With ARMA terms the `interval` of d is widened to span its profile likelihood, which often has
    two modes. When d or a root near one stops on a boundary, the interval is infinite on that side.
    """

    process: Process
    _series: Standardised

    def forecast(self, steps: int, level: float = 0.95) -> pd.DataFrame:
        """Return `value`, `standard_error`, `lower` and `upper` for the next values of the series.

        This is the exact Gaussian law given the sample (at most its last 10,000 values), with the
        estimates taken as known. Regular dates or numbers in the index are continued.

        Args:
            steps: How many periods ahead, from 1 to 2,000.
            level: The coverage of the intervals, between 0 and 1.
        """
        return forecast(self._series, self.process, steps, level)

    def __repr__(self) -> str:
        p, q = self.order
        title = f"ARFIMA({p},d,{q}) by {CRITERIA[self.method].title}"
        rows = [*self._rows(), ("differences", self.differences)]
        table = text_table(f"{title}, {self.observations} observations", rows)
        return "\n".join([table, self.reading, *self.warnings])


def fit_arfima(
    y: SeriesLike,
    order: tuple[int, int] | Literal["bic"] = (0, 0),
    method: Literal["exact", "whittle", "css"] = "exact",
    *,
    differences: int | None = None,
) -> ArfimaResult:
    """Fit phi(B) (1 - B)^(d - m) ((1 - B)^m y - mean) = theta(B) e.

    Args:
        y: An evenly spaced series, with no gap.
        order: The AR and MA orders (p, q), or "bic" to choose each from 0 to 2.
        method: "exact" is Sowell's likelihood, which takes quadratic time and at most
            `MAX_EXACT_LENGTH` values. "whittle" is Fox and Taqqu's approximation, and "css" the
            conditional sum of squares of Chung and Baillie.
        differences: m, from 0 to 2. By default the fewest that leave a stationary series.

    References:
        Sowell, F. (1992). Maximum likelihood estimation of stationary univariate fractionally
        integrated time series models. Journal of Econometrics 53, 165-188.

        Fox, R. and Taqqu, M. S. (1986). Large-sample properties of parameter estimates for strongly
        dependent stationary Gaussian time series. Annals of Statistics 14, 517-532.

        Chung, C.-F. and Baillie, R. T. (1993). Small sample bias in conditional sum-of-squares
        estimators of fractionally integrated ARMA models. Empirical Economics 18, 791-806.

        Diebolt, C. and Guiraud, V. (2000). Long memory time series and fractional integration: a
        cliometric contribution to French and German economic and social history. Historical Social
        Research 25(3/4), 4-22. Section II.2.
    """
    one_of("method", method, CRITERIA)
    orders = arma_orders(order, most=2)
    sample = checked(y, method="this ARFIMA model", minimum=20 + 5 * sum(orders[-1]))
    if method == "exact" and len(sample.values) > MAX_EXACT_LENGTH:
        raise EngineError(
            f"{sample.name} has {len(sample.values)} values; the exact likelihood takes at most "
            f'{MAX_EXACT_LENGTH}. Use Whittle\'s (method="whittle"), as accurate at this length.'
        )
    if differences is None:
        differences = choose_differences(sample, orders)
    return fit_orders(sample, orders, method, differences)


def fit_orders(
    sample: Sample, orders: Sequence[tuple[int, int]], method: str, differences: int
) -> ArfimaResult:
    """Fit the best of these orders by BIC, to a series that is already checked."""
    series = standardise(sample, differences)
    require_noise(series)
    exact_on_changes = method == "exact" and differences > 0
    criterion = (ExactWithDrift if exact_on_changes else CRITERIA[method])(series.values)
    # Only the exact likelihood holds below -1/2, where it can undo a needless difference. With AR
    # terms that range would add a false mode, (d - 1, a unit AR root), to every fit.
    lowest = -1.0 if exact_on_changes and orders[-1][0] == 0 else -0.5
    best = best_fit(criterion, orders, lowest, 0.5)

    model, n = best.model, criterion.n
    residuals = criterion.residuals(model)
    fraction = 2 * model.factors[0].d
    parameters = parameter_table(criterion, best, ["d"])
    d, error = fraction + differences, 2 * float(parameters["standard_error"].iloc[0])
    parameters.loc["d"] = [d, error]
    low, high = _interval(series.values, best, error, lowest)
    boundaries = [*_boundaries(fraction, lowest), *arma_boundaries(model)]
    doubts = misfit(best, residuals)
    if 6 * error < high - low < math.inf:
        doubts.append("ARMA terms can stand in for d: trust its interval, not its standard error.")
    series = series.recentred(criterion.mean(model))
    sigma = series.scale * math.sqrt(criterion.variances(model)[0])
    log_likelihood = series.log_likelihood(best.cost)
    return ArfimaResult(
        d=d,
        standard_error=error,
        interval=(low + series.differences, high + series.differences),
        differences=series.differences,
        observations=n,
        warnings=(*boundaries, *doubts),
        method=method,
        order=(best.box.p, best.box.q),
        parameters=parameters,
        mean=series.mean,
        sigma=sigma,
        log_likelihood=log_likelihood,
        bic=-2 * log_likelihood + (len(parameters) + 2) * math.log(n),
        residuals=series.in_units(residuals),
        on_boundary=bool(boundaries),
        process=Process(
            d=fraction, ar=(-model.ar[1:]).tolist(), ma=model.ma[1:].tolist(), sigma=sigma
        ),
        _series=series,
    )


def _interval(x: Floats, fit: Solution, error: float, lowest: float) -> tuple[float, float]:
    """Return the 95% interval for the d of the differenced series."""
    model = fit.model
    d = 2 * model.factors[0].d
    low, high = normal_interval(d, error)
    if fit.box.p or fit.box.q:
        least, most = plausible_d(Whittle(x), fit)
        low, high = min(low, least), max(high, most)
    return (
        -math.inf if d < lowest + EDGE or _has_unit_root(model.ma) else low,
        math.inf if d > 0.5 - EDGE or _has_unit_root(model.ar) else high,
    )


def _boundaries(d: float, lowest: float) -> list[str]:
    if d > 0.5 - EDGE:
        return ["d is on its upper boundary. Add AR terms, or take logs or one more difference."]
    if d < lowest + EDGE:
        return ["d is on its lower boundary. Remove any trend, and take one difference fewer."]
    return []


def _has_unit_root(polynomial: Floats) -> bool:
    """A root at one is a whole difference, so it leaves d unknown on one side."""
    return bool((np.abs(np.roots(polynomial) - 1) < EDGE).any())
