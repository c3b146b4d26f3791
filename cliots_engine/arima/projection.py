"""From a trend to forecasts: the search for its ARMA terms, and the final fit."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import product
from typing import Literal, TypeAlias, TypeVar

import numpy as np
import pandas as pd
from statsmodels.tsa.statespace.sarimax import SARIMAX, SARIMAXResults

from cliots_engine.arima.estimation import estimate
from cliots_engine.arima.model import Arima, Order, constant_name
from cliots_engine.arima.residuals import check_residuals
from cliots_engine.arima.results import Candidate, estimate_table
from cliots_engine.arima.selection import nested_fits, rough_fit
from cliots_engine.arima.trends import Trend, TrendFit, fit_trend
from cliots_engine.arrays import Floats
from cliots_engine.longmemory import ArfimaResult, GarmaResult, SemifarResult, fit_arfima

_VALUES_A_TERM = 10
_LONGEST_EXACT_ARFIMA = 1500  # Its time grows with the square of the length.
IN_UNITS = ("mean", "drift", "constant", "sigma")

LongMemoryFit: TypeAlias = ArfimaResult | GarmaResult | SemifarResult
_Model = TypeVar("_Model")


@dataclass(frozen=True)
class Path:
    """Forecasts and their standard errors."""

    mean: Floats
    standard_error: Floats


@dataclass(frozen=True)
class Projection(Path):
    """The forecasts of the `chosen` model, and its one-step errors in the past.

    Only a stated model has `estimates`. Those named in `IN_UNITS` scale with the series.
    """

    errors: Floats
    chosen: Candidate
    candidates: tuple[Candidate, ...]
    estimates: pd.DataFrame = field(default_factory=estimate_table)


def project_trend(values: Floats, trend: Trend, steps: int) -> Projection:
    """Forecast with the first ARMA errors by BIC that pass, among p, q <= 2 and P, Q <= 1."""
    base = trend.order
    seasonal = range(2 if base.seasonal_period > 1 else 1)
    most = np.count_nonzero(~np.isnan(values[base.lost_periods :])) // _VALUES_A_TERM
    orders = [
        replace(base, p=p, q=q, seasonal_p=seasonal_p, seasonal_q=seasonal_q)
        for p, q, seasonal_p, seasonal_q in product(range(3), range(3), seasonal, seasonal)
        if p + q + seasonal_p + seasonal_q <= most
    ]
    # All orders share the trend of ordinary least squares, so that each costs few regressors.
    noise = values - fit_trend(values, trend, Arima(base)).path
    fits = nested_fits(orders, partial(rough_fit, noise))
    tried = [(_candidate(noise, trend, fit.model, fit.bic), fit.model) for fit in fits]
    chosen, model, candidates = _first_that_passes(tried)
    return _refitted(values, trend, model, steps, chosen, candidates)


def project_order(values: Floats, order: Order, steps: int) -> Projection:
    """Forecast with a given order, taking its estimates as known."""
    trend, fit = (
        Trend(replace(order, p=0, q=0, seasonal_p=0, seasonal_q=0)),
        estimate(values, order),
    )
    chosen = _candidate(values, trend, fit.model, fit.bic)
    return _refitted(values, trend, fit.model, steps, chosen, (chosen,), stated=True)


def project_long_memory(values: Floats, steps: int) -> Projection:
    """Forecast a series with no gap by the first ARFIMA by BIC that passes, among p, q <= 1."""
    fit = partial(fit_arfima, values, method=arfima_method(values))
    # BIC compares only at equal differences.
    plain = fit((0, 0))
    others = [fit(order, differences=plain.differences) for order in ((0, 1), (1, 0), (1, 1))]
    return project_fits([plain, *others], steps)[0]


def arfima_method(values: Floats) -> Literal["exact", "whittle"]:
    """Choose the exact likelihood unless it would be slow."""
    return "exact" if len(values) <= _LONGEST_EXACT_ARFIMA else "whittle"


def project_fits(fits: Sequence[LongMemoryFit], steps: int) -> tuple[Projection, LongMemoryFit]:
    """Forecast by the first of these fits by BIC that passes, and also return that fit."""
    tried = []
    for fit in fits:
        p, q = fit.order
        arma = Arima(Order(p, 0, q), tuple(fit.process.ar), tuple(fit.process.ma))
        tried.append((Candidate(_name(fit), fit.bic, check_residuals(fit.residuals, arma)), fit))
    chosen, fit, candidates = _first_that_passes(tried)
    mean, error = fit.forecast(steps)[["value", "standard_error"]].to_numpy().T
    return Projection(mean, error, fit.residuals.to_numpy(), chosen, candidates), fit


def _name(fit: LongMemoryFit) -> str:
    p, q = fit.order
    if isinstance(fit, GarmaResult):
        return f"{len(fit.cycles)}-factor GARMA({p},{q}){' of the changes' * fit.differences}"
    if isinstance(fit, SemifarResult):
        noun = "drift" if fit.differences else "trend"
        return f"SEMIFAR({p},{fit.d:.2f},{q}) with a smooth {noun}"
    return f"ARFIMA({p},{fit.d:.2f},{q}) with {'drift' if fit.differences else 'mean'}"


def _candidate(noise: Floats, trend: Trend, model: Arima, bic: float) -> Candidate:
    errors = fit_trend(noise, Trend(trend.order), model).errors
    return Candidate(trend.describe(model.order), bic, check_residuals(errors, model))


def _first_that_passes(
    tried: list[tuple[Candidate, _Model]],
) -> tuple[Candidate, _Model, tuple[Candidate, ...]]:
    """Return the choice (the first by BIC if none passes), its model, and all in order of BIC."""
    ranked = sorted(tried, key=lambda pair: pair[0].bic)
    chosen, model = next((pair for pair in ranked if pair[0].passes), ranked[0])
    return chosen, model, tuple(candidate for candidate, _ in ranked)


def _refitted(
    values: Floats,
    trend: Trend,
    start: Arima,
    steps: int,
    chosen: Candidate,
    candidates: tuple[Candidate, ...],
    *,
    stated: bool = False,
) -> Projection:
    """Fit the noise around the trend with statsmodels, and forecast.

    A `stated` model reports its estimates and takes them as known. Any other allows for the error
    in the trend and for the degrees of freedom spent.
    """
    order, n = start.order, len(values)
    fitted = fit_trend(values, trend, start, steps)
    noise = values - fitted.path[:n]
    # statsmodels starts the differences from a wide prior around zero.
    origin = noise[0] if order.lost_periods else 0.0
    season = (order.seasonal_p, order.seasonal_d, order.seasonal_q, order.seasonal_period)
    model = SARIMAX(
        noise - origin,
        order=(order.p, order.d, order.q),
        seasonal_order=season if order.is_seasonal else (0, 0, 0, 0),
        concentrate_scale=True,
    )
    terms = np.array([*start.ar, *start.ma, *start.seasonal_ar, *start.seasonal_ma])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The start is near the optimum: a few steps only polish.
        if order.arma_terms:
            terms = model.fit(terms, maxiter=5, pgtol=1e-3, disp=False, return_params=True)
        result = model.filter(terms, cov_type="approx" if stated and len(terms) else "none")
        ahead = result.get_forecast(steps)
        estimates = _estimates(order, result, fitted) if stated else estimate_table()
    variance = ahead.var_pred_mean
    if not stated:
        used = np.count_nonzero(~np.isnan(values)) - order.lost_periods
        freedom = used - order.arma_terms - trend.regressors(n).shape[1]
        variance = (variance + result.scale * fitted.variance) * used / freedom
    mean = origin + fitted.path[n:] + ahead.predicted_mean
    return Projection(mean, np.sqrt(variance), fitted.errors, chosen, candidates, estimates)


def _estimates(order: Order, result: SARIMAXResults, trend: TrendFit) -> pd.DataFrame:
    """Tabulate the coefficients under R's names, with errors from the observed information."""
    sizes = {"ar": order.p, "ma": order.q, "sar": order.seasonal_p, "sma": order.seasonal_q}
    names = [f"{part}{lag + 1}" for part, size in sizes.items() for lag in range(size)]
    rows = {name: (result.params[at], result.bse[at]) for at, name in enumerate(names)}
    if order.constant:
        error = np.sqrt(result.scale * trend.constant_variance)
        rows[constant_name(order.d + order.seasonal_d)] = (trend.constant, error)
    return estimate_table(rows | {"sigma": (np.sqrt(result.scale), np.nan)})
