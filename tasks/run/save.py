"""Saving a nowcast and all that explains it."""

import json
from dataclasses import asdict

import numpy as np
import pandas as pd

from cliots_engine.arrays import Floats
from cliots_engine.cycle.chronology import Periods, add_months
from cliots_engine.cycle.signals import Kind
from tasks.index.methods import Details, Used
from tasks.index.nowcast import Nowcast, state_name
from tasks.index.prepare.leading import Lead
from tasks.index.track_record import describe_track_record
from tasks.run.assess import Assessment
from tasks.run.inputs import Inputs
from tasks.run.runs import Run
from tasks.serialize import to_json
from warehouse.connection import Row, Warehouse


def save_nowcast(warehouse: Warehouse, run: Run, inputs: Inputs, assessment: Assessment) -> None:
    """Write the reading, its history, components and fits, the outlook, and why it moved."""
    nowcast = assessment.nowcast
    used = list(zip(nowcast.components, nowcast.model.details(), strict=True))
    leading = nowcast.model.leading_details()
    by_month = [_component_months(*pair) for pair in used]
    by_month += [
        _lead_months(nowcast, x, leading[x.name])
        for x in nowcast.model.leading
        if x.name in leading
    ]
    tables = {
        "nowcasts": [_reading(inputs, assessment)],
        "second_opinions": [asdict(assessment.second_opinion)],
        "index_months": _index_months(nowcast, assessment.other),
        "components": _components(nowcast, used),
        "estimates": [row for pair in used for row in _estimates(*pair)],
        "component_months": pd.concat(by_month),
        "outlook": [
            {"months_ahead": months, "period": add_months(nowcast.period, months), "value": value}
            for months, value in enumerate(nowcast.model.months_ahead(), start=1)
        ],
    }
    if inputs.previous:
        tables["moves"] = list(map(asdict, assessment.moves.get(inputs.previous["run_id"], [])))
    for table, rows in tables.items():
        warehouse.append(table, pd.DataFrame(rows).assign(run_id=run.run_id))  # type: ignore[call-overload]


def _reading(inputs: Inputs, assessment: Assessment) -> Row:
    nowcast = assessment.nowcast
    kind: Kind = "start" if nowcast.in_recession[-1] else "end"
    has_turned = nowcast.since > nowcast.period_at(0)
    lower, upper = nowcast.band()
    return {
        "index_name": nowcast.definition.name,
        "as_of": nowcast.as_of,
        "period": nowcast.period,
        "value": nowcast.value,
        "state": nowcast.state,
        "since": nowcast.since,
        "turning_point": nowcast.turning_point(kind, nowcast.since) if has_turned else None,
        "lower": lower,
        "upper": upper,
        "vintage_date": inputs.vintage_date,
        "source": inputs.source,
        "previous_run_id": inputs.previous["run_id"] if inputs.previous else None,
        "definition": nowcast.definition.model_dump_json(),
        "method": nowcast.definition.method,
        "estimated_by": nowcast.model.estimated_by,
        "provisional": nowcast.is_provisional,
        "track_record": describe_track_record(nowcast, inputs.snapshot),
        "what_it_would_take": assessment.next_month and to_json(assessment.next_month),
        "doubt": assessment.why_unconfirmed(-1),
    }


def _index_months(nowcast: Nowcast, other: Nowcast | None) -> pd.DataFrame:
    reference = nowcast.chronology.in_recession(nowcast.periods)
    months = pd.DataFrame(
        {
            "period": nowcast.periods.astype("datetime64[s]"),
            "value": nowcast.values,
            "state": list(map(state_name, nowcast.in_recession)),
            "reference_state": list(map(state_name, reference)),
            "smoothed": nowcast.model.smoothed(),
        }
    )
    if other:
        second = pd.Series(other.values, other.periods.astype("datetime64[s]"))
        months["second_opinion"] = months["period"].map(second)
    return months


def _components(nowcast: Nowcast, used: list[tuple[Used, Details]]) -> list[Row]:
    rows: dict[str, Row] = {
        out.component.name: {
            "status": out.status,
            "reason": out.reason,
            "last_period": out.last_period,
            "is_quarterly": out.quarterly,
        }
        for out in nowcast.left_out
    }
    for usable, details in used:
        rows[usable.component.name] = {
            "status": "late" if usable.growth.is_late else "current",
            "is_quarterly": usable.growth.quarterly,
            "last_period": usable.growth.last_period,
            "parameters": json.dumps(details.parameters),
            **details.health,
        }
    listed = [
        {"component": c.name, "series_id": c.series, "is_leading": False} | rows[c.name]
        for c in nowcast.definition.components
    ]
    listed += [_lead(nowcast, lead) for lead in nowcast.model.leading]
    return [row | {"position": position} for position, row in enumerate(listed)]


def _lead(nowcast: Nowcast, lead: Lead) -> Row:
    if lead.last_period:
        status = "late" if lead.last_period < nowcast.period else "current"
    else:
        status = "unfit" if lead.reason else "absent"
    return {
        "component": lead.name,
        "series_id": lead.series_id,
        "status": status,
        "reason": lead.reason,
        "last_period": lead.last_period,
        "is_leading": True,
        "is_quarterly": False,
    }


def _estimates(usable: Used, details: Details) -> list[Row]:
    return [
        {
            "component": usable.component.name,
            "parameter": name,
            "estimate": estimate,
            "standard_error": details.standard_errors.get(name, np.nan),
        }
        for name, estimate in details.estimates.items()
    ]


def _component_months(usable: Used, details: Details) -> pd.DataFrame:
    component, growth = usable.component, usable.growth
    series_ids = pd.Series(np.array(component.series_ids)[growth.spliced_from])
    return _months(component.name, series_ids, growth.periods, growth.values, details)


def _lead_months(nowcast: Nowcast, lead: Lead, details: Details) -> pd.DataFrame:
    values = pd.Series(lead.values).reindex(range(len(nowcast.periods))).to_numpy()
    series_ids = pd.Series(lead.series_id, range(len(values)))
    return _months(lead.name, series_ids, nowcast.periods, values, details)


def _months(
    name: str, series_ids: pd.Series, periods: Periods, growth: Floats, details: Details
) -> pd.DataFrame:
    frame = pd.DataFrame(
        {
            "component": name,
            "series_id": series_ids.mask(np.isnan(growth)),
            "period": periods.astype("datetime64[s]"),
            "growth": growth,
            "filtered_probability": details.filtered,
            "smoothed_probability": details.smoothed,
            "weight": details.weights,
            "contribution": details.contributions,
            "screened": details.screened,
            "evidence": np.nan if details.evidence is None else details.evidence,
        }
    )
    return frame.dropna(subset="weight")
