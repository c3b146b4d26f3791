"""What the warehouse holds: its loads and its series."""

from collections import defaultdict

from warehouse.connection import Row, Warehouse
from warehouse.snapshots import series_aliases


def active_loads(warehouse: Warehouse) -> list[Row]:
    """Return the loads that have not been undone, oldest first."""
    return warehouse.rows("FROM store.loads WHERE unloaded_at IS NULL ORDER BY load_id")


def last_override(warehouse: Warehouse, load_ids: list[int], others: list[int]) -> int | None:
    """Return the last of the `others` to change a series after these loads last gave it."""
    if not load_ids or max(others, default=0) <= min(load_ids):
        return None
    last: int | None = warehouse.value(
        """
        SELECT max(load_id) FROM store.changes
        JOIN (
            SELECT series_id, max(load_id) AS given_by FROM store.vintages
            WHERE load_id IN (SELECT unnest($1::INTEGER[])) GROUP BY series_id
        ) USING (series_id)
        WHERE load_id > given_by AND load_id IN (SELECT unnest($2::INTEGER[]))
        """,
        load_ids,
        others,
    )
    return last


def unloaded_since(warehouse: Warehouse, run_id: int) -> list[int]:
    """List the loads that were active when a run finished, and have been undone since."""
    sql = """
        SELECT load_id FROM store.loads, store.runs
        WHERE run_id = ? AND unloaded_at > finished_at AND loaded_at <= finished_at ORDER BY 1
    """
    return [row["load_id"] for row in warehouse.rows(sql, run_id)]


def unloaded_since_last_runs(warehouse: Warehouse) -> dict[str, int]:
    """Give, by index, the first load that stood at its last good run and has been undone since."""
    sql = """
        SELECT index_name, min(load_id) AS load_id FROM store.loads, (
            SELECT index_name, arg_max(finished_at, run_id) AS finished_at FROM store.runs
            WHERE NOT is_past AND status <> 'failed' GROUP BY index_name
        )
        WHERE unloaded_at > finished_at AND loaded_at <= finished_at GROUP BY index_name
    """
    return {row["index_name"]: row["load_id"] for row in warehouse.rows(sql)}


def sources_loaded(warehouse: Warehouse) -> list[str]:
    """List every service, file and address that data have come from."""
    rows = warehouse.rows("SELECT DISTINCT unnest([source, origin]) AS name FROM store.loads")
    return [row["name"] for row in rows]


def list_series(warehouse: Warehouse) -> list[Row]:
    """Return the view `series`, with each one's aliases, vintages and newest vintage's load."""
    rows = warehouse.rows(
        """
        SELECT s.*, vintages, source, load_id FROM series s
        JOIN (
            SELECT series_id, count(DISTINCT vintage_date) AS vintages,
                last(load_id ORDER BY vintage_date, load_id) AS load_id
            FROM store.vintages GROUP BY series_id
        ) USING (series_id)
        JOIN store.loads USING (load_id)
        ORDER BY lower(series_id), series_id
        """
    )
    codes = defaultdict(list)
    for alias, series_id in series_aliases(warehouse).items():
        codes[series_id].append(alias)
    return [row | {"aliases": codes[row["series_id"]]} for row in rows]
