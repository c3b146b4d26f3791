"""Loading the data that an index needs."""

from collections.abc import Iterator, Sequence
from datetime import date

from tasks.console import inform, warn
from tasks.index.definition import Component, Definition
from tasks.ingest.store import describe_receipt, store_checked
from tasks.run.context import Context
from tasks.run.own_sources import fetch_components
from tasks.sources import read_source
from tasks.sources.options import ReadError
from tasks.sources.provenance import describe_source
from tasks.sources.resolve import US_SOURCES
from warehouse.connection import Warehouse
from warehouse.load import Load
from warehouse.names import match_name
from warehouse.snapshots import series_frequencies, sources_as_of


def load_for_index(
    warehouse: Warehouse, context: Context, source: str | None, as_of: date | None = None
) -> dict[str, str]:
    """Load the source asked for, else the configured one; then the components' own sources.

    Return why any of those was not fetched. A run for a past day fetches only the components that
    have nothing from that time.
    """
    definition = context.definition
    source = _choose_source(warehouse, definition, source or context.settings.source)
    answered = source is not None and _load_source(warehouse, context, source)
    if as_of and as_of < date.today():
        lacking = _lacking(warehouse, definition, as_of)
        return fetch_components(warehouse, context, lacking, must_answer=False)
    return fetch_components(warehouse, context, definition.components, must_answer=not answered)


def load_bundled_if_empty(warehouse: Warehouse, context: Context) -> None:
    """Let a command other than `run` be the first of a new user, or of a new index."""
    definition, is_empty = context.definition, not series_frequencies(warehouse)
    if is_empty and _unsourced(definition):
        with warehouse.transaction():
            _load_source(warehouse, context, "bundled")
    if lacking := _lacking(warehouse, definition, date.max):
        with warehouse.transaction():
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


def _load_source(warehouse: Warehouse, context: Context, source: str) -> bool:
    """Load a source for the whole index, and tell whether it answered with any of its series."""
    series_ids = context.definition.series_ids
    fetched = {c.series for c in context.definition.components if c.source}
    rest = [name for name in series_ids if name not in fetched]
    answered = False

    def loads() -> Iterator[Load]:
        nonlocal answered
        wanted = rest if source == "fred" else series_ids
        for load in read_source(source, context.settings, wanted=wanted):
            answered = answered or _answers(load, series_ids)
            yield load

    try:
        receipt = store_checked(warehouse, loads())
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
    return answered


def _answers(load: Load, series_ids: Sequence[str]) -> bool:
    if load.source in ("bundled", "fred"):
        # The snapshot brings no news. FRED is asked by name, and its vintages can be read once.
        return load.source == "fred"
    return any(match_name(s, v.series_ids, v.aliases) for v in load.vintages for s in series_ids)


def _unsourced(definition: Definition) -> list[Component]:
    return [component for component in definition.components if not component.source]


def _lacking(warehouse: Warehouse, definition: Definition, as_of: date) -> list[Component]:
    sourced = (component for component in definition.components if component.source)
    return [c for c in sourced if not sources_as_of(warehouse, [c.series], as_of)]
