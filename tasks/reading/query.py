"""The published reading of an index, gathered for `status`, the report and the artifact."""

import json
from dataclasses import fields
from datetime import date
from pathlib import Path

from pydantic import TypeAdapter

from tasks.errors import TaskError
from tasks.index.catalogue import load_definition
from tasks.index.methods import Move
from tasks.index.next_month import WhatItWouldTake
from tasks.reading.findings import STALE_AFTER_DAYS, data_age_days, read_findings
from tasks.reading.model import (
    MOVE_PARTS,
    Change,
    ComponentReading,
    MonthAhead,
    Reading,
    Rule,
    SecondOpinion,
)
from tasks.settings import full_name
from tasks.settings import index_name as index_name_of
from warehouse import clock, results
from warehouse.connection import Row, Warehouse

_NEXT_MONTH: TypeAdapter[WhatItWouldTake | None] = TypeAdapter(WhatItWouldTake | None)


def choose_index(warehouse: Warehouse, home: Path, asked: str | None, default: str) -> str:
    """Name the index to show: the one asked for, else the default, else the one run last.

    A name with neither a reading nor a definition is an error, which lists the choices.
    """
    published = results.published_indexes(warehouse)
    name = index_name_of(full_name(asked or default, home))
    if name in published:
        return name
    if published and not asked:
        return published[0]
    try:
        load_definition(asked or default, home)
    except TaskError as error:
        raise TaskError(" ".join([str(error), *_other_readings(warehouse)])) from None
    return name


def read_reading(warehouse: Warehouse, index_name: str, as_of: date | None = None) -> Reading:
    """Return the latest reading, or that of a past day."""
    nowcast = results.last_nowcast(warehouse, index_name, as_of or date.max)
    findings = read_findings(warehouse, index_name, nowcast, as_of)
    if nowcast is None:
        remedy = f"{index_name} has no reading yet. Start with `cliots run --index {index_name}`."
        failures = [finding.text for finding in findings if finding.kind == "failed_run"]
        raise TaskError(" ".join([remedy, *_other_readings(warehouse), *failures]))
    definition = json.loads(nowcast["definition"])
    components = results.components_of_run(warehouse, nowcast["run_id"])
    age = data_age_days(nowcast["period"], as_of or clock.today())
    opinion = results.second_opinion_of_run(warehouse, nowcast["run_id"])
    used = [row for row in components if row["weight"] is not None and not row["is_leading"]]
    copied = ("as_of", "period", "value", "state", "since", "turning_point", "lower", "upper")
    return Reading(
        index=index_name,
        title=definition["title"],
        **{key: nowcast[key] for key in (*copied, "source", "vintage_date", "run_id")},
        data_age_days=max(age, 0),
        stale=age > STALE_AFTER_DAYS,
        rule=Rule(**definition["rule"]),
        components=tuple(
            ComponentReading(*(row[field.name] for field in fields(ComponentReading)))
            for row in components
        ),
        outlook=tuple(
            MonthAhead(**row) for row in results.outlook_of_run(warehouse, nowcast["run_id"])
        ),
        change=_change(warehouse, nowcast),
        undelivered_alerts=len({f.subject for f in findings if f.kind == "undelivered"}),
        warnings=tuple(dict.fromkeys(finding.text for finding in findings)),
        findings=findings,
        **{key: nowcast[key] for key in ("method", "estimated_by", "provisional", "track_record")},
        what_it_would_take=_NEXT_MONTH.validate_json(nowcast["what_it_would_take"] or "null"),
        unconfirmed=bool(nowcast["doubt"]),
        second_opinion=SecondOpinion(**opinion) if opinion else None,
        components_in_use=len(used),
        components_in_month=sum(row["growth"] is not None for row in used),
    )


def _other_readings(warehouse: Warehouse) -> list[str]:
    """Give the sentence, if any, that tells someone who asked in vain what there is."""
    held = ", ".join(sorted(results.published_indexes(warehouse)))
    return [f"Readings are held for {held}."] if held else []


def _change(warehouse: Warehouse, nowcast: Row) -> Change | None:
    earlier = results.nowcast_of_run(warehouse, nowcast["previous_run_id"])
    moves = results.moves_of_run(warehouse, nowcast["run_id"])
    if earlier is None or not moves:
        return None
    return Change(
        previous_as_of=earlier["as_of"],
        previous_period=earlier["period"],
        previous_value=earlier["value"],
        total=nowcast["value"] - earlier["value"],
        **{part: sum(move[part] for move in moves) for part in MOVE_PARTS},
        components=tuple(Move(**move) for move in moves),
    )
