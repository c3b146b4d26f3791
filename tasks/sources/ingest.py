"""Loading sources into the warehouse."""

from collections.abc import Iterable, Sequence
from itertools import chain

from tasks.console import warn
from tasks.settings import Settings
from tasks.sources import ReadOptions, read_source
from warehouse.connection import Warehouse
from warehouse.load import Load, Receipt
from warehouse.vintages import store_loads


def load_sources(
    warehouse: Warehouse,
    settings: Settings,
    sources: Sequence[str],
    options: ReadOptions,
    wanted: Sequence[str],
) -> Receipt:
    """Store what the sources hold. FRED is asked for the `wanted` series."""
    loads = chain.from_iterable(read_source(s, settings, options, wanted) for s in sources)
    return store_checked(warehouse, loads)


def store_checked(warehouse: Warehouse, loads: Iterable[Load]) -> Receipt:
    """Store loads, and print their warnings. Every load passes here, inside a transaction."""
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
