"""Forecasts from the diagnosed model, or from a given one."""

from collections.abc import Iterable, Sequence
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd
from scipy.special import ndtri

from cliots_engine._arguments import between, whole_number
from cliots_engine._sample import SeriesLike, checked
from cliots_engine.arima import doubts
from cliots_engine.arima.held_out import score, split
from cliots_engine.arima.history import History, read_history
from cliots_engine.arima.model import Order
from cliots_engine.arima.projection import (
    Projection,
    project_long_memory,
    project_order,
    project_trend,
)
from cliots_engine.arima.results import Comparison, Forecast
from cliots_engine.arima.shocks import Calmed, calm
from cliots_engine.arima.trends import Trend
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.longmemory import gph
from cliots_engine.unitroot import StationarityAssessment, assess_stationarity
from cliots_engine.unitroot.canova_hansen import PERIODS
from cliots_engine.unitroot.seasonality import checked_period

_MOST_STEPS = 600
_FEWEST_SEASONS = 4  # Three to fit, once the last tenth is held out.
_SHORTEST_LONG_MEMORY = 100

_Rival: TypeAlias = Trend | Literal["long memory"]


def forecast(
    y: SeriesLike,
    steps: int | None = None,
    level: float = 0.95,
    *,
    log: bool = False,
    period: int | None = None,
) -> Forecast:
    """Forecast `y` from the model that its diagnosis suggests (Boutahar and Royer-Carenzi, 4.1).

    Extreme outliers are set aside, and each strategy of `assess_stationarity` names a trend; GPH
    may add ARFIMA. A trend takes the first ARMA errors by BIC whose residuals pass. Rivals are
    fitted afresh without the last tenth of the series, and the lowest RMSE on that tenth wins.

    `steps` defaults to 12 months, 8 quarters, 5 years or else 10 periods, from the last value.
    `period` (1, 2, 4 or 12) is read from the dates unless given. With `log` the model is that of
    the logarithm, and results are on the original scale. The likelihood skips a gap.
    """
    history = read_history(y, log=log)
    steps, level = _checked_request(history, steps, level)
    period, notes = _season(history, period)
    history.require_every_season(period)
    calmed = calm(history, history.values, period)
    assessment = assess_stationarity(history.labelled(calmed.filled), period, breaks=False)
    rivals = _rivals(history, assessment, calmed, period)
    comparison, best = None, 0
    if len(rivals) > 1:
        try:
            comparison, best = _compare(history, rivals, period)
        except EngineError:  # As when the series varies only in the part that is held out.
            notes.append("The rival trends could not be compared, so the first one is used.")
    winner = rivals[best]
    if isinstance(winner, Trend):
        notes += doubts.about_trend(winner)
    projection = _project(calmed, winner, steps)
    return _result(history, calmed, projection, level, assessment.verdict, comparison, notes)


def forecast_arima(
    y: SeriesLike, order: Order, steps: int | None = None, level: float = 0.95, *, log: bool = False
) -> Forecast:
    """Forecast `y` from a given order, fitted by exact maximum likelihood (Box and Jenkins).

    As in R's `predict.Arima`, the estimates are taken as known and no outlier is set aside. The
    likelihood skips a gap. The other arguments are those of `forecast`.
    """
    history = read_history(y, log=log)
    steps, level = _checked_request(history, steps, level)
    projection = _project_order(history, history.values, order, steps)
    return _result(history, Calmed(history.values, history.values), projection, level)


