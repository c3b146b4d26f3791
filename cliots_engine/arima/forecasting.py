"""Forecasts from the diagnosed models and the Theta method, or from a given model."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from cliots_engine._arguments import between, whole_number
from cliots_engine._sample import SeriesLike, checked
from cliots_engine._timeline import bridged
from cliots_engine.arima import doubts, rivals
from cliots_engine.arima.combination import Member, averaged, with_theta
from cliots_engine.arima.held_out import score, split
from cliots_engine.arima.history import History, read_history
from cliots_engine.arima.model import Order
from cliots_engine.arima.projection import Projection, project_order
from cliots_engine.arima.results import Comparison, Forecast
from cliots_engine.arima.shocks import Calmed, calm, untouched
from cliots_engine.arima.theta import project_theta, shows_seasons
from cliots_engine.arima.trends import Trend
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.unitroot import StationarityAssessment, assess_stationarity
from cliots_engine.unitroot.canova_hansen import PERIODS
from cliots_engine.unitroot.seasonality import checked_period, without_seasonal_means

_MOST_STEPS = 600
_YEARS_TO_DIAGNOSE = 4  # Three to fit, once the last tenth is held out.
_FEWEST_TO_DIAGNOSE = 30
# Below this the tests have little power, and the held-out tenth is too short to choose a trend.
_FEWEST_TO_TRUST = 80


def forecast(
    y: SeriesLike,
    steps: int | None = None,
    level: float = 0.95,
    *,
    log: bool = False,
    period: int | None = None,
    combine: bool = True,
) -> Forecast:
    """Forecast `y` by the average of the Theta method and the models that its diagnosis suggests.

    Extreme outliers are set aside, and each strategy of `assess_stationarity` names a trend; GPH
    may add ARFIMA. A trend takes the first ARMA errors by BIC whose residuals pass. Rivals are
    fitted afresh without the last tenth of the series, and the lowest RMSE on that tenth wins.
    Theta has half the weight, and the winner shares the rest with the rivals that are not steep.
    Under 80 values, one unit root with a drift takes the rivals' place.

    With `combine=False` the winner forecasts alone (Boutahar and Royer-Carenzi, 4.1), and the
    diagnosis is followed from 30 values.

    `steps` defaults to 12 months, 8 quarters, 5 years or else 10 periods, from the last value.
    `period` (1, 2, 4 or 12) is read from the dates unless given. With `log` the model is that of
    the logarithm, and results are on the original scale. The likelihood skips a gap.
    """
    history = read_history(y, log=log)
    steps, level = _checked_request(history, steps, level)
    period, notes = _season(history, period)
    history.require_every_season(period)
    calmed, assessment = _diagnosed(history, period)
    trends: list[rivals.Rival]
    if assessment and (history.count >= _FEWEST_TO_TRUST or not combine):
        suggested = rivals.suggested(history, assessment, calmed, period)
        trends, comparison = rivals.ranked(history, suggested, period)
        notes += doubts.about_rivals(trends[0], len(suggested) > 1 and comparison is None)
    else:
        seasons = period if shows_seasons(calmed.filled, period) else 1
        trends, comparison = [Trend.drifting(seasons)], None
        notes.append(
            f"{history.count} values are too few to choose a trend by, so the ARIMA model has one "
            "unit root and a drift."
        )
    chosen = rivals.project(calmed, trends[0], steps)
    members = [Member(chosen.chosen.model, 1.0, chosen)]
    if combine:
        others = [rivals.project(calmed, trend, steps) for trend in trends[1:]]
        theta = project_theta(calmed.filled, period, steps, in_logs=log)
        members = with_theta([chosen, *others], calmed.restore(theta))
    diagnosis = assessment.verdict if assessment else None
    return _result(history, calmed, chosen, members, level, diagnosis, comparison, notes)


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
    members = [Member(projection.chosen.model, 1.0, projection)]
    return _result(history, untouched(history.values), projection, members, level)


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
    """Return the period, or 1 and the reason if its seasons cannot be used."""
    year, labels = history.line.periods_per_year, history.series.index
    if given is None and year is None and labels.dtype.kind not in "iuf":
        return 1, [
            "Any seasons were ignored: the labels are not monthly, quarterly or half-yearly dates."
        ]
    period = (year or 1) if given is None else checked_period(given)
    enough = len(history.values) >= _YEARS_TO_DIAGNOSE * period
    if period == 1 or (
        period in PERIODS and (enough or shows_seasons(bridged(history.values), period))
    ):
        return period, []
    return 1, [
        f"Any seasons were ignored: they need {_YEARS_TO_DIAGNOSE} years of monthly, quarterly or "
        "half-yearly values, or 2 if they are strong."
    ]


def _diagnosed(history: History, period: int) -> tuple[Calmed, StationarityAssessment | None]:
    """Set aside the extreme outliers and assess the trend, if the series is long enough."""
    if history.count < _FEWEST_TO_DIAGNOSE or len(history.values) < _YEARS_TO_DIAGNOSE * period:
        if period > 1:  # Refuses a pattern that repeats exactly, as the assessment would.
            without_seasonal_means(
                replace(history.line.sample, values=bridged(history.values)), period
            )
        return untouched(history.values), None
    calmed = calm(history, history.values, period)
    return calmed, assess_stationarity(history.labelled(calmed.filled), period, breaks=False)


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
    members: list[Member],
    level: float,
    diagnosis: str | None = None,
    comparison: Comparison | None = None,
    notes: Iterable[str] = (),
) -> Forecast:
    path, future = averaged(members), history.future(len(projection.mean))
    margin = -ndtri((1 - level) / 2) * path.standard_error
    ahead = {
        "value": history.in_units(path.mean),
        "lower": history.in_units(path.mean - margin),
        "upper": history.in_units(path.mean + margin),
        "standard_error": history.unit * path.standard_error,
    }
    outliers = {
        "period": history.series.index[[outlier.position for outlier in calmed.outliers]],
        "type": pd.Series([outlier.type for outlier in calmed.outliers], dtype=str),
        "effect": history.unit * np.array(calmed.effects),
    }
    warnings = (
        *doubts.about_fit(history, projection),
        *doubts.about_members(members),
        *doubts.about_reach(history, path),
        *doubts.about_outliers(history, calmed),
    )
    return Forecast(
        history=history.series,
        forecast=pd.DataFrame(ahead, index=future),
        level=level,
        log=history.log,
        chosen=projection.chosen,
        candidates=projection.candidates,
        diagnosis=diagnosis,
        comparison=comparison,
        outliers=pd.DataFrame(outliers),
        warnings=(*notes, *warnings),
        members=pd.DataFrame({m.model: history.in_units(m.path.mean) for m in members}, future),
        weights={member.model: member.weight for member in members},
    )
