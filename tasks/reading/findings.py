"""An index's open findings: those that its last run stored, and those that have arisen since."""

import json
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from typing import get_args

from tasks.findings import Finding, FindingKind
from tasks.reading.text import describe_undelivered
from warehouse import clock
from warehouse.alerts import pending_deliveries, unsent_crossings
from warehouse.connection import Row, Warehouse
from warehouse.contents import unloaded_since_last_runs
from warehouse.findings import findings_of_run, open_findings
from warehouse.snapshots import sources_as_of

# Monthly data are out within two months of their end; a third means that releases were missed.
STALE_AFTER_DAYS = 92


def read_findings(
    warehouse: Warehouse, index_name: str, reading: Row | None, past_day: date | None = None
) -> tuple[Finding, ...]:
    """Return what is wrong now, or what was wrong with the reading of a past day."""
    return read_all_findings(warehouse, {index_name: reading}, past_day)[index_name]


def read_all_findings(
    warehouse: Warehouse, readings: Mapping[str, Row | None], past_day: date | None = None
) -> dict[str, tuple[Finding, ...]]:
    """Do so for several indexes, with no more queries for today's findings than for one."""
    stored, undelivered = open_findings(warehouse), list(about_deliveries(warehouse))
    undone = unloaded_since_last_runs(warehouse)
    findings = {}
    for name, reading in readings.items():
        if past_day and reading:
            found = list(map(Finding.from_row, findings_of_run(warehouse, reading["run_id"])))
        else:
            found = [Finding.from_row(row) for row in stored if row["index_name"] == name]
            found += [*_undone(undone.get(name)), *undelivered]
        if reading and not any(finding.kind == "stale" for finding in found):
            found += about_age(warehouse, reading, past_day or clock.today())
        findings[name] = tuple(sorted(found, key=lambda f: get_args(FindingKind).index(f.kind)))
    return findings


def data_age_days(period: date, day: date) -> int:
    """Count the days from the end of a month to a day."""
    return (day - date(period.year + period.month // 12, period.month % 12 + 1, 1)).days + 1


def about_age(warehouse: Warehouse, reading: Row, day: date) -> Iterator[Finding]:
    """Say so if a reading's data are stale on a day."""
    name, period = reading["index_name"], reading["period"]
    if data_age_days(period, day) <= STALE_AFTER_DAYS:
        return
    series_ids = [c["series"] for c in json.loads(reading["definition"])["components"]]
    sources = {row["source"] for row in sources_as_of(warehouse, series_ids, reading["as_of"])}
    how = (
        ", as with `cliots run --source fred-md`."
        if sources & {"bundled", "fred", "fred-md"}
        else ". If `cliots run` finds none, check that their source is still updated."
    )
    text = (
        f"The data are stale: their last month ended over {STALE_AFTER_DAYS} days ago. For a "
        f"current reading load newer data{how}"
    )
    title = f"The data of {name} are stale: nothing after {period:%B %Y}"
    yield Finding("stale", name, "note", text, title)


def about_deliveries(warehouse: Warehouse) -> Iterator[Finding]:
    """Find the alerts that have not arrived. After a day that is serious."""
    yesterday = clock.utc_now() - timedelta(days=1)
    for row in pending_deliveries(warehouse):
        text = describe_undelivered(row)
        is_stuck = row["raised_at"] < yesterday
        yield Finding("undelivered", row["alert_id"], "serious" if is_stuck else "note", text)
    for row in unsent_crossings(warehouse):
        if row["raised_at"] < yesterday:
            text = (
                f"The alert {row['alert_id']} ({row['title']}) has reached nobody. Set "
                "CLIOTS_ALERT_URLS, and send it with `cliots alerts retry`."
            )
            yield Finding("undelivered", row["alert_id"], "serious", text)


def _undone(load_id: int | None) -> Iterator[Finding]:
    if load_id is not None:
        text = f"Load {load_id} was undone after this reading. `cliots run` renews it."
        yield Finding("undone_load", f"load {load_id}", "note", text)
