"""The published reading of an index, gathered for `status`, the report and the artifact."""

import json
import re
from collections.abc import Iterator
from dataclasses import fields
from datetime import date
from pathlib import Path

from tasks.errors import TaskError
from tasks.index.methods import Move
from tasks.reading.model import (
    MOVE_PARTS,
    Change,
    ComponentReading,
    MonthAhead,
    Reading,
    Rule,
    SecondOpinion,
)
from tasks.reading.text import describe_undelivered
from warehouse import results
from warehouse.alerts import pending_deliveries
from warehouse.connection import Row, Warehouse
from warehouse.diagnostics import verdicts_of_run
from warehouse.holdings import unloaded_since
from warehouse.outages import unfetched_in

# Monthly data are out within two months of their end; a third means that releases were missed.
STALE_AFTER_DAYS = 92


def choose_index(warehouse: Warehouse, home: Path, asked: str | None, default: str) -> str:
    """Name the index to show: the one asked for, else the default, else the one run last.

    A name with neither a reading nor a definition is an error, which lists the choices.
    """
    published = results.published_indexes(warehouse)
    name = re.sub(r"(?i)\.toml$", "", asked or default).replace("\\", "/").rpartition("/")[2]
    if name in published:
        return name
    if published and not asked:
        return published[0]
    from tasks.index.definition import load_definition  # Too slow for every `status`.

    try:
        load_definition(asked or default, home)
    except TaskError as error:
        raise TaskError(" ".join([str(error), *_other_readings(warehouse)])) from None
    return name


def read_reading(warehouse: Warehouse, index_name: str, as_of: date | None = None) -> Reading:
    """Return the latest reading, or that of a past day."""
    nowcast = results.last_nowcast(warehouse, index_name, as_of or date.max)
    run = None if as_of else results.last_run(warehouse, index_name)
    failure = [_describe_failure(run)] if run and run["status"] == "failed" else []
    if nowcast is None:
        remedy = f"{index_name} has no reading yet. Start with `cliots run --index {index_name}`."
        raise TaskError(" ".join([remedy, *_other_readings(warehouse), *failure]))
    definition = json.loads(nowcast["definition"])
    components = results.components_of_run(warehouse, nowcast["run_id"])
    age = data_age_days(nowcast["period"], as_of or date.today())
    warnings = [
        f"{row['component']} is left out, and the index rests on the others. {row['reason']}"
        for row in components
        if row["reason"]
    ]
    warnings += json.loads(nowcast["cautions"])
    if run and (undone := unloaded_since(warehouse, run["run_id"])):
        warnings.append(f"Load {undone[0]} was undone after this reading. `cliots run` renews it.")
    if run and (outage := outage_warning(warehouse, index_name, run["run_id"])):
        warnings.append(outage)
    warnings += _doubts(warehouse, nowcast["run_id"])
    if age > STALE_AFTER_DAYS:
        how = (
            ", as with `cliots run --source fred-md`."
            if "FRED" in nowcast["source"]
            else ". If `cliots run` finds none, check that their source is still updated."
        )
        warnings.append(
            f"The data are stale: their last month ended {age} days ago. For a current reading "
            f"load newer data{how}"
        )
    doubt = [f"Unconfirmed. {nowcast['doubt']}"] if nowcast["doubt"] else []
    opinion = results.second_opinion_of_run(warehouse, nowcast["run_id"])
    undelivered = [] if as_of else pending_deliveries(warehouse)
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
        undelivered_alerts=len({delivery["alert_id"] for delivery in undelivered}),
        warnings=(*doubt, *failure, *map(describe_undelivered, undelivered), *warnings),
        **{key: nowcast[key] for key in ("method", "estimated_by", "provisional")},
        unconfirmed=bool(doubt),
        second_opinion=SecondOpinion(**opinion) if opinion else None,
    )


def _other_readings(warehouse: Warehouse) -> list[str]:
    """Give the sentence, if any, that tells someone who asked in vain what there is."""
    held = ", ".join(sorted(results.published_indexes(warehouse)))
    return [f"Readings are held for {held}."] if held else []


def data_age_days(period: date, day: date) -> int:
    """Count the days from the end of a month to a day."""
    return (day - date(period.year + period.month // 12, period.month % 12 + 1, 1)).days + 1


def outage_warning(warehouse: Warehouse, index_name: str, run_id: int) -> str | None:
    """Name the series that a run could not fetch, if there are any."""
    if not (unfetched := unfetched_in(warehouse, index_name, run_id)):
        return None
    names = ", ".join(row["series_id"] for row in unfetched)
    return f"The reading may lack the newest months of {names}. {unfetched[0]['reason']}"


def _doubts(warehouse: Warehouse, run_id: int) -> Iterator[str]:
    for row in verdicts_of_run(warehouse, run_id):
        name = row["component"]
        if row["growth_is_stationary"] is False:
            yield f"The growth of {name} does not look stationary, as the model assumes."
        if row["failures"]:
            yield f"Some checks of {name} could not run; the view `diagnostics` says why."


def _change(warehouse: Warehouse, nowcast: Row) -> Change | None:
    earlier = results.nowcast_of_run(warehouse, nowcast["previous_run_id"])
    if earlier is None:
        return None
    moves = results.moves_of_run(warehouse, nowcast["run_id"])
    return Change(
        previous_as_of=earlier["as_of"],
        previous_period=earlier["period"],
        previous_value=earlier["value"],
        total=nowcast["value"] - earlier["value"],
        **{part: sum(move[part] for move in moves) for part in MOVE_PARTS},
        components=tuple(Move(**move) for move in moves),
    )


def _describe_failure(run: Row) -> str:
    return f"The last run, at {run['finished_at']:%Y-%m-%d %H:%M} UTC, failed: {run['message']}"
