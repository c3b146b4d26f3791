"""What a run finds wrong with an index, its loads and the age of its data."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from typing import TYPE_CHECKING

from cliots_engine.cycle import judge_signals
from tasks.findings import Finding
from tasks.reading.findings import STALE_AFTER_DAYS, about_age, data_age_days
from tasks.run.context import Context
from tasks.run.inputs import Inputs
from tasks.sources.resolve import is_service
from warehouse import clock
from warehouse.alerts import reading_times
from warehouse.connection import Warehouse
from warehouse.findings import findings_of_run
from warehouse.results import components_of_run, has_counted, last_nowcast
from warehouse.snapshots import sources_as_of, warnings_as_of

if TYPE_CHECKING:
    from tasks.index.nowcast import Nowcast

# The NBER's recessions take 12% of the months since 1960, and the CEPR's 16% since 1970.
_MOST_MONTHS_IN_RECESSION = 0.2
# These can change while the reading does not, so every run looks for them anew.
_ABOUT_THE_RUN = ("held_back", "unfetched", "doubtful_load", "left_out", "stale")
_LIST_THEM = "Or list the recessions under `[chronology]`."


def about_index(nowcast: "Nowcast") -> Iterator[Finding]:
    """Give the reasons to distrust an index, which its reading alone would not show."""
    yield from nowcast.model.findings()
    if nowcast.undated:
        text = f"The chronology has no dates from its series. {nowcast.undated} {_LIST_THEM}"
        yield Finding("poor_index", "dated_from", "note", text)
    elif (through := nowcast.chronology.kept_through) != date.max:
        text = (
            f"{nowcast.definition.chronology.dated_from} has stopped, so no recession after "
            f"{through:%Y-%m} is dated. Load newer data. {_LIST_THEM}"
        )
        yield Finding("poor_index", "dated_from", "note", text)
    record = judge_signals(nowcast.periods, nowcast.in_recession, nowcast.chronology)
    if record.missed_signals > record.true_signals:
        text = (
            f"Its own history misses {record.missed_signals} of the "
            f"{record.missed_signals + record.true_signals} known turning points, so its silence "
            "says little. `cliots rank` helps to choose better components."
        )
        yield Finding("poor_index", "record", "note", text)
    share = nowcast.chronology.in_recession(nowcast.periods).mean()
    if (series := nowcast.definition.chronology.dated_from) and share > _MOST_MONTHS_IN_RECESSION:
        text = (
            f"The dates taken from {series} put {share:.0%} of all months in recession, so the "
            "index will call slowdowns too. List the real ones under `[chronology]` instead."
        )
        yield Finding("poor_index", "chronology", "note", text)


def about_loads(warehouse: Warehouse, inputs: Inputs) -> Iterator[Finding]:
    """Repeat the gate's warnings, which on a schedule nobody has seen."""
    for row in warnings_as_of(warehouse, inputs.definition.series_ids, inputs.snapshot.as_of):
        text = (
            f"Load {row['load_id']}, the newest of {', '.join(row['series_ids'])}, drew a warning: "
            f"{row['text']}. If the load is wrong, `cliots unload {row['load_id']}` undoes it."
        )
        yield Finding("doubtful_load", f"load {row['load_id']}", "warning", text)


def about_unchanged_reading(warehouse: Warehouse, inputs: Inputs) -> list[Finding]:
    """Keep open what was found when the reading was computed."""
    rows = findings_of_run(warehouse, inputs.previous["run_id"]) if inputs.previous else []
    return [Finding.from_row(row) for row in rows if row["kind"] not in _ABOUT_THE_RUN]


def about_missing_data(
    warehouse: Warehouse, context: Context, inputs: Inputs, source: str | None
) -> Iterator[Finding]:
    """Find the components that the stored reading is without, and data that have stopped."""
    name, as_of = inputs.definition.name, inputs.snapshot.as_of
    reading = last_nowcast(warehouse, name, as_of) if inputs.are_new else inputs.previous
    assert reading is not None
    components = {component.name: component for component in inputs.definition.components}
    for row in components_of_run(warehouse, reading["run_id"]):
        if row["reason"] and row["is_leading"]:
            text = f"{row['component']} is left out, and the index does without. {row['reason']}"
            yield Finding("left_out", row["component"], "note", text)
        elif row["reason"]:
            component = components[row["component"]]
            if row["status"] == "absent" and component.optional and component.source:
                continue  # If its source has failed, that is a finding of its own.
            # Such as the help-wanted index before 2015: nothing was lost.
            never_counted = component.optional and not has_counted(warehouse, name, component.name)
            is_never_used = row["is_quarterly"] and not inputs.definition.by.takes_quarters
            yield Finding(
                "left_out",
                component.name,
                "note" if never_counted or is_never_used else "serious",
                f"{component.name} is left out, and the index rests on the others. {row['reason']}",
                f"{name} has lost a {'stale ' * (row['status'] == 'stale')}component: "
                f"{component.name}",
            )
    for stale in about_age(warehouse, reading, as_of if inputs.is_past else clock.today()):
        is_news = _has_stopped(warehouse, context, inputs, source)
        yield replace(stale, severity="warning") if is_news else stale


def _has_stopped(
    warehouse: Warehouse, context: Context, inputs: Inputs, source: str | None
) -> bool:
    """Tell stale data from the bundled ones, and from old vintages that are being fed in."""
    definition = inputs.definition
    sources = sources_as_of(warehouse, definition.series_ids, inputs.snapshot.as_of)
    if inputs.is_past or all(row["source"] == "bundled" for row in sources):
        return False
    named = source or context.settings.source or "bundled"
    is_live = named != "bundled" and is_service(named)
    is_live = is_live or any(component.source for component in definition.components)
    *_, last = readings = reading_times(warehouse, definition.name)
    first_seen = min(r["finished_at"] for r in readings if r["period"] == last["period"])
    return (
        (is_live and not inputs.are_new)
        or data_age_days(last["period"], last["as_of"]) > STALE_AFTER_DAYS
        or bool(clock.utc_now() - first_seen >= timedelta(days=1))
    )
