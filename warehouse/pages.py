"""What a report's page depends on, beside its reading."""

from warehouse.connection import Warehouse


def count_backtests(warehouse: Warehouse) -> int:
    """Count the backtests stored. A page shows the latest of its index."""
    return int(warehouse.value("SELECT count(*) FROM store.scorecards"))
