"""Loading the data that an index needs."""

from datetime import date

from tasks.console import inform, warn
from tasks.index.context import Context
from tasks.index.definition import Definition
from tasks.sources import ReadOptions
from tasks.sources.ingest import describe_receipt, load_sources
from tasks.sources.provenance import describe_source
from warehouse.connection import Warehouse
from warehouse.snapshots import series_frequencies, sources_as_of


def load_for_index(warehouse: Warehouse, context: Context, source: str | None) -> None:
    """Load the source asked for, else the configured one.

    With neither, the bundled snapshot serves, unless the user has loaded enough components.
    """
    source = source or context.settings.source
    if source is None and _has_own_data(warehouse, context.definition):
        return
    receipt = load_sources(
        warehouse,
        context.settings,
        [source or "bundled"],
        ReadOptions(),
        context.definition.series_ids,
    )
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
