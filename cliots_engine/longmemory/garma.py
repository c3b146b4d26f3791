"""GARMA with k factors: long memory at frequencies other than zero."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd

from cliots_engine._arguments import between, one_of, whole_number
from cliots_engine._display import text_table
from cliots_engine._sample import SeriesLike, checked
from cliots_engine.errors import EngineError
from cliots_engine.longmemory.arguments import arma_order, frequency_of
from cliots_engine.longmemory.criteria import CRITERIA
from cliots_engine.longmemory.cycles import (
    Cycle,
    cycle_name,
    observations_a_year,
    period_interval,
    period_of,
)
from cliots_engine.longmemory.forecast import forecast
from cliots_engine.longmemory.garma_search import SEPARATION, FrequencySearch
from cliots_engine.longmemory.inference import (
    EDGE,
    Fit,
    arma_boundaries,
    misfit,
    parameter_table,
    require_noise,
)
from cliots_engine.longmemory.model import Model, stationary_limit
from cliots_engine.longmemory.process import Process
from cliots_engine.longmemory.reading import Z_95
from cliots_engine.longmemory.series import Standardised, standardise

_MAX_FACTORS = 7
# The search picks the best of many frequencies, so white noise often passes t = 1.96. It passes
# this about one time in twenty, which benchmarks/long_memory.py measures.
_SEARCHED_T = 2.6


@dataclass(frozen=True, eq=False, repr=False)
class GarmaResult(Fit):
    """A fitted GARMA model. `cycles` are in order of strength, the largest d first."""

    cycles: tuple[Cycle, ...]
    process: Process
    differences: int
    observations: int
    warnings: tuple[str, ...]
    _series: Standardised

    @property
    def periods(self) -> tuple[float, ...]:
        """The period of each cycle, in observations; infinite at frequency zero."""
        return tuple(cycle.period for cycle in self.cycles)

    @property
    def d(self) -> tuple[float, ...]:
        """The exponent of each cycle. At frequency zero it is half of ARFIMA's."""
        return tuple(cycle.d for cycle in self.cycles)

    @property
    def reading(self) -> str:
        """Each cycle in words, a line each."""
        return "\n".join(f"d{i}: {_describe(cycle)}." for i, cycle in enumerate(self.cycles, 1))

    def forecast(self, steps: int, level: float = 0.95) -> pd.DataFrame:
        """Forecast the series, with the arguments and the result of `ArfimaResult.forecast`."""
        return forecast(self._series, self.process, steps, level)

    def __repr__(self) -> str:
        p, q = self.order
        title = f"{len(self.cycles)}-factor GARMA({p},{q}) by {CRITERIA[self.method].title}"
        rows = [*self._rows(), ("differences", self.differences)]
        table = text_table(f"{title}, {self.observations} observations", rows)
        return "\n".join([table, self.reading, *self.warnings])


