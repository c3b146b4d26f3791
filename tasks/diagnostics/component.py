"""What every run checks about one component: its log level and its growth."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from statistics import NormalDist
from typing import Literal

import numpy as np
import pandas as pd

from cliots_engine.longmemory import gph
from cliots_engine.outliers import OutlierSearch, detect_outliers
from cliots_engine.unitroot import UnitRootResult, adf, breitung, dfgls, kpss, phillips_perron
from cliots_engine.unitroot.result import UNIT_ROOT
from tasks.diagnostics.attempts import Attempts
from tasks.diagnostics.gaps import describe_filling, filled, gaps_of, trimmed
from tasks.diagnostics.outliers import count_outliers, outlier_rows
from tasks.index.chronology import levels_of
from tasks.index.methods import Used
from tasks.index.prepare.growth import take_growth
from warehouse.connection import Row
from warehouse.snapshots import Snapshot

Transform = Literal["log_level", "growth"]

# One test of each kind. The strategies and the other tests are left to `cliots diagnose`.
_TESTS: dict[str, Callable[..., UnitRootResult]] = {
    "adf": adf,
    "dfgls": dfgls,
    "phillips_perron": phillips_perron,
    "breitung": breitung,
    "kpss": kpss,
}


@dataclass(frozen=True)
class ComponentCheck:
    """One component's evidence. `tests` and `outliers` are rows as the warehouse stores them."""

    component: str
    series_id: str
    tests: list[Row]
    outliers: list[Row]
    growth_is_stationary: bool | None
    verdict: str
    is_logged: bool = True


def check_component(fitted: Used, snapshot: Snapshot) -> ComponentCheck:
    """Search the log level for outliers, and test level and growth with and without them.

    Spliced series share no base, so they have no common level. The level is that of the series
    behind the newest month of growth; the growth is the spliced one that the model sees.
    A balance or a spread is studied as it is, with no logarithm.
    Whatever fails becomes a row with its `error`.
    """
    component, growth, attempt = fitted.component, fitted.growth, Attempts()
    series_id = component.series_ids[growth.spliced_from[-1 - growth.months_late]]
    if check := attempt("input", _check, fitted, snapshot, series_id):
        return check
    failure = _row("log_level", False, "input", attempt.failures["input"])
    return ComponentCheck(component.name, series_id, [failure], [], None, "No check could run.")


def _check(fitted: Used, snapshot: Snapshot, series_id: str) -> ComponentCheck:
    levels = levels_of(series_id, snapshot).loc[fitted.growth.periods[0] :]
    level = trimmed(levels.map(math.log) if fitted.component.is_logged else levels).rename(
        series_id
    )
    attempt = Attempts()
    # Allowing for seasons is slow, and only these components can have any.
    season = None if fitted.component.adjust or fitted.growth.span % 12 == 0 else 1
    search = attempt("outlier_search", detect_outliers, level, seasonal_period=season)
    tests = [_row("log_level", False, *failure) for failure in attempt.failures.items()]
    versions = {False: level} | ({True: search.corrected} if search else {})
    for corrected, log_level in versions.items():
        to_level = partial(filled, log_level, search)
        to_growth = partial(_growth, fitted, snapshot, to_level)
        tests += _tested("log_level", corrected, to_level) + _tested("growth", corrected, to_growth)
    outliers = outlier_rows(search) if search else []
    return ComponentCheck(
        fitted.component.name,
        series_id,
        tests,
        outliers,
        *_verdict(tests, level, search),
        fitted.component.is_logged,
    )


def _growth(fitted: Used, snapshot: Snapshot, log_level: Callable[[], pd.Series]) -> pd.Series:
    """Take the component's growth anew, with this log level in place of its series' own."""
    level = log_level()
    levels = snapshot.levels[str(level.name)].copy()
    levels[np.isin(snapshot.periods, level.index.to_numpy("datetime64[M]"))] = (
        np.exp(level) if fitted.component.is_logged else level
    )
    edited = replace(snapshot, levels={**snapshot.levels, str(level.name): levels})
    growth = take_growth(
        fitted.component, edited, fitted.growth.periods[0].item(), fitted.growth.span
    )
    name = f"The growth of {level.name}"
    # Where spliced series do not overlap, growth has gaps that the level lacks.
    changes = pd.Series(growth.values, pd.DatetimeIndex(growth.periods), name=name)
    return filled(trimmed(changes).iloc[:: 3 if growth.quarterly else 1], None)


def _tested(transform: Transform, corrected: bool, make: Callable[[], pd.Series]) -> list[Row]:
    attempt, is_level = Attempts(), transform == "log_level"
    found: dict[str, Row | None] = {}
    if (series := attempt("input", make)) is not None:
        for name, test in _TESTS.items():
            found[name] = attempt(name, _unit_root, test, series, "ct" if is_level else "c")
        found["gph"] = attempt("gph", _memory, series, differences=int(is_level))
    return [
        *(_row(transform, corrected, name) | row for name, row in found.items() if row),
        *(_row(transform, corrected, *failure) for failure in attempt.failures.items()),
    ]


def _row(transform: Transform, corrected: bool, test: str, error: str | None = None) -> Row:
    return {"transform": transform, "corrected": corrected, "test": test, "error": error}


def _unit_root(test: Callable[..., UnitRootResult], series: pd.Series, trend: str) -> Row:
    result = test(series, trend=trend)
    return {
        "statistic": result.statistic,
        "p_value": result.p_value,
        "null_hypothesis": result.null,
        "stationary": result.rejects() == (result.null == UNIT_ROOT),
        "finding": result.finding(),
    }


def _memory(series: pd.Series, differences: int) -> Row:
    estimate = gph(series, differences=differences)
    distance = abs(estimate.d - differences) / estimate.standard_error
    return {
        "statistic": estimate.d,
        "p_value": 2 * NormalDist().cdf(-distance),
        "null_hypothesis": f"d = {differences}",
        "finding": " ".join([estimate.reading, *estimate.warnings]),
    }


def _verdict(
    tests: list[Row], level: pd.Series, search: OutlierSearch | None
) -> tuple[bool | None, str]:
    """Judge growth without its outliers: one wild last month can pass for a unit root."""
    votes = [
        row["stationary"]
        for row in tests
        if "stationary" in row and (row["transform"], row["corrected"]) == ("growth", bool(search))
    ]
    stationary = None if 2 * sum(votes) == len(votes) else 2 * sum(votes) > len(votes)
    looks = {True: "looks", False: "does not look", None: "may or may not be"}[stationary]
    sentences = [
        f"Growth {looks} stationary: {sum(votes)} of {len(votes)} tests find it so."
        if votes
        else "Growth could not be tested."
    ]
    sentences.append(count_outliers(search) if search else "The search for outliers failed.")
    if votes and len(gaps_of(level)):
        sentences.append(describe_filling(level, search))
    return stationary, " ".join(sentences)
