"""How the tests and strategies are weighed against each other, and put into words."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from cliots_engine.unitroot.conclusion import Seasonality, TrendModel
from cliots_engine.unitroot.correlogram import Correlogram
from cliots_engine.unitroot.result import UNIT_ROOT, UnitRootResult
from cliots_engine.unitroot.sequential import DickeyFullerStrategy
from cliots_engine.unitroot.trend_diagnosis import TrendDiagnosis

# One vote for each kind of test. OPP has none: it is too easily misled.
_VOTERS = ("adf", "dfgls", "pp_tau", "breitung", "kpss")
_VOTES_AGAINST_A_ROOT = 4
_BOTH = "Dickey-Fuller and the trend diagnosis"


@dataclass(frozen=True)
class Evidence:
    """What ran on one series. `seasonality` is what was removed before the tests."""

    tests: dict[str, UnitRootResult]
    dickey_fuller: DickeyFullerStrategy | None
    trend_diagnosis: TrendDiagnosis | None
    correlogram: Correlogram
    seasonality: Seasonality
    level: float

    @property
    def conclusions(self) -> dict[str, TrendModel]:
        strategies = {"dickey_fuller": self.dickey_fuller, "trend_diagnosis": self.trend_diagnosis}
        models = {name: strategy.model for name, strategy in strategies.items() if strategy}
        if self.correlogram.finding != "trend":
            models["correlogram"] = TrendModel("stationary", 0, seasonality=self.seasonality)
        return models

    @property
    def models(self) -> tuple[TrendModel, ...]:
        runner_up = self.trend_diagnosis.runner_up if self.trend_diagnosis else None
        return tuple(dict.fromkeys([*self.conclusions.values(), *filter(None, [runner_up])]))

    @property
    def model(self) -> TrendModel | None:
        agreed = self._agreed
        return None if agreed is None or self._outvoted(agreed) else agreed

    @property
    def strategies_disagree(self) -> bool:
        models = self.conclusions.values()
        missed_trend = self.correlogram.finding == "trend" and any(
            m.kind == "stationary" and m.seasonality != "stochastic" for m in models
        )
        return missed_trend or len(set(map(_outline, models))) > 1

    @property
    def looks_stationary(self) -> bool | None:
        stationary, voters = self._votes("c")
        return None if 2 * stationary == voters else 2 * stationary > voters

    def sentences(self) -> Iterator[str]:
        """Say what the strategies found, then what the single tests add."""
        yield from self._strategies()
        (level, of_level), (trend, of_trend) = self._votes("c"), self._votes("ct")
        yield (
            f"Leaving OPP aside, {level} of {of_level} tests find the series stationary around a "
            f"constant, and {trend} of {of_trend} around a linear trend."
        )
        broken = self.tests.get("zivot_andrews")
        has_root = any(model.kind == "stochastic" for model in self.conclusions.values())
        if broken and has_root and broken.rejects(self.level):
            when = broken.break_period
            when = when.date() if isinstance(when, pd.Timestamp) else when
            yield f"Zivot-Andrews finds that a break at {when} could account for the unit root."

    def _strategies(self) -> Iterator[str]:
        first, second, agreed = self.dickey_fuller, self.trend_diagnosis, self._agreed
        if first and second and agreed is None:
            yield (
                f"The strategies disagree. Dickey-Fuller finds the series {_described(first.model)}"
                f", and the trend diagnosis finds it {_described(second.model)}."
            )
            if first.model.kind == "stochastic" and second.kind != "stochastic":
                yield (
                    "OPP often rejects a true unit root, and Dickey-Fuller takes a curved trend "
                    "for one."
                )
            yield "Fit both models and compare their forecasts."
        elif agreed and self._outvoted(agreed):
            finders = f"{_BOTH} find" if second else "Dickey-Fuller finds"
            yield (
                f"No verdict: {finders} the series {_described(agreed)}, but most of the single "
                "tests do not."
            )
        elif first and second and agreed:
            yield f"{_BOTH} both find the series {_described(agreed)}."
            if first.model != agreed:
                yield f"They differ on the drift: Dickey-Fuller finds {first.model}."
            elif second.model != agreed:
                yield f"They differ on the drift: the trend diagnosis finds {second.model}."
        elif first:
            yield f"Only Dickey-Fuller could run; it finds the series {_described(first.model)}."
        elif second:
            yield (
                f"No verdict: the trend diagnosis finds the series {_described(second.model)}, "
                "but that rests on OPP, and Dickey-Fuller could not run to confirm it."
            )
        else:
            yield "No verdict: neither Dickey-Fuller nor the trend diagnosis could run."
        if second and second.runner_up:
            yield "The trend diagnosis cannot rule out a second unit root."
        if self.model and self.strategies_disagree:
            seen = "a trend" if self.correlogram.finding == "trend" else "no trend"
            yield f"The correlogram disagrees: it shows {seen}."

    @property
    def _agreed(self) -> TrendModel | None:
        """Dickey-Fuller's model, unless the trend diagnosis finds another kind or degree."""
        if self.dickey_fuller is None:
            return None
        first = self.dickey_fuller.model
        second = self.trend_diagnosis.model if self.trend_diagnosis else first
        if _outline(first) != _outline(second):
            return None
        # The trend diagnosis tests the mean change, which finds a drift far more often than Phi1.
        return first if first.trending_drift else second

    def _outvoted(self, model: TrendModel) -> bool:
        """Say whether enough of the single tests contradict a model."""
        if model.seasonality == "stochastic":  # They did not see the seasonal difference.
            return False
        (level, of_level), (trend, of_trend) = self._votes("c"), self._votes("ct")
        if model.kind == "stochastic":
            # A needless difference costs less than a missed one, so a bare majority is not enough.
            return max(level, trend) >= _VOTES_AGAINST_A_ROOT
        return 2 * level < of_level if model.kind == "stationary" else 2 * trend < of_trend

    def _votes(self, trend: str) -> tuple[int, int]:
        """Count the tests that find stationarity, and those that ran."""
        results = [self.tests[key] for name in _VOTERS if (key := f"{name}_{trend}") in self.tests]
        return sum(r.rejects(self.level) == (r.null == UNIT_ROOT) for r in results), len(results)


def _outline(model: TrendModel) -> tuple[str, int, str]:
    return model.kind, model.degree, model.seasonality


def _described(model: TrendModel) -> str:
    return f"to have {model}" if model.kind == "stochastic" else f"to be {model}"
