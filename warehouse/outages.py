"""What has worked before, by which an outage is told from a mistake."""

from warehouse.connection import Row, Warehouse


def last_good_run(warehouse: Warehouse, index_name: str) -> Row | None:
    """Return an index's last run that was no look at the past and did not fail.

    While a source is failing, a run that asks no source and finds no new load does not count.
    """
    return warehouse.row(
        """
        WITH good AS (
            SELECT *, run_id IN (FROM store.source_runs) AS asked
            FROM store.runs WHERE index_name = $1 AND NOT is_past
            -- A run that fails after its commit has two rows.
            AND started_at NOT IN (SELECT started_at FROM store.runs WHERE status = 'failed')
        ), outages AS (
            SELECT run_id, least(
                (SELECT min(finished_at) FROM good WHERE asked AND run_id > a.run_id),
                (SELECT min(loaded_at) FROM store.loads WHERE loaded_at > raised_at),
                'infinity'::TIMESTAMP
            ) AS ended
            FROM store.alerts a
            WHERE index_name = $1 AND kind = 'failure' AND run_id IN (FROM store.source_runs)
        )
        FROM good WHERE asked OR NOT EXISTS (
            FROM outages WHERE outages.run_id < good.run_id AND good.finished_at < ended
        )
        ORDER BY run_id DESC LIMIT 1
        """,
        index_name,
    )


def open_failures(warehouse: Warehouse, index_name: str) -> list[Row]:
    """Return the failure alerts raised since an index's last good run, oldest first."""
    good = last_good_run(warehouse, index_name)
    return warehouse.rows(
        """
        SELECT * FROM store.alerts WHERE kind = 'failure' AND index_name = ? AND run_id > ?
        ORDER BY run_id
        """,
        index_name,
        good["run_id"] if good else 0,
    )


def sources_loaded(warehouse: Warehouse) -> list[str]:
    """List every service, file and address that data have come from."""
    rows = warehouse.rows("SELECT DISTINCT unnest([source, origin]) AS name FROM store.loads")
    return [row["name"] for row in rows]


def unfetched_in(warehouse: Warehouse, index_name: str, run_id: int) -> list[Row]:
    """List the series that a run could not fetch, each with the run `before` that spell began.

    A failed run ends a spell, so that the recovery alert after it is not the last word.
    """
    return warehouse.rows(
        """
        SELECT series_id, reason, (
            SELECT coalesce(max(run_id), 0) FROM store.runs
            WHERE index_name = $1 AND run_id < $2 AND NOT is_past AND run_id NOT IN (
                SELECT run_id FROM store.unfetched WHERE series_id = u.series_id
            )
        ) AS before
        FROM store.unfetched u WHERE run_id = $2 ORDER BY series_id
        """,
        index_name,
        run_id,
    )
