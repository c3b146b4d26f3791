"""Forecasts from a long-memory model that the user names."""

import math
from dataclasses import replace
from typing import Literal

import pandas as pd

from cliots_engine._timeline import bridged
from cliots_engine.arima.history import History
from cliots_engine.arima.model import constant_name
from cliots_engine.arima.projection import LongMemoryFit, Projection, arfima_method, project_fits
from cliots_engine.arima.results import estimate_table
from cliots_engine.errors import EngineError
from cliots_engine.longmemory import (
    GarmaResult,
    SemifarResult,
    fit_arfima,
    fit_garma,
    fit_semifar,
    gph,
)

_HIGHEST_RELIABLE_D = 0.75  # Of GPH.


def project_named(
    history: History, model: str, order: tuple[int, int] | None, factors: int, steps: int
) -> tuple[Projection, LongMemoryFit]:
    """Fit the model to the series with its gaps bridged, and forecast."""
    y = history.labelled(bridged(history.values)) / history.unit
    arma: tuple[int, int] | Literal["bic"] = "bic" if order is None else order
    fits: list[LongMemoryFit]
    if model == "arfima":
        fits = [fit_arfima(y, arma, arfima_method(history.values))]
    elif model == "semifar":
        fits = [fit_semifar(y, arma)]
    elif model == "garma":
        differences = int(gph(y).d > _HIGHEST_RELIABLE_D)
        orders = [(0, 0), (1, 0)] if order is None else [order]
        fits = [fit_garma(y, factors, terms, differences=differences) for terms in orders]
    else:
        raise EngineError(f"model is {model!r}. Give 'arfima', 'garma' or 'semifar'.")
    projection, fit = project_fits(fits, steps)
    return replace(projection, estimates=_estimates(fit)), fit


def _estimates(fit: LongMemoryFit) -> pd.DataFrame:
    others = {}
    if isinstance(fit, GarmaResult):
        others = {f"period{i}": period for i, period in enumerate(fit.periods, 1)}
    if isinstance(fit, SemifarResult):
        others["bandwidth"] = fit.bandwidth
    else:
        others[constant_name(fit.differences)] = fit.mean
    others["sigma"] = fit.sigma
    rows = {term: (value, error) for term, value, error in fit.parameters.itertuples()}
    return estimate_table(rows | {term: (value, math.nan) for term, value in others.items()})
