"""The forecast from a model that the user states, as in `cliots forecast --model`."""

import re
from typing import Any

import pandas as pd

from cliots_engine import arima
from tasks.diagnostics.periods import periods_per_year
from tasks.errors import TaskError

# Both are matched in lower case and without spaces. An ARIMA model may be written as it is printed.
_LONG_MEMORY = re.compile(r"(?P<name>arfima|garma|semifar)(\((?P<p>\d+),(d,)?(?P<q>\d+)\))?")
_ARIMA = re.compile(
    r"(s?arima)?\(?(?P<order>\d+,\d+,\d+)\)?"
    r"(x?\((?P<seasonal>\d+,\d+,\d+)\)(\[(?P<period>\d+)\])?)?"
    r"((with|\+)(?P<constant>drift|mean|constant))?"
)
_MOST_TERMS, _MOST_SEASONAL_TERMS, _MOST_DIFFERENCES = 12, 3, 2


def forecast_stated(
    series: pd.Series, model: str, steps: int | None, level: float, *, log: bool, cycles: int | None
) -> arima.Forecast:
    """Read the model's name or order, and forecast from it. `cycles` is for GARMA alone."""
    text = "".join(model.lower().split())
    named = _LONG_MEMORY.fullmatch(text)
    if not named:
        return arima.forecast_arima(series, _order(model, text, series), steps, level, log=log)
    name: Any = named["name"]
    order = (int(named["p"]), int(named["q"])) if named["p"] else None
    return arima.forecast_long_memory(
        series, name, steps, level, log=log, order=order, factors=cycles or 1
    )


def _order(model: str, text: str, series: pd.Series) -> arima.Order:
    """Read an order. As in R, one with no difference has a mean, and any other only on request."""
    if not (match := _ARIMA.fullmatch(text)):
        raise TaskError(
            f"--model is {model!r}. Give arfima, garma or semifar, with orders if you like, as in "
            '"arfima(1,d,0)"; or an ARIMA order such as 0,1,1, 1,1,0+drift or "(0,1,1)(0,1,1)".'
        )
    p, d, q = map(int, match["order"].split(","))
    sp, sd, sq = map(int, (match["seasonal"] or "0,0,0").split(","))
    if (
        max(p, q) > _MOST_TERMS
        or max(sp, sq) > _MOST_SEASONAL_TERMS
        or max(d, sd) > _MOST_DIFFERENCES
    ):
        raise TaskError(
            f"--model is {model!r}. Give p and q up to {_MOST_TERMS}, seasonal ones up to "
            f"{_MOST_SEASONAL_TERMS}, and at most {_MOST_DIFFERENCES} differences of each kind."
        )
    period = int(match["period"] or periods_per_year(series) or 1) if sp or sd or sq else 1
    if (sp or sd or sq) and period < 2:
        raise TaskError(
            f"{series.name} has no monthly or quarterly dates. Give the length of its season after "
            'the order, as in "(0,1,1)(0,1,1)[12]".'
        )
    if match["constant"] == "drift" and d + sd == 0:
        raise TaskError(f"A drift needs a difference. Give {p},1,{q}+drift, or leave it out.")
    return arima.Order(p, d, q, sp, sd, sq, period, bool(match["constant"]) or d + sd == 0)
