"""Where data came from, in words."""

from datetime import date

from warehouse.connection import Warehouse
from warehouse.snapshots import sources_as_of

_NAMES = {
    "bundled": "bundled snapshot of FRED-MD",
    "fred": "FRED",
    "fred-md": "FRED-MD",
    "eurostat": "Eurostat",
    "ecb": "ECB",
    "oecd": "OECD",
}


def describe_sources(warehouse: Warehouse, series_ids: list[str], as_of: date) -> str:
    """Say where these series came from, with the vintage of each source."""
    rows = sources_as_of(warehouse, series_ids, as_of)
    return "; ".join(describe_source(row["source"], row["vintage_date"]) for row in rows)


def describe_source(source: str, vintage_date: date) -> str:
    """Name one source and its vintage."""
    return f"{_NAMES.get(source, source)}, vintage {vintage_date}"
