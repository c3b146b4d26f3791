"""Loading sources into the warehouse."""

from collections.abc import Sequence
from datetime import date
from itertools import chain

from tasks.console import inform, warn
from tasks.index.definition import Definition
from tasks.run import Context, describe_source
from tasks.sources import ReadOptions, read_source
from warehouse.connection import Warehouse
from warehouse.load import Receipt
from warehouse.snapshots import series_frequencies, sources_as_of
from warehouse.vintages import store_loads


def load_sources(
    warehouse: Warehouse, context: Context, sources: Sequence[str], options: ReadOptions
) -> Receipt:
    """Store what the sources hold. FRED is asked for the series of the index."""
    settings, wanted = context.settings, context.definition.series_ids
    loads = chain.from_iterable(read_source(s, settings, options, wanted) for s in sources)
    receipt = store_loads(warehouse, loads)
    for warning in receipt.warnings:
        warn(warning)
    return receipt


def describe_receipt(receipt: Receipt) -> str:
    """Say in one line what a load changed."""
    return (
        f"Loaded {receipt.series:,} series: {receipt.added:,} values added, "
        f"{receipt.revised:,} revised, {receipt.withdrawn:,} withdrawn."
    )


def load_for_index(warehouse: Warehouse, context: Context, source: str | None) -> None:
    """Load the source asked for, else the configured one.

    With neither, the bundled snapshot serves, unless the user has loaded enough components.
    """
    source = source or context.settings.source
    if source is None and _has_own_data(warehouse, context.definition):
        return
    receipt = load_sources(warehouse, context, [source or "bundled"], ReadOptions())
    inform(describe_receipt(receipt))
    held = sources_as_of(warehouse, context.definition.series_ids, date.max)
    if held and receipt.newest_vintage and receipt.newest_vintage < held[0]["vintage_date"]:
        warn(
            f"This source's vintage, {receipt.newest_vintage}, is older than one already held "
            f"({describe_source(**held[0])}). The current reading uses the newer; for the older "
            f"give --as-of {receipt.newest_vintage}."
        )


def load_bundled_if_empty(warehouse: Warehouse, context: Context) -> None:
    """Let a command other than `run` be a new user's first."""
    if not series_frequencies(warehouse):
        with warehouse.transaction():
            load_for_index(warehouse, context, "bundled")


def _has_own_data(warehouse: Warehouse, definition: Definition) -> bool:
    sources = (sources_as_of(warehouse, c.series_ids, date.max) for c in definition.components)
    own = sum(any(row["source"] != "bundled" for row in rows) for rows in sources)
    return own >= definition.quorum
