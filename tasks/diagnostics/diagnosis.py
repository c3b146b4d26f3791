"""Everything that `cliots diagnose` finds in one series."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cliots_engine.cycle.filters import baxter_king_cycle, hp_cycle
from cliots_engine.longmemory import GarmaResult, GphResult, fit_garma, gph
from cliots_engine.outliers import OutlierSearch, detect_outliers
from cliots_engine.unitroot import StationarityAssessment, assess_stationarity
from tasks.diagnostics.attempts import Attempts
from tasks.diagnostics.gaps import filled, trimmed
from tasks.diagnostics.periods import period_label, periods_per_year
from tasks.errors import TaskError
from tasks.sources.lookup import Found

PART_NAMES = {
    "outliers": "Outliers",
    "raw_stationarity": "Trend and unit roots",
    "raw_memory": "Memory",
    "corrected_stationarity": "Trend and unit roots without the outliers",
    "corrected_memory": "Memory without the outliers",
    "hodrick_prescott": "Hodrick-Prescott cycle",
    "baxter_king": "Baxter-King cycle",
    "long_cycles": "Long cycles",
}
_HIGHEST_RELIABLE_D = 0.75
_FILTERS: dict[str, Callable[[pd.Series], pd.Series]] = {
    "hodrick_prescott": hp_cycle,
    "baxter_king": baxter_king_cycle,
}


@dataclass(frozen=True)
class Method:
    """How to diagnose. `cycles` is the number of GARMA factors; 0 fits none."""

    log: bool = False
    critical_value: float | None = None
    cycles: int = 0


@dataclass(frozen=True, eq=False)
class Examination:
    """The tests on one version of a series, with its gaps filled."""

    stationarity: StationarityAssessment | None
    memory: GphResult | None


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """The engine's results for one series.

    `series` is what was studied: in logs if `log`, with its gaps, and numbered from 1 if it has
    no dates. `corrected` examines it without its outliers, and is None if none was found.
    `cycles` holds each filter's deviation from trend. A part that could not run is None or
    absent, and `skipped` has its reason under a key of `PART_NAMES`.
    """

    name: str
    series: pd.Series
    source: str
    log: bool
    search: OutlierSearch | None
    raw: Examination
    corrected: Examination | None
    cycles: dict[str, pd.Series]
    long_cycles: GarmaResult | None
    skipped: dict[str, str]

    @property
    def versions(self) -> dict[str, Examination]:
        """The examinations made, as `raw` and `corrected`."""
        return {"raw": self.raw} | ({"corrected": self.corrected} if self.corrected else {})


def diagnose_series(found: Found, method: Method, *, breaks: bool = True) -> Diagnosis:
    """Run every part that can run. `breaks=False` leaves out the slow Zivot-Andrews test."""
    series, attempt = _studied(found.series, method.log), Attempts()
    search = attempt("outliers", detect_outliers, series, method.critical_value)

    def assess(version: pd.Series) -> StationarityAssessment:
        period = periods_per_year(series) or 1
        return assess_stationarity(filled(version, search), period, breaks=breaks)

    def examine(name: str, version: pd.Series) -> Examination:
        stationarity = attempt(f"{name}_stationarity", assess, version)
        memory = attempt(f"{name}_memory", lambda: _memory(filled(version, search), stationarity))
        return Examination(stationarity, memory)

    def fit_cycles() -> GarmaResult:
        differences = raw.memory.differences if raw.memory else 0
        return fit_garma(filled(series, search), method.cycles, differences=differences)

    raw = examine("raw", series)
    if not (search or raw.stationarity or raw.memory):
        raise TaskError(attempt.failures["raw_stationarity"])
    corrected = examine("corrected", search.corrected) if search and len(search.outliers) else None
    cycles = {name: attempt(name, _filtered, name, series) for name in _FILTERS}
    return Diagnosis(
        str(found.series.name),
        series,
        found.source,
        method.log,
        search,
        raw,
        corrected,
        {name: cycle for name, cycle in cycles.items() if cycle is not None},
        attempt("long_cycles", fit_cycles) if method.cycles else None,
        attempt.failures,
    )


def _studied(series: pd.Series, log: bool) -> pd.Series:
    series = trimmed(series)
    if periods_per_year(series) is None:
        series = series.set_axis(pd.RangeIndex(1, len(series) + 1))
    if not log:
        return series
    if len(unfit := series[series <= 0]):
        raise TaskError(
            f"{series.name} is {unfit.iloc[0]:g} at {period_label(series, unfit.index[0])}, which "
            "has no logarithm. Leave out --log."
        )
    return pd.Series(np.log(series.to_numpy()), series.index, name=f"log {series.name}")


def _memory(series: pd.Series, assessment: StationarityAssessment | None) -> GphResult:
    """Difference only a level that GPH cannot judge: a difference too many biases it."""
    trends = (
        assessment and assessment.correlogram.finding == "trend" and not assessment.looks_stationary
    )
    on_level = gph(series)
    if trends or on_level.d > _HIGHEST_RELIABLE_D:
        return gph(series, differences=1)
    return on_level


def _filtered(name: str, series: pd.Series) -> pd.Series:
    year = periods_per_year(series)
    if year is None:
        raise TaskError("The filters measure cycles in years. Give the series a column of dates.")
    if name == "baxter_king" and len(series) <= 6 * year:
        raise TaskError("The filter drops three years at each end. Give over six years of data.")
    return _FILTERS[name](series)
