"""The findings that runs stored."""

from datetime import date

from warehouse.clock import utc_now
from warehouse.connection import Row, Warehouse


def open_findings(warehouse: Warehouse) -> list[Row]:
    """Return the view `findings`."""
    return warehouse.rows("FROM main.findings")


def findings_of_run(warehouse: Warehouse, run_id: int) -> list[Row]:
    """Return what was wrong when one run ended."""
    return warehouse.rows("FROM store.findings WHERE run_id = ? ORDER BY rowid", run_id)


def open_failures(warehouse: Warehouse, index_name: str) -> list[Row]:
    """Return the failures since an index's last good run that an alert has told of."""
    return warehouse.rows("FROM store.open_failures WHERE index_name = ? AND alerted", index_name)


def causes_alerted_elsewhere(warehouse: Warehouse, index_name: str) -> set[tuple[str, str]]:
    """Return the kind and cause of what another index has just found, and has alerted on."""
    sql = """
        SELECT kind, cause FROM main.findings JOIN store.runs USING (index_name, run_id)
        WHERE index_name <> ? AND alerted AND cause IS NOT NULL
            -- An index that is no longer run must not keep the others quiet.
            AND finished_at > ?::TIMESTAMP - INTERVAL 1 HOUR
    """
    return {(row["kind"], row["cause"]) for row in warehouse.rows(sql, index_name, utc_now())}


def alerted_since(warehouse: Warehouse, index_name: str, as_of: date) -> list[Row]:
    """Return what was open and alerted in any run as of this day or later."""
    sql = """
        SELECT DISTINCT kind, subject, period FROM store.findings JOIN store.runs USING (run_id)
        WHERE index_name = ? AND as_of >= ? AND alerted
    """
    return warehouse.rows(sql, index_name, as_of)


def last_good_run(warehouse: Warehouse, index_name: str) -> Row | None:
    """Return the `run_id` and `finished_at` of the last run that showed the index to work."""
    return warehouse.row("FROM store.last_good_runs WHERE index_name = ?", index_name)
