"""Storing and reading the checks that runs made of their components."""

from collections.abc import Sequence

from warehouse.connection import Row, Warehouse


def save_diagnostics(
    warehouse: Warehouse,
    run_id: int,
    *,
    verdicts: Sequence[Row],
    tests: Sequence[Row],
    outliers: Sequence[Row],
) -> None:
    """Store a run's checks. A missing value or NaN becomes NULL."""
    for table, rows in {"verdicts": verdicts, "diagnostics": tests, "outliers": outliers}.items():
        warehouse.append(table, [row | {"run_id": run_id} for row in rows])


def verdicts_of_run(warehouse: Warehouse, run_id: int) -> list[Row]:
    """Return each checked `component` in order, with its `verdict` and its `failures`.

    `failures` lists the distinct reasons of the diagnostics that could not run. A row also has
    `series_id` and `growth_is_stationary`.
    """
    return warehouse.rows(
        """
        SELECT v.* EXCLUDE (run_id), coalesce(failures, []) AS failures
        FROM store.verdicts v
        LEFT JOIN (
            SELECT run_id, component, list(DISTINCT error ORDER BY error) AS failures
            FROM store.diagnostics WHERE error IS NOT NULL GROUP BY ALL
        ) USING (run_id, component)
        WHERE run_id = ? ORDER BY v.rowid
        """,
        run_id,
    )
