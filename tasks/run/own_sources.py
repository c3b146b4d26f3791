"""Fetching the series that name their own source."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from tasks.console import inform, warn
from tasks.economies import ECONOMIES
from tasks.errors import OutageError, TaskError
from tasks.findings import Finding, Severity, cause_of
from tasks.index.catalogue import SHIPPED, load_definition, named_indexes
from tasks.index.definition import Component, Feed
from tasks.ingest.store import describe_receipt, store_holding_back
from tasks.run.context import Context
from tasks.settings import Settings
from tasks.sources import read_source
from tasks.sources.files.cells.text import listing
from tasks.sources.http import fetching_once
from tasks.sources.options import ReadError
from tasks.sources.resolve import SDMX_PREFIXES
from tasks.sources.services.key_indicators import KeyIndicators, as_load, parse_indicator
from tasks.sources.services.sdmx_client import NoDataError, Query
from tasks.sources.source import Source
from warehouse import clock
from warehouse.connection import Warehouse
from warehouse.load import Load, Vintage
from warehouse.names import match_name
from warehouse.snapshots import series_frequencies


def plan_downloads(home: Path, settings: Settings, indexes: Sequence[str]) -> KeyIndicators:
    """Note what these indexes will ask of the OECD, so that it is asked for all of them at once."""
    feeds = []
    for index in indexes:
        with suppress(Exception):  # Its own run meets the same failure, and alerts on it.
            feeds += load_definition(index, home).feeds
    return KeyIndicators(settings, filter(None, map(indicator_of, feeds)))


def indicator_of(feed: Component | Feed) -> Query | None:
    """Return a series' query, if it is one of the OECD's key indicators."""
    return parse_indicator(feed.source.location) if feed.source else None


def fetch_components(
    warehouse: Warehouse, context: Context, feeds: Sequence[Component | Feed], *, must_answer: bool
) -> list[Finding]:
    """Store each source under its `series`, and return a finding for each that fails.

    With `must_answer`, it is an error if those of all components fail. Other series stop no run.
    """
    if not (feeds := [feed for feed in feeds if feed.source]):
        return []
    loads, errors = _read_feeds(context, feeds)
    components = {feed.series: feed for feed in feeds if isinstance(feed, Component)}
    required = [series for series, component in components.items() if not component.optional]
    if must_answer and components and errors.keys() >= components.keys():
        series, name = next(iter(components)), context.definition.name
        message = f"No source of {name} answered. {series} was not fetched. {errors[series]}"
        raise OutageError(message, str(errors[series]))
    failures, stored = defaultdict(list), series_frequencies(warehouse) if errors else {}
    for feed in (feed for feed in feeds if feed.series in errors):
        # The OECD lacks some series of most economies.
        is_absent = isinstance(errors[feed.series], NoDataError) and indicator_of(feed)
        if not is_absent or feed.series in (*required, *stored):
            failures[str(errors[feed.series])].append(feed.series)
    if loads:
        receipt, faults = store_holding_back(warehouse, lambda: loads, lambda: required)
        inform(describe_receipt(receipt))
        force = f"If it is right, use `cliots ingest --force --index {context.definition.name}`."
        for series, fault in faults.items():
            failures[f"It was refused: {fault}. {force}"].append(series)
    findings = []
    for why, failed in failures.items():
        names = listing(list(dict.fromkeys(failed)))
        said = f"{names} {'were' if failed[1:] else 'was'} not fetched. {why}"
        warn(said)
        text = f"The reading may lack the newest months of {names}. {said}"
        for series in failed:
            severity: Severity = "serious" if series in components else "warning"
            findings.append(Finding("unfetched", series, severity, text, cause=cause_of(why)))
    return findings


def read_own_sources(context: Context) -> list[Load]:
    """Read all that an index names a source for, to be stored by hand."""
    with fetching_once():
        loads, errors = _read_feeds(context, [f for f in context.definition.feeds if f.source])
    if not loads:
        none = f"{context.definition.name} names no source of its own. Give a source to load."
        raise next(iter(errors.values()), TaskError(none))
    for series, error in errors.items():
        warn(f"{series} was not fetched. {error}")
    return loads


def _read_feeds(
    context: Context, feeds: Sequence[Component | Feed]
) -> tuple[list[Load], dict[str, TaskError]]:
    """Read each source once. Return the loads, and the error of each series that has none."""
    _check_names(context)
    settings, loads, errors = context.settings, [], {}
    queries = {feed.series: query for feed in feeds if (query := indicator_of(feed))}
    indicators, found = context.indicators or KeyIndicators(settings, queries.values()), {}
    for series, query in queries.items():
        try:
            found[series] = query, indicators.read(query)
        except TaskError as error:
            errors[series] = error
    loads += [as_load(found, clock.today())] if found else []
    wanted = defaultdict(list)
    for source, series in dict.fromkeys((feed.source, feed.series) for feed in feeds):
        if source and series not in queries:
            wanted[source].append(series)
    for source, names in wanted.items():
        for series, outcome in _fetch(source, names, settings):
            if isinstance(outcome, TaskError):
                errors[series] = outcome
            else:
                loads += outcome
    growths = [feed.series for feed in feeds if feed.source and feed.source.chain]
    return [replace(x, vintages=[_chained(v, growths) for v in x.vintages]) for x in loads], errors


def _chained(vintage: Vintage, series_ids: Sequence[str]) -> Vintage:
    """Turn these series' percent changes into levels that start from 100."""
    if not (is_growth := np.isin(vintage.series_ids, series_ids)).any():
        return vintage
    levels = 100 * np.nancumprod(1 + vintage.values / 100, axis=0)
    values = np.where(is_growth & ~np.isnan(vintage.values), levels, vintage.values)
    return replace(vintage, values=values, whole=True)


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
    sources = {feed.series: feed.source for feed in index.feeds if feed.source}
    found = named_indexes(context.home)
    economies = {e.name for e in ECONOMIES if any(f"_{e.code}_" in name for name in sources)}
    shipped = {name for name, path in found.items() if path.parent == SHIPPED}
    shipped |= economies - found.keys()
    if index.name in shipped and load_definition(index.name, context.home).feeds == index.feeds:
        return  # A mistake in a copy must not stop the original.
    others = [index]
    for name in sorted({*found, *economies}):
        with suppress(TaskError):
            others.append(load_definition(name, context.home))
    for other, theirs in ((o, c) for o in others for c in o.feeds if c.series in sources):
        ours = sources[theirs.series]
        # The shipped components that name no source hold US data.
        is_foreign = other.name in shipped and ours.location.startswith(SDMX_PREFIXES)
        if ours != theirs.source and (theirs.source or is_foreign):
            raise TaskError(
                f"{index.name} would overwrite {theirs.series}, which {other.name} takes from "
                "another source. Give the component a `series` of its own."
            )
