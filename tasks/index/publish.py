"""Saving a nowcast and all that explains it."""

import json
from dataclasses import asdict

import numpy as np
import pandas as pd

from cliots_engine.cycle.chronology import add_months
from cliots_engine.cycle.signals import Kind
from tasks.index.component import FittedComponent
from tasks.index.inputs import Inputs
from tasks.index.movement import split_change
from tasks.index.nowcast import Nowcast, state_name
from tasks.index.outlook import months_ahead, uncertainty_band
from tasks.index.runs import Run
from warehouse.connection import Row, Warehouse
from warehouse.results import components_of_run


def save_nowcast(warehouse: Warehouse, run: Run, inputs: Inputs, nowcast: Nowcast) -> None:
    """Write the reading, its history, its components and fits, the outlook, and why it moved."""
    tables = {
        "nowcasts": [_reading(inputs, nowcast)],
        "index_months": _index_months(nowcast),
        "components": _components(nowcast),
        "estimates": [row for fitted in nowcast.components for row in _estimates(fitted)],
        "component_months": _component_months(nowcast),
        "outlook": [
            {"months_ahead": months, "period": add_months(nowcast.period, months), "value": value}
            for months, value in enumerate(months_ahead(nowcast), start=1)
        ],
    }
    if previous := inputs.previous:
        moves = split_change(nowcast, previous, components_of_run(warehouse, previous["run_id"]))
        tables["moves"] = [asdict(move) for move in moves]
    for table, rows in tables.items():
        warehouse.append(table, pd.DataFrame(rows).assign(run_id=run.run_id))  # type: ignore[call-overload]


def _reading(inputs: Inputs, nowcast: Nowcast) -> Row:
    start = nowcast.spell_start(len(nowcast.periods) - 1)
    since = nowcast.periods[start].item()
    kind: Kind = "start" if nowcast.in_recession[-1] else "end"
    lower, upper = uncertainty_band(nowcast)
    return {
        "index_name": nowcast.definition.name,
        "as_of": nowcast.as_of,
        "period": nowcast.period,
        "value": nowcast.value,
        "state": nowcast.state,
        "since": since,
        "turning_point": nowcast.turning_point(kind, since) if start else None,
        "lower": lower,
        "upper": upper,
        "vintage_date": inputs.vintage_date,
        "source": inputs.source,
        "previous_run_id": inputs.previous["run_id"] if inputs.previous else None,
        "definition": nowcast.definition.model_dump_json(),
    }


def _index_months(nowcast: Nowcast) -> pd.DataFrame:
    reference = nowcast.chronology.in_recession(nowcast.periods)
    return pd.DataFrame(
        {
            "period": nowcast.periods.astype("datetime64[s]"),
            "value": nowcast.values,
            "state": list(map(state_name, nowcast.in_recession)),
            "reference_state": list(map(state_name, reference)),
        }
    )


def _components(nowcast: Nowcast) -> list[Row]:
    rows = {fitted.component: _fitted(fitted) for fitted in nowcast.components} | {
        out.component: {"status": out.status, "reason": out.reason, "last_period": out.last_period}
        for out in nowcast.left_out
    }
    return [
        {"position": position, "component": c.name, "series_id": c.series} | rows[c]
        for position, c in enumerate(nowcast.definition.components)
    ]


def _fitted(fitted: FittedComponent) -> Row:
    fit = fitted.fit
    return {
        "status": "late" if fitted.growth.months_late else "current",
        "last_period": fitted.growth.last_period,
        "false_signal_risk": fitted.false_signal_risk,
        "missed_signal_risk": fitted.missed_signal_risk,
        "parameters": json.dumps(fit.parameters.to_dict()),
        "log_likelihood": fit.log_likelihood,
        "starts": fit.health.starts,
        "starts_agreed": fit.health.starts_agreed,
        "separation": fit.health.separation,
        "low_episodes": fit.health.episodes[0],
        "low_duration": fit.expected_durations[0],
        "high_duration": fit.expected_durations[-1],
    }


def _estimates(fitted: FittedComponent) -> list[Row]:
    return [
        {
            "component": fitted.component.name,
            "parameter": name,
            "estimate": estimate,
            "standard_error": fitted.fit.standard_errors[name],
        }
        for name, estimate in fitted.fit.estimates.items()
    ]


def _component_months(nowcast: Nowcast) -> pd.DataFrame:
    frames: list[pd.DataFrame] = []
    columns = zip(nowcast.components, nowcast.weights.T, nowcast.contributions.T, strict=True)
    for fitted, weights, contributions in columns:
        component, growth = fitted.component, fitted.growth
        series_ids = pd.Series(np.array(component.series_ids)[growth.spliced_from])
        frame = pd.DataFrame(
            {
                "component": component.name,
                "series_id": series_ids.mask(np.isnan(growth.values)),
                "period": growth.periods.astype("datetime64[s]"),
                "growth": growth.values,
                "filtered_probability": fitted.filtered_probability,
                "smoothed_probability": fitted.regimes.smoothed[:, 0],
                "weight": weights,
                "contribution": contributions,
                "screened": fitted.screened,
            }
        )
        frames.append(frame.dropna(subset="weight"))
    return pd.concat(frames, ignore_index=True)