def compare_forecasts(
    y: SeriesLike, orders: Sequence[Order], held_out: int | None = None, *, log: bool = False
) -> Comparison:
    """Fit each order without the last `held_out` periods, and score its forecasts of them.

    With e the errors, RMSE = sqrt(mean e^2) and MAPE = 100 mean |e / y|, on the scale of `y`; a gap
    is not scored. The default is a tenth of the series (Boutahar and Royer-Carenzi, Table 6).
    """
    history = read_history(y, log=log)
    if held_out is not None:
        whole_number("held_out", held_out, 1, min(len(history.values) // 2, _MOST_STEPS))
    if not isinstance(orders, Sequence) or not orders:
        raise EngineError(f"orders is {orders!r}. Give a list of one Order or more.")
    early, steps = split(history, held_out)
    return score(history, [_project_order(history, early, order, steps) for order in orders])[0]


def _checked_request(history: History, steps: int | None, level: float) -> tuple[int, float]:
    if steps is None:
        steps = {12: 12, 4: 8, 1: 5}.get(history.line.periods_per_year or 0, 10)
    return whole_number("steps", steps, 1, _MOST_STEPS), between("level", level, 0, 1)


def _season(history: History, given: int | None) -> tuple[int, list[str]]:
    period = (history.line.periods_per_year or 1) if given is None else checked_period(given)
    if period == 1 or (period in PERIODS and len(history.values) >= _FEWEST_SEASONS * period):
        return period, []
    return 1, [
        f"Any seasons were ignored: they need {_FEWEST_SEASONS} years of monthly, quarterly or "
        "half-yearly values."
    ]


def _rivals(
    history: History, assessment: StationarityAssessment, calmed: Calmed, period: int
) -> list[_Rival]:
    models = assessment.models
    if not models:
        raise EngineError(
            f"{history.name} has no diagnosis to forecast from. "
            f"{assessment.skipped['dickey_fuller']}"
        )
    rivals: list[_Rival] = [*dict.fromkeys(Trend.diagnosed(model, period) for model in models)]
    seasonal = any(model.seasonality != "none" for model in models)
    if not seasonal and _has_long_memory(calmed.filled):
        rivals.append("long memory")
    return rivals


def _has_long_memory(values: Floats) -> bool:
    """Whether GPH rules out both short memory and a unit root."""
    try:
        low, high = gph(values).interval
    except EngineError:  # A pattern that repeats exactly.
        return False
    return len(values) >= _SHORTEST_LONG_MEMORY and low > 0 and high < 1


def _compare(history: History, rivals: list[_Rival], period: int) -> tuple[Comparison, int]:
    """Find each rival's outliers, order and estimates afresh, without the held-out values."""
    early, steps = split(history)
    known = calm(history, early, period)
    return score(history, [_project(known, rival, steps) for rival in rivals])


def _project(calmed: Calmed, rival: _Rival, steps: int) -> Projection:
    if isinstance(rival, Trend):
        return calmed.restore(project_trend(calmed.values, rival, steps))
    return calmed.restore(project_long_memory(calmed.filled, steps))


def _project_order(history: History, values: Floats, order: Order, steps: int) -> Projection:
    if not isinstance(order, Order):
        raise EngineError(f"order is {order!r}; give a cliots_engine.arima.Order(p, d, q).")
    checked(history.labelled(values), method=str(order), minimum=order.fewest_values, gaps=True)
    history.require_every_season(order.seasonal_period)
    return project_order(values, order, steps)


def _result(
    history: History,
    calmed: Calmed,
    projection: Projection,
    level: float,
    diagnosis: str | None = None,
    comparison: Comparison | None = None,
    notes: Iterable[str] = (),
) -> Forecast:
    margin = -ndtri((1 - level) / 2) * projection.standard_error
    ahead = {
        "value": history.in_units(projection.mean),
        "lower": history.in_units(projection.mean - margin),
        "upper": history.in_units(projection.mean + margin),
        "standard_error": history.unit * projection.standard_error,
    }
    outliers = {
        "period": history.series.index[[outlier.position for outlier in calmed.outliers]],
        "type": pd.Series([outlier.type for outlier in calmed.outliers], dtype=str),
        "effect": history.unit * np.array(calmed.effects),
    }
    warnings = (*doubts.about_fit(history, projection), *doubts.about_outliers(history, calmed))
    return Forecast(
        history=history.series,
        forecast=pd.DataFrame(ahead, index=history.future(len(margin))),
        level=level,
        log=history.log,
        chosen=projection.chosen,
        candidates=projection.candidates,
        diagnosis=diagnosis,
        comparison=comparison,
        outliers=pd.DataFrame(outliers),
        warnings=(*notes, *warnings),
    )
