"""SEMIFAR: a smooth trend of unknown shape, with ARFIMA errors."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import pandas as pd

from cliots_engine._arguments import between, whole_number
from cliots_engine._display import text_table
from cliots_engine._sample import Sample, SeriesLike, checked
from cliots_engine.errors import EngineError
from cliots_engine.longmemory.arfima import fit_orders
from cliots_engine.longmemory.arfima_search import plausible_d
from cliots_engine.longmemory.arguments import arma_orders
from cliots_engine.longmemory.bandwidth import choose_bandwidth, fit_above_trend
from cliots_engine.longmemory.forecast import forecast
from cliots_engine.longmemory.inference import EDGE, Fit, require_noise
from cliots_engine.longmemory.local_polynomial import Smoother, smoother
from cliots_engine.longmemory.process import Process
from cliots_engine.longmemory.reading import MemoryEstimate
from cliots_engine.longmemory.series import Standardised, standardise

# Its time grows with the square of the length.
_LONGEST = 10_000
_FEWEST_TO_TRUST = 300


@dataclass(frozen=True, eq=False, repr=False)
class SemifarResult(MemoryEstimate, Fit):
    """A fitted SEMIFAR model. `d` is for the series as given: the errors' own plus `differences`.

    `trend` is that of the series, or after one difference that of its changes, and `process`
    describes the errors around it. `bandwidth` is half the smoother's window, as a share of the
    series. `bic` counts the trend's degrees of freedom. The trend takes up some of the memory, so
    d is biased downwards, and its `interval` is widened to span the likelihood of the frequencies
    that the trend leaves intact. The other fields are as in `ArfimaResult`.
    """

    trend: pd.Series
    bandwidth: float
    process: Process
    _series: Standardised
    _smoother: Smoother

    def forecast(self, steps: int, level: float = 0.95) -> pd.DataFrame:
        """Extend the trend by its last step, and add the forecast of the errors.

        The intervals allow for the noise in the trend's last level and slope, but not for a bend
        in it.

        Args:
            steps: How many periods ahead, from 1 to 2,000.
            level: The coverage of the intervals, between 0 and 1.

        Returns:
            `value`, `standard_error`, `lower` and `upper`, on the continued index.
        """
        return forecast(self._series, self.process, steps, level, self._smoother)

    def __repr__(self) -> str:
        p, q = self.order
        rows = [*self._rows(), ("differences", self.differences), ("bandwidth", self.bandwidth)]
        table = text_table(f"SEMIFAR({p},d,{q}), {self.observations} observations", rows)
        return "\n".join([table, self.reading, *self.warnings])


def fit_semifar(
    y: SeriesLike,
    order: tuple[int, int] | Literal["bic"] = "bic",
    *,
    differences: int | None = None,
    bandwidth: float | None = None,
    pilot_exponent: float | None = None,
) -> SemifarResult:
    """Fit phi(B) (1 - B)^delta ((1 - B)^m y - g(t / n)) = theta(B) e, with a smooth trend g.

    g is a local linear regression. Its bandwidth and the errors' model are estimated in turn, the
    model by the conditional sum of squares. The trend uses data on both sides of a date.

    Args:
        y: An evenly spaced series of 50 to 10,000 values, with no gap.
        order: The AR and MA orders (p, q), or "bic" to choose each from 0 and 1.
        differences: m, which is 0 or 1. By default the one with the lower BIC.
        bandwidth: Half the smoother's window, as a share of the series, below 0.5. By default
            the plug-in estimate of the one with the least mean squared error.
        pilot_exponent: That estimate measures the trend's curvature with the bandwidth raised to
            this power. The default is (5 - 2 delta) / (7 - 2 delta); 0.5 gives a smoother trend.

    References:
        Beran, J. and Feng, Y. (2002). SEMIFAR models: a semiparametric approach to modelling
        trends, long-range dependence and nonstationarity. Computational Statistics & Data
        Analysis 40(2), 393-419.

        Beran, J. and Feng, Y. (2002). Iterative plug-in algorithms for SEMIFAR models: definition,
        convergence, and asymptotic properties. Journal of Computational and Graphical Statistics
        11(3), 690-713.
    """
    orders = arma_orders(order, most=1)
    sample = checked(y, method="this SEMIFAR model", minimum=max(50, 40 + 5 * sum(orders[-1])))
    if len(sample.values) > _LONGEST:
        raise EngineError(
            f"{sample.name} has {len(sample.values)} values; SEMIFAR takes at most {_LONGEST}. "
            "Use a lower frequency or a shorter stretch."
        )
    if bandwidth is not None:
        bandwidth = between("bandwidth", bandwidth, 0, 0.5)
    if pilot_exponent is not None:
        pilot_exponent = between("pilot_exponent", pilot_exponent, 0, 1)
    fit = partial(_fit, sample, orders, bandwidth, pilot_exponent)
    if differences is not None:
        return fit(whole_number("differences", differences, 0, 1))
    level, changes = fit(0), fit(1)
    # The changes have one value fewer. Without this term, the choice would depend on the units.
    level_bic = level.bic + 2 * level.log_likelihood / level.observations
    # An MA root at one undoes the difference.
    undone = 1 + sum(changes.process.ma) < EDGE
    return level if undone or level_bic <= changes.bic else changes


def _fit(
    sample: Sample,
    orders: tuple[tuple[int, int], ...],
    bandwidth: float | None,
    pilot_exponent: float | None,
    differences: int,
) -> SemifarResult:
    series = standardise(sample, differences)
    require_noise(series)
    n, settled = len(series.values), True
    if bandwidth is None:
        bandwidth, settled = choose_bandwidth(series.values, orders, pilot_exponent)
    smooth = smoother(n, bandwidth, 1)
    trend = smooth(series.values)
    errors = series.in_units(series.values - trend)
    if errors.abs().max() < 1e-9 * series.scale:
        raise EngineError(
            f"{sample.name} is an exact trend, with no errors to model. "
            "Give a series with a random part."
        )
    rest = replace(sample, values=errors.to_numpy(copy=True), index=errors.index)
    intact, unbiased = fit_above_trend(series.values - trend, bandwidth, orders)
    fit = fit_orders(rest, [(unbiased.box.p, unbiased.box.q)], "css", 0)
    least, most = plausible_d(intact, unbiased)
    low, high = min(fit.interval[0], least), max(fit.interval[1], most)
    parameters = fit.parameters.copy()
    parameters.loc["d", "estimate"] = fit.d + differences
    changed: dict[str, Any] = {
        "d": fit.d + differences,
        "interval": (low + differences, high + differences),
        "differences": differences,
        "parameters": parameters,
        "bic": fit.bic + (smooth.degrees_of_freedom(n) - 1) * math.log(n),
        "warnings": (*fit.warnings, *_warnings(n, settled)),
        "_series": replace(fit._series, sample=sample, differences=differences),
    }
    return SemifarResult(
        **vars(fit) | changed,
        trend=(series.mean + series.in_units(trend)).rename("trend"),
        bandwidth=bandwidth,
        _smoother=smooth,
    )


def _warnings(n: int, settled: bool) -> Iterator[str]:
    if not settled:
        yield "The bandwidth did not settle. State the order, or give a bandwidth."
    if n < _FEWEST_TO_TRUST:
        yield (
            f"In {n} values the trend takes up much of any long memory, so d is likely too low. "
            "Compare with an ARFIMA model."
        )
