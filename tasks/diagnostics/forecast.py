"""A forecast as plain data, for the terminal and for JSON."""

import math
from functools import partial
from typing import Any

import pandas as pd

from cliots_engine.arima import Comparison, Forecast
from cliots_engine.unitroot.result import p_value_text
from tasks.diagnostics.periods import period_label
from tasks.diagnostics.tables import Table


def describe_forecast(result: Forecast, source: str) -> dict[str, Any]:
    """Return everything in a forecast but its history, of which only the last value."""
    history = result.history
    return {
        "series": history.name or "The series",
        "source": source,
        "method": result.method,
        "model": result.model,
        "log": result.log,
        "level": result.level,
        "last": _rows(history.iloc[-1:].to_frame("value"), history)[0],
        "forecast": _rows(result.forecast, history),
        "members": [
            {"model": model, "weight": weight, "values": result.members[model].tolist()}
            for model, weight in result.weights.items()
        ],
        "estimates": result.estimates.reset_index().to_dict("records"),
        "diagnosis": result.diagnosis,
        "comparison": result.comparison and _comparison(result.comparison),
        "candidates": [
            {
                "model": candidate.model,
                "bic": candidate.bic,
                "ljung_box_p_value": candidate.checks.ljung_box.p_value,
                "passes": candidate.passes,
                "chosen": candidate is result.chosen,
            }
            for candidate in result.candidates
        ],
        "outliers": _rows(result.outliers.set_index("period"), history),
        "warnings": result.warnings,
    }


def estimates_table(described: dict[str, Any]) -> Table:
    """Tabulate a stated model's estimates, with what they mean and the check of its residuals."""
    rows = [
        [term, f"{value:.5g}", "" if math.isnan(error) else f"{error:.3g}"]
        for term, value, error in map(dict.values, described["estimates"])
    ]
    (chosen,) = (candidate for candidate in described["candidates"] if candidate["chosen"])
    residuals = (
        f"The residuals {'pass' if chosen['passes'] else 'fail'} the Ljung-Box test of no "
        f"autocorrelation (p-value {p_value_text(chosen['ljung_box_p_value'])})."
    )
    notes = (*(described["diagnosis"] or "").splitlines(), residuals)
    title = f"Estimates{', in logs' * described['log']}"
    return Table(title, ["Term", "Estimate", "Standard error"], rows, notes)


def _comparison(comparison: Comparison) -> dict[str, Any]:
    scores = [
        row | {"mape": None if math.isnan(row["mape"]) else row["mape"]}
        for row in comparison.scores.reset_index().to_dict("records")
    ]
    return {"held_out": len(comparison.actual), "scores": scores}


def _rows(frame: pd.DataFrame, history: pd.Series) -> list[dict[Any, Any]]:
    """Give each row its `period` (a date or a number) and a `label`, such as 2026Q3."""
    periods, labels = list(frame.index), frame.index
    if isinstance(frame.index, pd.DatetimeIndex):
        periods = list(frame.index.date)
        labels = frame.index.map(partial(period_label, history))
    return [
        {"period": period, "label": str(label), **row}
        for period, label, row in zip(periods, labels, frame.to_dict("records"), strict=True)
    ]


def number_format(forecast: Forecast) -> str:
    """Return a format that shows three digits of the narrowest interval: more would be noise."""
    width = (forecast.forecast["upper"] - forecast.forecast["lower"]).min()
    decimals = 2 - int(f"{width:e}".partition("e")[2])
    return f",.{max(decimals, 0)}f" if abs(decimals) < 10 else ".6g"
