"""Fetching the series that name their own source."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from tasks.console import inform, warn
from tasks.errors import TaskError
from tasks.findings import Finding
from tasks.index.definition import SHIPPED, Component, Feed, load_definition, named_indexes
from tasks.ingest.store import describe_receipt, store_checked
from tasks.run.context import Context
from tasks.settings import Settings
from tasks.sources import read_source
from tasks.sources.files.cells.text import listing
from tasks.sources.options import ReadError
from tasks.sources.resolve import SDMX_PREFIXES
from tasks.sources.source import Source
from warehouse.connection import Warehouse
from warehouse.load import Load
from warehouse.names import match_name


def fetch_components(
    warehouse: Warehouse, context: Context, feeds: Sequence[Component | Feed], *, must_answer: bool
) -> list[Finding]:
    """Store each source under its `series`, and return a finding for each that fails.

    With `must_answer`, it is an error if those of all components fail. Other series stop no run.
    """
    wanted = defaultdict(list)
    for source, series in dict.fromkeys((c.source, c.series) for c in feeds):
        if source:
            wanted[source].append(series)
    if not wanted:
        return []
    _check_names(context)
    components = {feed.series for feed in feeds if isinstance(feed, Component) and feed.source}
    loads, failures = dict[str, list[Load]](), dict[str, str]()

    def fail(series: str, error: TaskError) -> None:
        failures[series] = f"{series} was not fetched. {error}"
        warn(failures[series])

    def store(batch: list[Load]) -> None:
        with warehouse.transaction():
            inform(describe_receipt(store_checked(warehouse, batch)))

    for source, names in wanted.items():
        for series, outcome in _fetch(source, names, context.settings):
            if isinstance(outcome, TaskError):
                fail(series, outcome)
            else:
                loads[series] = outcome
    if needed := [load for series in loads if series in components for load in loads[series]]:
        store(needed)
    elif must_answer and components:
        first = next(why for series, why in failures.items() if series in components)
        raise TaskError(f"No source of {context.definition.name} answered. {first}")
    for series in (name for name in loads if name not in components):
        try:
            store(loads[series])
        except TaskError as error:
            fail(series, error)
    lack = "The reading may lack the newest months of"
    return [
        Finding("unfetched", s, "serious" if s in components else "warning", f"{lack} {s}. {why}")
        for s, why in failures.items()
    ]


def _fetch(
    source: Source, names: list[str], settings: Settings
) -> Iterator[tuple[str, list[Load] | TaskError]]:
    """Read a source once, and give each of the series that come from it its loads."""
    try:
        loads = [
            replace(load, vintages=list(load.vintages))
            for load in read_source(source.location, settings, source, names)
        ]
    except TaskError as error:
        told = error.in_a_run() if isinstance(error, ReadError) else error
        yield from ((series, told) for series in names)
        return
    for series in names:
        try:
            yield series, _single_out(loads, _find_column(loads, series, names), series)
        except TaskError as error:
            yield series, error


def _find_column(loads: list[Load], series: str, neighbours: list[str]) -> str:
    """Find a series by its name or its publisher's code, or else take the source's only one."""
    vintages = [vintage for load in loads for vintage in load.vintages]
    held = sorted({name for vintage in vintages for name in vintage.series_ids})
    codes = {code: name for vintage in vintages for code, name in vintage.aliases.items()}
    if found := match_name(series, held, codes):
        return found[0]
    if len(held) == 1 and not any(match_name(other, held, codes) for other in neighbours):
        return held[0]
    raise TaskError(
        f"Its source holds {listing(held)}. Narrow the source to one series, or give `series` "
        "one of those names."
    )


def _single_out(loads: list[Load], name: str, series: str) -> list[Load]:
    """Keep the column `name` alone, and call it `series`."""
    kept = []
    for load in loads:
        vintages = [
            replace(v, series_ids=(series,), values=v.values[:, [at]], aliases={})
            for v in load.vintages
            for at, column in enumerate(v.series_ids)
            if column == name
        ]
        if other := {vintage.frequency for vintage in vintages} - {"monthly", "quarterly"}:
            raise TaskError(f"Its source is {other.pop()}. Choose a monthly or quarterly series.")
        if vintages:
            kept.append(replace(load, vintages=vintages))
    return kept


def _check_names(context: Context) -> None:
    """Refuse to fill a series from two sources, as an edited copy of an index easily would."""
    index = context.definition
    named = named_indexes(context.home)
    shipped = {name for name, path in named.items() if path.parent == SHIPPED}
    original = load_definition(index.name, context.home) if index.name in shipped else None
    if original and original.feeds == index.feeds:
        return  # A mistake in a copy must not stop the original.
    others = [index]
    for name in sorted(named):
        with suppress(TaskError):
            others.append(load_definition(name, context.home))
    sources = {c.series: c.source for c in index.feeds if c.source}
    for other, theirs in ((o, c) for o in others for c in o.feeds if c.series in sources):
        ours = sources[theirs.series]
        # The shipped components that name no source hold US data.
        is_foreign = other.name in shipped and ours.location.startswith(SDMX_PREFIXES)
        if ours != theirs.source and (theirs.source or is_foreign):
            raise TaskError(
                f"{index.name} would overwrite {theirs.series}, which {other.name} takes from "
                "another source. Give the component a `series` of its own."
            )
