"""Storing and reading the checks that runs made of their components."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from warehouse.connection import Row, Warehouse


@dataclass(frozen=True)
class Record:
    """What earlier runs of an index found: rows of `verdicts`, oldest first, and of `outliers`."""

    verdicts: list[Row]
    outliers: list[Row]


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


def earlier_record(
    warehouse: Warehouse, index_name: str, as_of: date, *, with_past: bool
) -> Record:
    """Return what an index's finished runs found up to a day, each outlier at its strongest.

    A look at the past tells nobody, so it counts only `with_past`.
    """
    runs = """
        JOIN store.runs USING (run_id) WHERE index_name = ? AND as_of <= ? AND (? OR NOT is_past)
    """
    verdicts = f"SELECT v.*, as_of FROM store.verdicts v {runs} ORDER BY as_of, run_id"
    outliers = f"""
        SELECT series_id, period, arg_max(t_stat, abs(t_stat)) AS t_stat
        FROM store.outliers {runs} AND t_stat IS NOT NULL GROUP BY ALL
    """
    return Record(
        *(warehouse.rows(sql, index_name, as_of, with_past) for sql in (verdicts, outliers))
    )
