"""The sequential Dickey-Fuller strategy."""

from dataclasses import dataclass, replace

import pandas as pd

from cliots_engine._sample import SeriesLike
from cliots_engine.unitroot._checks import MINIMUM_LENGTH, checked_random, differenced
from cliots_engine.unitroot.conclusion import Step, StepLog, TrendModel, steps_table
from cliots_engine.unitroot.dickey_fuller import (
    SLOPE_LEVEL,
    adf,
    dickey_fuller_phi,
    trend_term_test,
)
from cliots_engine.unitroot.lag_choice import Lags
from cliots_engine.unitroot.result import UnitRootResult, checked_level
from cliots_engine.unitroot.seasonality import deseasonalised, period_of


@dataclass(frozen=True, repr=False)
class DickeyFullerStrategy:
    """The model at which the strategy stopped, and the tests on the way."""

    model: TrendModel
    steps: tuple[Step, ...]

    def __repr__(self) -> str:
        return steps_table(f"Dickey-Fuller strategy: {self.model}", self.steps)


def dickey_fuller_strategy(
    y: SeriesLike, period: int | None = None, lags: Lags = "aic", *, level: float = 0.05
) -> DickeyFullerStrategy:
    """Work down from the regression with a trend to the one with a constant.

    Model 3 (constant and trend): if tau rejects and the slope is significant at 1%, the trend is
    deterministic; if tau does not but Phi3 does, there is a unit root and perhaps a trend as well.
    Model 2 (constant): if tau rejects, the series is stationary; if not, it has a unit root, and
    Phi1 tells whether it drifts.

    After a unit root the differences go through the same steps, which finds a second one and
    settles whether the drift trends. Only they go on to model 1 (no constant): on the level, it
    would take any walk that heads towards zero for stationary.

    Any seasons are dealt with first, by Canova and Hansen's test on the differences.

    Args:
        y: The series. Missing values at its ends are dropped, and any other is an error.
        period: The values in a year: 1, 2, 4 or 12. By default it is read from the dates.
        lags: The number of lagged differences, or a rule, as in `adf`.
        level: The size of each test: 0.01, 0.05 or 0.1.

    References:
        Bensalma, A. (2022). Introduction aux tests de racine unitaire. HAL, hal-03655798.
    """
    log = StepLog(checked_level(level))
    sample = checked_random(y, "the Dickey-Fuller strategy", MINIMUM_LENGTH + 1)
    series, seasonality = deseasonalised(sample, period_of(sample, period), log, differences=1)
    model = _one_pass(series, 0, lags, log)
    if model.kind == "stochastic":
        growth = _one_pass(differenced(series, 1), 1, lags, log)
        if growth.kind == "stochastic":
            model = replace(growth, degree=2)
        elif growth.kind == "stationary":
            model = replace(model, trending_drift=False)
    return DickeyFullerStrategy(replace(model, seasonality=seasonality), tuple(log.steps))


def _one_pass(series: pd.Series, differences: int, lags: Lags, log: StepLog) -> TrendModel:
    def rejects(result: UnitRootResult, model: int, level: float | None = None) -> bool:
        named = replace(result, name=f"{result.name}, model {model}")
        return log.rejects(named, differences, level)

    tau = adf(series, "ct", lags)
    if rejects(tau, 3):
        if rejects(trend_term_test(series, "ct", tau.lags), 3, SLOPE_LEVEL):
            return TrendModel("deterministic", 1)
    elif rejects(dickey_fuller_phi(series, 3, tau.lags), 3):
        return TrendModel("stochastic", 1, drift=True, trending_drift=True)

    tau = adf(series, "c", lags)
    if rejects(tau, 2):
        return TrendModel("stationary", 0)
    if rejects(dickey_fuller_phi(series, 1, tau.lags), 2):
        return TrendModel("stochastic", 1, drift=True)
    if differences and rejects(adf(series, "n", lags), 1):
        return TrendModel("stationary", 0)
    return TrendModel("stochastic", 1)
