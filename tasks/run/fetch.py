"""Loading the data that an index needs."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from functools import partial

from tasks.console import inform, warn
from tasks.errors import TaskError
from tasks.findings import Finding
from tasks.index.catalogue import load_definition
from tasks.index.definition import Component, Definition, Feed, Leading
from tasks.ingest.store import describe_receipt, store_holding_back
from tasks.run.context import Context
from tasks.run.own_sources import fetch_components, indicator_of
from tasks.sources import read_source
from tasks.sources.options import ReadError
from tasks.sources.provenance import describe_source
from tasks.sources.resolve import US_SOURCES
from tasks.sources.source import Source
from warehouse import clock
from warehouse.connection import Warehouse
from warehouse.load import Load
from warehouse.names import match_name
from warehouse.snapshots import series_aliases, series_frequencies, sources_as_of


def load_for_index(
    warehouse: Warehouse, context: Context, source: str | None, as_of: date | None = None
) -> list[Finding]:
    """Load the source asked for, else the configured one; then the components' own sources.

    Each load that passes the gate is committed, whatever becomes of the run.
    """
    definition, answered, findings = context.definition, False, list[Finding]()
    if source := _choose_source(warehouse, definition, source or context.settings.source):
        answered, findings = _load_source(warehouse, context, source)
    # FRED is asked for these apart, so that one that it lacks stops no run.
    from_fred = [
        Feed(series=name, source=Source(location=f"fred:{name}"))
        for name in _only_leading(definition)
        if source == "fred" and not any(f.source and f.series == name for f in definition.feeds)
    ]
    # What is fetched is dated today, so an earlier day asks only for what it lacks altogether.
    if as_of and as_of < clock.today():
        lacking = [*_lacking(warehouse, definition, as_of), *from_fred]
        return findings + fetch_components(warehouse, context, lacking, must_answer=False)
    feeds = [*definition.feeds, *from_fred]
    return findings + fetch_components(warehouse, context, feeds, must_answer=not answered)


def load_bundled_if_empty(warehouse: Warehouse, context: Context) -> None:
    """Let a command other than `run` be the first of a new user, or of a new index."""
    definition, is_empty = context.definition, not series_frequencies(warehouse)
    if is_empty and _unsourced(definition):
        _load_source(warehouse, context, "bundled")
    if lacking := _lacking(warehouse, definition, date.max):
        fetch_components(warehouse, context, lacking, must_answer=is_empty)


def _choose_source(warehouse: Warehouse, definition: Definition, named: str | None) -> str | None:
    """With no source named, the snapshot serves, unless the user has loaded enough components."""
    unsourced = _unsourced(definition)
    # The schedule names one source for all its indexes, whatever their country.
    if named in US_SOURCES and not unsourced:
        inform(f"Each component of {definition.name} has its own source, so {named} is not loaded.")
        return None
    if named:
        return named
    sources = (sources_as_of(warehouse, c.series_ids, date.max) for c in unsourced)
    own = sum(any(row["source"] != "bundled" for row in rows) for rows in sources)
    return None if own >= min(definition.quorum, len(unsourced)) else "bundled"


def _load_source(warehouse: Warehouse, context: Context, source: str) -> tuple[bool, list[Finding]]:
    """Load a source for the whole index, and tell whether it answered with any of its series.

    A series that the gate refuses is held back, if no watched index needs it.
    """
    series_ids = context.definition.series_ids
    fetched = {c.series for c in context.definition.feeds if c.source}
    fetched.update(_only_leading(context.definition))
    rest = [name for name in series_ids if name not in fetched]
    answered = False

    def loads() -> Iterator[Load]:
        nonlocal answered
        wanted = rest if source == "fred" else series_ids
        for load in read_source(source, context.settings, wanted=wanted):
            answered = answered or _answers(load, series_ids)
            yield load

    try:
        needed = partial(_watched_series, warehouse, context)
        receipt, held_back = store_holding_back(warehouse, loads, needed)
    except ReadError as error:
        raise error.in_a_run() from None
    inform(describe_receipt(receipt))
    held = sources_as_of(warehouse, rest, date.max)
    if held and receipt.newest_vintage and receipt.newest_vintage < held[0]["vintage_date"]:
        warn(
            f"This source's vintage, {receipt.newest_vintage}, is older than one already held "
            f"({describe_source(**held[0])}). The current reading uses the newer; for the older "
            f"give --as-of {receipt.newest_vintage}."
        )
    text = (
        "{} was held back, and the rest was loaded: {}. No watched index needs it. If it is right, "
        "load its source with `cliots ingest --force`."
    )
    return answered, [
        Finding("held_back", s, "note", text.format(s, why)) for s, why in held_back.items()
    ]


def _watched_series(warehouse: Warehouse, context: Context) -> set[str]:
    indexes = [context.definition]
    for index in context.settings.watched():
        with suppress(TaskError):  # Its own run reports it.
            indexes.append(load_definition(index, context.home))
    names = {name for each in indexes for name in {*each.series_ids} - {*_only_leading(each)}}
    aliases = series_aliases(warehouse)
    return {aliases.get(name, name) for name in names}


def _answers(load: Load, series_ids: Sequence[str]) -> bool:
    if load.source in ("bundled", "fred"):
        # The snapshot brings no news. FRED is asked by name, and its vintages can be read once.
        return load.source == "fred"
    return any(match_name(s, v.series_ids, v.aliases) for v in load.vintages for s in series_ids)


def _only_leading(definition: Definition) -> list[str]:
    needed = definition.model_copy(update={"leading": Leading()}).series_ids
    return [name for name in definition.series_ids if name not in needed]


def _unsourced(definition: Definition) -> list[Component]:
    return [component for component in definition.components if not component.source]


def _lacking(warehouse: Warehouse, definition: Definition, as_of: date) -> list[Component | Feed]:
    sourced = [feed for feed in definition.feeds if feed.source]
    lacking = [c for c in sourced if not sources_as_of(warehouse, [c.series], as_of)]
    # An economy that has been fetched still lacks the series that the OECD does not have.
    if any(indicator_of(feed) for feed in sourced if feed not in lacking):
        return [feed for feed in lacking if not indicator_of(feed)]
    return lacking
