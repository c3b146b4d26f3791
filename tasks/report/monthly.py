"""The monthly report: what it holds, and where it is kept."""

import hashlib
import json
import re
from contextlib import suppress
from datetime import date
from pathlib import Path

from tasks.console import warn
from tasks.errors import TaskError
from tasks.reading.query import read_reading
from tasks.reading.text import (
    component_table,
    describe_coverage,
    describe_next_month,
    describe_opinion,
    describe_provisional,
    describe_rule,
    next_month_table,
)
from tasks.report.charts import recession_shading
from tasks.report.checks import checks_section
from tasks.report.health import health_section
from tasks.report.history import components_section, index_chart
from tasks.report.page import write_page
from tasks.report.record import hindsight_section, is_us_index, replay_section
from warehouse.connection import Warehouse
from warehouse.report import index_months_of_run
from warehouse.results import nowcast_of_run

# Each weighs 5 MB, and any of them can be written again by its run.
_PAST_PAGES_KEPT = 12


def write_report(
    warehouse: Warehouse,
    home: Path,
    index_name: str,
    as_of: date | None = None,
    *,
    output: Path | None = None,
) -> Path:
    """Write the page of the latest reading over the last one, and return its path.

    With `as_of` it is the page of a past reading: that has a file of its own, and leaves out the
    backtest, which knows what came later.
    """
    reading = read_reading(warehouse, index_name, as_of)
    nowcast = nowcast_of_run(warehouse, reading.run_id)
    assert nowcast is not None
    definition = json.loads(nowcast["definition"])
    months = index_months_of_run(warehouse, reading.run_id)
    shading = recession_shading(months["reference_state"] == "recession")
    needed = reading.what_it_would_take
    is_us = is_us_index(definition)
    record = None if as_of else replay_section(warehouse, reading, definition, shading)
    if is_us and not record:
        record = hindsight_section(warehouse, reading, months["value"], shading)

    folder, stem = home / "reports", _file_stem(index_name)
    name = f"{stem}.as-of-{reading.as_of}.html" if as_of else f"{stem}.html"
    path = write_page(
        "monthly.html",
        output or folder / name,
        [reading.source, *([record["source"]] if record else [])],
        reading=reading,
        labels=reading.labels,
        opinion=reading.second_opinion and describe_opinion(reading.second_opinion),
        provisional=reading.provisional and describe_provisional(reading.period),
        coverage=describe_coverage(reading),
        next_month=needed and (describe_next_month(needed), next_month_table(needed)),
        past_day=as_of,
        chronology=definition["chronology"],
        is_us=is_us,
        rules=[describe_rule(reading.rule, in_recession=state) for state in (False, True)],
        first_period=months.index[0],
        index_chart=index_chart(reading, months, shading),
        component_table=component_table(reading),
        components=components_section(warehouse, reading, definition, months.index, shading),
        record=record,
        health=health_section(warehouse, reading),
        checks=checks_section(warehouse, reading, months.index[0], shading),
    )
    if as_of and not output:
        _drop_old_pages(path, stem)
    return path


def write_run_report(
    warehouse: Warehouse, home: Path, index_name: str, as_of: date | None
) -> Path | None:
    """Write a run's page. Its reading is published by then, so a failure here is a warning."""
    try:
        return write_report(warehouse, home, index_name, as_of)
    except TaskError as error:
        warn(str(error))
        return None


def _file_stem(index_name: str) -> str:
    """Keep a plain name. Any other gets a hash, so that two indexes never share a file."""
    plain = re.sub(r"\W+", "-", index_name).strip("-")[:50]
    if plain == index_name:
        return plain
    digest = hashlib.sha256(index_name.encode(errors="replace")).hexdigest()
    return f"{plain or 'index'}-{digest[:8]}"


def _drop_old_pages(newest: Path, stem: str) -> None:
    # Tidying up is no reason to fail a run.
    with suppress(OSError):
        others = set(newest.parent.glob(f"{stem}.as-of-????-??-??.html")) - {newest}
        by_age = sorted(others, key=lambda page: page.stat().st_mtime_ns, reverse=True)
        for page in by_age[_PAST_PAGES_KEPT - 1 :]:
            page.unlink()
