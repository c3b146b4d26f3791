"""Alerts for data that stopped arriving: one for each condition, not for each run."""

from collections.abc import Iterator
from datetime import date, timedelta

from tasks.alerts.outbox import Alert, raise_alert
from tasks.index.context import Context
from tasks.index.inputs import Inputs
from tasks.index.published import STALE_AFTER_DAYS, data_age_days
from tasks.index.runs import Run
from warehouse.alerts import reading_times
from warehouse.connection import Row, Warehouse, utc_now
from warehouse.results import components_of_run, last_nowcast
from warehouse.snapshots import sources_as_of


def alert_on_stale_data(
    warehouse: Warehouse, run: Run, context: Context, inputs: Inputs, source: str | None
) -> None:
    """Raise an alert for each stale component of the latest reading, and if all of it is stale."""
    if not context.settings.alert_urls or inputs.is_past:
        return
    sources = sources_as_of(warehouse, context.definition.series_ids, inputs.snapshot.as_of)
    reading = last_nowcast(warehouse, run.index_name)
    if reading is None or all(row["source"] == "bundled" for row in sources):
        return
    is_live = (source or context.settings.source) in ("fred", "fred-md")
    for alert in [
        *_stale_components(warehouse, reading),
        *_stopped_data(warehouse, reading, asked_in_vain=is_live and not inputs.are_new),
    ]:
        raise_alert(warehouse, run, alert, to_send=True)


def _stale_components(warehouse: Warehouse, reading: Row) -> Iterator[Alert]:
    rows = components_of_run(warehouse, reading["run_id"])
    for row in (row for row in rows if row["status"] == "stale"):
        yield Alert(
            "stale",
            f"{row['series_id']} {row['last_period']}",
            f"{reading['index_name']} has lost a stale component: {row['component']}",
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
