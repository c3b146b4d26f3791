"""Forecasts from the diagnosed models and the Theta method, or from a given model."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from cliots_engine._arguments import between, whole_number
from cliots_engine._labels import continued
from cliots_engine._sample import SeriesLike, checked
from cliots_engine._timeline import bridged
from cliots_engine.arima import doubts, rivals
from cliots_engine.arima.combination import Member, averaged, with_theta, with_uncertain_drift
from cliots_engine.arima.held_out import score, split
from cliots_engine.arima.history import History, read_history
from cliots_engine.arima.long_memory import project_named
from cliots_engine.arima.model import Order
from cliots_engine.arima.projection import IN_UNITS, Path, Projection, project_order
from cliots_engine.arima.results import Comparison, Forecast, margin_factor
from cliots_engine.arima.selection import has_season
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

    Under 80 values, one unit root with a drift takes the rivals' place. Under 30, the intervals
    also follow Student's t and allow for a change in the drift.

    Args:
        y: The series, of 12 values or more. The likelihood skips a gap.
        steps: Periods ahead of the last value, up to 600. By default 12 months, 8 quarters, 5 years
            or else 10 periods.
        level: The coverage of the intervals, between 0 and 1.
        log: Model the logarithm. The results are on the original scale.
        period: The periods in a year: 1, 2, 4 or 12. By default it is read from the dates.
        combine: If False, the winner forecasts alone, and the diagnosis is followed from 30 values.

    References:
        Assimakopoulos, V. and Nikolopoulos, K. (2000). The theta model: a decomposition approach to
        forecasting. International Journal of Forecasting 16(4), 521-530.

        Boutahar, M. and Royer-Carenzi, M. Identifying trend nature in time series using
        autocorrelation functions and stationarity tests. International Journal of Computational
        Economics and Econometrics. Section 4.1.
    """
    history = read_history(y, log=log)
    steps, level = _checked_request(history, steps, level)
    period, notes = _season(history, period)
    history.require_every_season(period)
    calmed, assessment = _diagnosed(history, period)
    trends: list[rivals.Rival]
    seasons = period if shows_seasons(calmed.filled, period) else 1
    if assessment and (history.count >= _FEWEST_TO_TRUST or not combine):
        suggested = rivals.suggested(history, assessment, calmed, period)
        trends, comparison = rivals.ranked(history, suggested, period)
        notes += doubts.about_rivals(trends[0], len(suggested) > 1 and comparison is None)
    else:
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
    path, freedom = averaged(members), math.inf
    if combine and history.count < _FEWEST_TO_DIAGNOSE:
        path = with_uncertain_drift(path, calmed.filled, seasons)
        freedom = history.count - 1 - seasons
    result = _result(history, calmed, chosen, members, path, level, notes, freedom)
    return replace(result, diagnosis=diagnosis, comparison=comparison)


def forecast_arima(
    y: SeriesLike, order: Order, steps: int | None = None, level: float = 0.95, *, log: bool = False
) -> Forecast:
    """Forecast `y` from a given order, fitted by exact maximum likelihood.

    As in R's `predict.Arima`, the estimates are taken as known and no outlier is set aside.

    Args:
        y: The series. The likelihood skips a gap.
        order: The model, such as `Order(1, 1, 0, constant=True)`.
        steps: Periods ahead, as in `forecast`.
        level: The coverage of the intervals, between 0 and 1.
        log: Model the logarithm. The forecasts are on the original scale.

    References:
        Box, G. E. P. and Jenkins, G. M. (1970). Time Series Analysis: Forecasting and Control.
        Holden-Day.
    """
    history = read_history(y, log=log)
    steps, level = _checked_request(history, steps, level)
    projection = _project_order(history, history.values, order, steps)
    return _stated_result(history, projection, level)


def forecast_long_memory(
    y: SeriesLike,
    model: Literal["arfima", "garma", "semifar"],
    steps: int | None = None,
    level: float = 0.95,
    *,
    log: bool = False,
    order: tuple[int, int] | None = None,
    factors: int = 1,
) -> Forecast:
    """Forecast `y` from a model of `cliots_engine.longmemory`, and report its estimates.

    The differences are chosen as each model's own function does. GARMA takes one if GPH puts d
    above 0.75. The estimates are taken as known, and no outlier is set aside.

    Args:
        y: The series. A gap is bridged by a straight line.
        model: The kind of model: see `fit_arfima`, `fit_garma` and `fit_semifar`, and their
            references.
        steps: Periods ahead, as in `forecast`.
        level: The coverage of the intervals, between 0 and 1.
        log: Model the logarithm. The forecasts are on the original scale.
        order: The AR and MA orders (p, q). By default BIC chooses, for GARMA between no term and
            one AR term.
        factors: The number of GARMA's cycles.
    """
    history = read_history(y, log=log)
    steps, level = _checked_request(history, steps, level)
    projection, fit = project_named(history, model, order, factors, steps)
    notes = list(fit.warnings)
    if has_season(bridged(history.values), history.line.periods_per_year or 1):
        notes.append("The series has seasons, which this model leaves out. Adjust it first.")
    result = _stated_result(history, projection, level, notes)
    return replace(result, diagnosis=fit.reading)


def compare_forecasts(
    y: SeriesLike, orders: Sequence[Order], held_out: int | None = None, *, log: bool = False
) -> Comparison:
    """Fit each order without the last periods, and score its forecasts of them.

    With e the errors, RMSE = sqrt(mean e^2) and MAPE = 100 mean |e / y|, on the scale of `y`.

    Args:
        y: The series. A gap is not scored.
        orders: The models to compare.
        held_out: How many periods to score, up to half the series. By default a tenth, or 120 if
            that is fewer.
        log: Model the logarithm.

    References:
        Boutahar, M. and Royer-Carenzi, M. Identifying trend nature in time series using
        autocorrelation functions and stationarity tests. International Journal of Computational
        Economics and Econometrics. Table 6.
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


def _stated_result(
    history: History, projection: Projection, level: float, notes: Iterable[str] = ()
) -> Forecast:
    members = [Member(projection.chosen.model, 1.0, projection)]
    calmed, estimates = untouched(history.values), projection.estimates.copy()
    estimates.loc[estimates.index.isin(IN_UNITS)] *= history.unit
    result = _result(history, calmed, projection, members, averaged(members), level, notes)
    return replace(result, estimates=estimates)


def _result(
    history: History,
    calmed: Calmed,
    projection: Projection,
    members: list[Member],
    path: Path,
    level: float,
    notes: Iterable[str],
    freedom: float = math.inf,
) -> Forecast:
    future = continued(history.series.index, len(path.mean))
    margin = margin_factor(level, freedom) * path.standard_error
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
        diagnosis=None,
        comparison=None,
        outliers=pd.DataFrame(outliers),
        warnings=(*notes, *warnings),
        members=pd.DataFrame({m.model: history.in_units(m.path.mean) for m in members}, future),
        weights={member.model: member.weight for member in members},
        degrees_of_freedom=freedom,
    )
