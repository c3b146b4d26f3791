"""Reading stored backtests."""

from warehouse.connection import Warehouse


def next_backtest_id(warehouse: Warehouse) -> int:
    """Return the id of the backtest about to be stored."""
    return int(warehouse.value("SELECT coalesce(max(backtest_id), 0) + 1 FROM store.scorecards"))


def count_backtests(warehouse: Warehouse) -> int:
    """Count the backtests stored."""
    return int(warehouse.value("SELECT count(*) FROM store.scorecards"))