def fit_garma(
    y: SeriesLike,
    factors: int = 1,
    order: tuple[int, int] = (0, 0),
    method: Literal["css", "whittle"] = "css",
    *,
    differences: int = 0,
    known_periods: Sequence[float] = (),
    per_year: float | None = None,
) -> GarmaResult:
    """Fit phi(B) prod_j (1 - 2 eta_j B + B^2)^(d_j) (x - mean) = theta(B) e.

    x is `y` after its differences. The period of factor j is 2 pi / arccos(eta_j) observations.

    Args:
        y: An evenly spaced series, with no gap.
        factors: The number of cycles, from 1 to 7.
        order: The AR and MA orders (p, q).
        method: "css" for the conditional sum of squares, or "whittle" for Whittle's likelihood.
        differences: How many to take first, from 0 to 2.
        known_periods: Periods to fix, in observations; math.inf is frequency zero. The other
            factors are searched for.
        per_year: The observations in a year, by which cycles are named. By default it is read from
            dates, or from an index named "year".

    References:
        Chung, C.-F. (1996). Estimating a generalized long memory process. Journal of Econometrics
        73, 237-259.

        Diebolt, C. and Guiraud, V. (2000). Long memory time series and fractional integration: a
        cliometric contribution to French and German economic and social history. Historical Social
        Research 25(3/4), 4-22. Section III.
    """
    one_of("method", method, ("css", "whittle"))
    factors, order = whole_number("factors", factors, 1, _MAX_FACTORS), arma_order(order)
    known = _known_frequencies(known_periods, factors)
    sample = checked(y, method="this GARMA model", minimum=20 + 20 * factors + 5 * sum(order))
    if per_year is None:
        per_year = observations_a_year(sample.index)
    else:
        per_year = between("per_year", per_year, 0)
    series = standardise(sample, differences)
    require_noise(series)
    criterion = CRITERIA[method](series.values)
    search = FrequencySearch(criterion, known, order)
    best = search.run(factors)

    model, n = best.model, criterion.n
    residuals = criterion.residuals(model)
    ranking = sorted(range(factors), key=lambda i: -model.factors[i].d)
    names = [f"d{ranking.index(i) + 1}" for i in range(factors)]
    parameters = parameter_table(criterion, best, names)
    errors = parameters["standard_error"].tolist()
    cycles = tuple(_cycle(search, model, i, errors[i], per_year) for i in ranking)
    boundaries = [*_boundaries(cycles, n), *arma_boundaries(model)]
    sigma = series.scale * math.sqrt(criterion.variances(model)[0])
    log_likelihood = series.log_likelihood(best.cost)
    estimated = len(parameters) + search.free_frequencies(best) + 2
    return GarmaResult(
        method=method,
        order=order,
        parameters=parameters.iloc[[*ranking, *range(factors, len(parameters))]],
        mean=series.mean,
        sigma=sigma,
        log_likelihood=log_likelihood,
        bic=-2 * log_likelihood + estimated * math.log(n),
        residuals=series.in_units(residuals),
        on_boundary=bool(boundaries),
        cycles=cycles,
        process=Process(
            cycles=[(cycle.period, cycle.d) for cycle in cycles],
            ar=(-model.ar[1:]).tolist(),
            ma=model.ma[1:].tolist(),
            sigma=sigma,
        ),
        differences=series.differences,
        observations=n,
        warnings=(*boundaries, *misfit(best, residuals)),
        _series=series,
    )


def _known_frequencies(periods: Sequence[float], factors: int) -> tuple[float, ...]:
    if np.ndim(periods) != 1 or not len(set(periods)) == len(periods) <= factors:
        raise EngineError(
            f"known_periods is {periods!r}. Give a list of different periods, no more of them "
            f"than factors, which is {factors}."
        )
    return tuple(map(frequency_of, periods))


def _cycle(
    search: FrequencySearch, model: Model, position: int, error: float, per_year: float | None
) -> Cycle:
    frequency, d = model.factors[position]
    period, given = period_of(frequency), frequency in search.known
    years = period / per_year if per_year else None
    limit = stationary_limit(frequency) * (1 - 2 * EDGE)
    return Cycle(
        period=period,
        interval=(period, period) if given else period_interval(search.criterion, model, position),
        eta=math.cos(frequency),
        d=d,
        standard_error=error,
        years=years,
        name=cycle_name(years) if years else None,
        significant=d > (Z_95 if given else _SEARCHED_T) * error,
        stationary=d < limit,
        invertible=d > -limit,
    )


def _boundaries(cycles: Sequence[Cycle], n: int) -> Iterator[str]:
    for i, cycle in enumerate(cycles, 1):
        if not cycle.stationary:
            remedy = "Difference the series" if cycle.period > n / 3 else "Add factors or AR terms"
            yield f"d{i} is on the boundary of stationarity and may lie beyond it. {remedy}."
        if not cycle.invertible:
            yield f"d{i} is on the boundary of invertibility. The series may be over-differenced."
        if n / 2 < cycle.period < math.inf:
            yield (
                f"The sample holds fewer than two cycles of period {cycle.period:.4g}, too few to "
                "tell from a trend. Difference the series, or fix that period at math.inf."
            )
    for short, long in pairwise(sorted(cycles, key=lambda cycle: cycle.period)):
        given = all(cycle.interval[0] == cycle.interval[1] for cycle in (short, long))
        if not given and n / short.period - n / long.period < SEPARATION + 0.5:
            yield (
                f"Periods {short.period:.4g} and {long.period:.4g} are about as close as the "
                "search allows, and may be one cycle. Fit fewer factors."
            )


def _describe(cycle: Cycle) -> str:
    if math.isinf(cycle.period):
        text = "frequency zero, which is long memory without a cycle"
    else:
        low, high = cycle.interval
        text = f"period {cycle.period:.4g} observations"
        text += f" (95% interval {low:.4g} to {high:.4g})" if low < high else " (given)"
        text += f", {cycle.years:.3g} years" if cycle.years else ""
        text += f", {cycle.name} length" if cycle.name else ""
    if cycle.d < -Z_95 * cycle.standard_error:
        return f"{text}; a dip in the spectrum, not a peak"
    return text if cycle.significant else f"{text}; not significant"
