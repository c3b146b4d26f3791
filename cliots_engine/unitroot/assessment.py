"""Every test and strategy on one series, and a verdict that weighs them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np
import pandas as pd

from cliots_engine._display import text_table
from cliots_engine._sample import Sample, SeriesLike, checked
from cliots_engine._timeline import Timeline, timeline
from cliots_engine.errors import EngineError
from cliots_engine.unitroot._checks import MINIMUM_LENGTH, as_series, checked_random, differenced
from cliots_engine.unitroot.breitung import breitung
from cliots_engine.unitroot.canova_hansen import PERIODS, canova_hansen
from cliots_engine.unitroot.cauchy import cauchy_stationarity
from cliots_engine.unitroot.conclusion import Seasonality, TrendModel
from cliots_engine.unitroot.correlogram import Correlogram, correlogram
from cliots_engine.unitroot.dfgls import dfgls
from cliots_engine.unitroot.dickey_fuller import adf, dickey_fuller_coefficient, dickey_fuller_phi
from cliots_engine.unitroot.kpss import kpss
from cliots_engine.unitroot.opp import opp
from cliots_engine.unitroot.phillips_perron import phillips_perron
from cliots_engine.unitroot.result import UnitRootResult, checked_level, p_value_text
from cliots_engine.unitroot.seasonality import (
    PRESENCE_LEVEL,
    checked_period,
    seasonality_test,
    without_seasonal_means,
)
from cliots_engine.unitroot.sequential import DickeyFullerStrategy, dickey_fuller_strategy
from cliots_engine.unitroot.trend_diagnosis import TrendDiagnosis, diagnose_trend
from cliots_engine.unitroot.verdict import Evidence
from cliots_engine.unitroot.zivot_andrews import zivot_andrews

_METHOD = "the stationarity assessment"
_MOST_MISSING = 0.02
_BATTERY: dict[str, Callable[[pd.Series], UnitRootResult]] = {
    "adf_c": partial(adf, trend="c"),
    "adf_ct": partial(adf, trend="ct"),
    "dfgls_c": partial(dfgls, trend="c"),
    "dfgls_ct": partial(dfgls, trend="ct"),
    "pp_tau_c": partial(phillips_perron, trend="c"),
    "pp_tau_ct": partial(phillips_perron, trend="ct"),
    "pp_rho_c": partial(phillips_perron, trend="c", statistic="rho"),
    "pp_rho_ct": partial(phillips_perron, trend="ct", statistic="rho"),
    "coefficient_c": partial(dickey_fuller_coefficient, trend="c"),
    "coefficient_ct": partial(dickey_fuller_coefficient, trend="ct"),
    "phi1": partial(dickey_fuller_phi, number=1),
    "phi2": partial(dickey_fuller_phi, number=2),
    "phi3": partial(dickey_fuller_phi, number=3),
    "breitung_c": partial(breitung, trend="c"),
    "breitung_ct": partial(breitung, trend="ct"),
    "opp": opp,
    "kpss_c": partial(kpss, trend="c"),
    "kpss_ct": partial(kpss, trend="ct"),
    "cauchy": cauchy_stationarity,
}

_Result = TypeVar("_Result")


@dataclass(frozen=True, repr=False, eq=False)
class StationarityAssessment:
    """The evidence on one series. What could not run is in `skipped`, with the reason.

    `conclusions` holds each strategy's model; the correlogram has one only when it sees no trend.
    `models` lists the distinct ones and any runner-up, Dickey-Fuller's first. `model` is the one
    to rely on, and is None where the two strategies disagree, where most of the single tests
    contradict them, or where only the trend diagnosis ran.
    `looks_stationary` is the majority of ADF, DF-GLS, Phillips-Perron, Breitung and KPSS, each
    with a constant, and None on a tie.
    """

    tests: dict[str, UnitRootResult]
    skipped: dict[str, str]
    dickey_fuller: DickeyFullerStrategy | None
    trend_diagnosis: TrendDiagnosis | None
    correlogram: Correlogram
    conclusions: dict[str, TrendModel]
    models: tuple[TrendModel, ...]
    model: TrendModel | None
    strategies_disagree: bool
    looks_stationary: bool | None
    level: float
    verdict: str

    def __repr__(self) -> str:
        rows = [
            (key, t.statistic, p_value_text(t.p_value), t.lags, t.finding(self.level))
            for key, t in self.tests.items()
        ]
        header = ("test", "statistic", "p-value", "lags", f"finding at {self.level:.0%}")
        parts = [
            text_table("Unit-root and stationarity tests", [header, *rows]),
            *(repr(s) for s in (self.dickey_fuller, self.trend_diagnosis, self.correlogram) if s),
            *(f"Skipped {key}: {reason}" for key, reason in self.skipped.items()),
            self.verdict,
        ]
        return "\n\n".join(parts)


def assess_stationarity(
    y: SeriesLike, period: int | None = None, *, level: float = 0.05, breaks: bool = True
) -> StationarityAssessment:
    """Run the tests and the three strategies, and say in words what they show.

    Where the series is seasonal, the tests and the correlogram see it without its seasonal means.
    Each test and strategy gives its own reference.

    Args:
        y: The series: 20 values or more, neither constant nor an exact polynomial. Missing values
            at its ends are dropped. Inside, up to 2% (or two values) are filled by straight lines,
            and the verdict says so; more are an error.
        period: The values in a year: 1, 2, 4 or 12. By default it is read from the dates.
        level: The size of each test: 0.01, 0.05 or 0.1.
        breaks: Whether to run Zivot-Andrews, the one slow test.
    """
    level = checked_level(level)
    line = timeline(checked(y, method=_METHOD, minimum=MINIMUM_LENGTH, gaps=True))
    if period is None:
        period = line.periods_per_year if line.periods_per_year in PERIODS else 1
    period = checked_period(period)
    sample, notes = _filled(line)
    sample = checked_random(as_series(sample), _METHOD)
    series = adjusted = as_series(sample)
    skipped: dict[str, str] = {}

    def attempt(key: str, work: Callable[[], _Result]) -> _Result | None:
        try:
            return work()
        except EngineError as error:
            skipped[key] = str(error)
            return None

    found: dict[str, UnitRootResult | None] = {}
    seasonality: Seasonality = "none"
    if period > 1:
        presence = attempt("seasonality", partial(seasonality_test, series, period))
        found["seasonality"] = presence
        if presence is None:
            period = 1
            notes.append("The series is too short to test for seasons, so they were ignored.")
        elif presence.rejects(PRESENCE_LEVEL):
            adjusted = as_series(without_seasonal_means(sample, period))
            seasonality = "deterministic"
            stability = partial(canova_hansen, differenced(series, 1), period)
            found["canova_hansen"] = attempt("canova_hansen", stability)
    battery = _BATTERY | ({"zivot_andrews": partial(zivot_andrews, trend="ct")} if breaks else {})
    found |= {key: attempt(key, partial(test, adjusted)) for key, test in battery.items()}

    evidence = Evidence(
        {key: result for key, result in found.items() if result},
        attempt("dickey_fuller", lambda: dickey_fuller_strategy(series, period, level=level)),
        attempt("trend_diagnosis", lambda: diagnose_trend(series, period, level=level)),
        correlogram(adjusted, level=level),
        seasonality,
        level,
    )
    return StationarityAssessment(
        evidence.tests,
        skipped,
        evidence.dickey_fuller,
        evidence.trend_diagnosis,
        evidence.correlogram,
        evidence.conclusions,
        evidence.models,
        evidence.model,
        evidence.strategies_disagree,
        evidence.looks_stationary,
        level,
        " ".join([*evidence.sentences(), *notes]),
    )


def _filled(line: Timeline) -> tuple[Sample, list[str]]:
    """Bridge the few gaps inside a series, and return the sentence that owns up to it."""
    sample = replace(line.sample, values=line.bridged(), index=line.labels())
    missing = np.flatnonzero(np.isnan(line.values))
    if not len(missing):
        return sample, []
    allowed, first = max(2, int(_MOST_MISSING * len(line.values))), sample.label(int(missing[0]))
    if len(missing) > allowed:
        raise EngineError(
            f"{sample.name} has {len(missing)} missing values, the first at {first}; {_METHOD} "
            f"fills at most {allowed}. Fill the gaps or use an unbroken part."
        )
    note = f"The missing value at {first} was filled by a straight line."
    if len(missing) > 1:
        note = (
            f"{len(missing)} missing values, the first at {first}, were filled by straight lines."
        )
    return sample, [note]
