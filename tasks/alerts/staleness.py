"""Alerts for lost components and stale data: one for each condition, not for each run."""

from collections.abc import Iterator
from datetime import date, timedelta

from tasks.alerts.outbox import Alert, raise_alert
from tasks.index.definition import Definition
from tasks.reading.query import STALE_AFTER_DAYS, data_age_days
from tasks.run.context import Context
from tasks.run.inputs import Inputs
from tasks.run.runs import Run
from tasks.sources.resolve import is_service
from warehouse.alerts import reading_times
from warehouse.clock import utc_now
from warehouse.connection import Row, Warehouse
from warehouse.outages import unfetched_in
from warehouse.results import departures, last_nowcast
from warehouse.snapshots import resolve_series, sources_as_of


def alert_on_stale_data(
    warehouse: Warehouse, run: Run, context: Context, inputs: Inputs, source: str | None
) -> None:
    """Raise an alert for each component that is unfetched or has left, and for stale data."""
    reading = last_nowcast(warehouse, run.index_name)
    if not context.settings.alert_urls or inputs.is_past or reading is None:
        return
    definition = context.definition
    alerts = [*_unfetched(warehouse, run), *_lost_components(warehouse, definition, reading)]
    sources = sources_as_of(warehouse, definition.series_ids, inputs.snapshot.as_of)
    if any(row["source"] != "bundled" for row in sources):
        named = source or context.settings.source or "bundled"
        is_live = named != "bundled" and is_service(named)
        is_live = is_live or any(component.source for component in definition.components)
        alerts += _stopped_data(warehouse, reading, asked_in_vain=is_live and not inputs.are_new)
    for alert in alerts:
        raise_alert(warehouse, run, alert, to_send=True)


def _unfetched(warehouse: Warehouse, run: Run) -> Iterator[Alert]:
    """A late series passes for months as usual, so a source that fails is told of at once."""
    for row in unfetched_in(warehouse, run.index_name, run.run_id):
        yield Alert(
            "stale",
            f"{row['series_id']} unfetched since run {row['before']}",
            f"{run.index_name} cannot fetch {row['series_id']}",
            f"{row['reason']}\n\nThe index goes on with any values held, so a signal could come "
            "late, or rest on the other components alone. `cliots status` warns of this until the "
            "source answers.",
        )


def _lost_components(warehouse: Warehouse, definition: Definition, reading: Row) -> Iterator[Alert]:
    """Tell of each spell out of the index once, however its reason changes meanwhile."""
    optional = {component.name for component in definition.components if component.optional}
    for row in departures(warehouse, reading["run_id"]):
        name, series_id = row["component"], row["series_id"]
        # Such as the help-wanted index before 2015: nothing was lost, and nothing is amiss.
        if name in optional and not (row["has_counted"] or resolve_series(warehouse, series_id)):
            continue
        # A stale spell is known by its last month, as in the alerts of older warehouses.
        spell = row["left_period"] if row["left_status"] == "stale" else f"run {row['left_run_id']}"
        kind = "a stale component" if row["status"] == "stale" else "a component"
        yield Alert(
            "stale",
            f"{series_id} {spell}",
            f"{reading['index_name']} has lost {kind}: {name}",
            f"{row['reason']}\n\nThe index goes on without it, on renormalised weights.\n\n"
            f"Data: {reading['source']}.",
            reading["as_of"],
            row["last_period"],
        )


def _stopped_data(warehouse: Warehouse, reading: Row, *, asked_in_vain: bool) -> Iterator[Alert]:
    period = reading["period"]
    age = data_age_days(period, date.today())
    if age <= STALE_AFTER_DAYS:
        return
    readings = reading_times(warehouse, reading["index_name"])
    fresh = [r for r in readings if data_age_days(r["period"], r["as_of"]) <= STALE_AFTER_DAYS]
    # Old vintages that are being replayed are old, but they have not stopped arriving.
    just_arrived = all(
        utc_now() - r["finished_at"] < timedelta(days=1) for r in readings if r["period"] == period
    )
    if just_arrived and readings[-1] in fresh and not asked_in_vain:
        return
    yield Alert(
        "stale",
        f"since {fresh[-1]['period'] if fresh else 'the start'}",
        f"The data of {reading['index_name']} are stale: nothing after {period:%B %Y}",
        f"That month ended {age} days ago (the limit is {STALE_AFTER_DAYS}), so a recession "
        f"could go unseen. Check that the source is still updated.\n\nData: {reading['source']}.",
        reading["as_of"],
        period,
        reading["value"],
    )
