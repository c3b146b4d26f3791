"""What every strategy returns: a model of the trend, and the steps that led to it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from cliots_engine._display import text_table
from cliots_engine.unitroot.result import UnitRootResult, p_value_text, stationary_around

Kind: TypeAlias = Literal["stationary", "deterministic", "stochastic"]
Seasonality: TypeAlias = Literal["none", "deterministic", "stochastic"]


@dataclass(frozen=True)
class TrendModel:
    """What must be done to a series to leave stationary noise.

    First the seasons: nothing, remove seasonal means ("deterministic"), or take one seasonal
    difference ("stochastic"). The other fields describe what is left after that step.

    `degree` is 0 for a stationary series, the polynomial's degree for a deterministic trend and
    the number of differences for a stochastic one. Stationary and deterministic models always
    have a constant. Differences have one if `drift`, and also a slope if `trending_drift`.
    """

    kind: Kind
    degree: int
    drift: bool = False
    trending_drift: bool = False
    seasonality: Seasonality = "none"

    def __str__(self) -> str:
        trend = stationary_around(self.degree)
        if self.kind == "stochastic":
            roots = "one unit root" if self.degree == 1 else f"{self.degree} unit roots"
            drift = "a trending drift" if self.trending_drift else "drift"
            trend = f"a stochastic trend ({roots}, {f'with {drift}' if self.drift else 'no drift'})"
        seasons = {
            "none": "",
            "deterministic": ", with a fixed seasonal pattern",
            "stochastic": " after a seasonal difference",
        }
        return trend + seasons[self.seasonality]


@dataclass(frozen=True)
class Step:
    """One test that a strategy ran, the series that it ran on, and the hypothesis that stood."""

    series: str
    result: UnitRootResult
    rejected: bool
    finding: str


class StepLog:
    """Decides each test of a strategy at one level, and remembers it."""

    def __init__(self, level: float) -> None:
        self.level = level
        self.steps: list[Step] = []

    def rejects(
        self, result: UnitRootResult, differences: int = 0, level: float | None = None
    ) -> bool:
        series = {0: "level", 1: "differences"}.get(differences, f"differences x{differences}")
        level = level or self.level
        self.steps.append(Step(series, result, result.rejects(level), result.finding(level)))
        return self.steps[-1].rejected


def steps_table(title: str, steps: Iterable[Step]) -> str:
    """Lay out a strategy's steps."""
    rows = [
        (s.result.name, s.series, s.result.statistic, p_value_text(s.result.p_value), s.finding)
        for s in steps
    ]
    return text_table(title, [("test", "on", "statistic", "p-value", "finding"), *rows])
