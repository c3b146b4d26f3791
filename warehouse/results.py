"""Reading what runs published."""

from datetime import date

import pandas as pd

from warehouse.connection import Row, Warehouse

_NOWCASTS = """
    SELECT n.*, r.input_hash, r.definition_hash, r.is_past
    FROM store.nowcasts n LEFT JOIN store.runs r USING (run_id)
"""


def next_run_id(warehouse: Warehouse) -> int:
    """Return the id of the run about to be recorded."""
    return int(warehouse.value("SELECT coalesce(max(run_id), 0) + 1 FROM store.runs"))


def last_nowcast(warehouse: Warehouse, index_name: str, as_of: date = date.max) -> Row | None:
    """Return the newest nowcast of an index up to a day, but none that an unload has replaced."""
    return warehouse.row(
        f"""
        {_NOWCASTS} SEMI JOIN store.standing USING (run_id)
        WHERE n.index_name = ? AND n.as_of <= ? ORDER BY n.as_of DESC, run_id DESC LIMIT 1
        """,
        index_name,
        as_of,
    )


def last_current_nowcast(warehouse: Warehouse, index_name: str) -> Row | None:
    """Return the newest nowcast that was not a look at the past, and so could send alerts."""
    return warehouse.row(
        f"{_NOWCASTS} WHERE n.index_name = ? AND NOT is_past ORDER BY run_id DESC", index_name
    )


def nowcast_of_run(warehouse: Warehouse, run_id: int) -> Row | None:
    """Return what one run published."""
    return warehouse.row("SELECT * FROM store.nowcasts WHERE run_id = ?", run_id)


def published_indexes(warehouse: Warehouse) -> list[str]:
    """List the indexes that have a reading, the most recently run first."""
    sql = "SELECT index_name FROM store.nowcasts GROUP BY ALL ORDER BY max(run_id) DESC"
    return [row["index_name"] for row in warehouse.rows(sql)]


def last_run(warehouse: Warehouse, index_name: str) -> Row | None:
    """Return an index's most recent run that was not a look at the past, and did not fail."""
    sql = """
        FROM store.runs WHERE index_name = ? AND NOT is_past AND status <> 'failed'
        ORDER BY run_id DESC LIMIT 1
    """
    return warehouse.row(sql, index_name)


def components_of_run(warehouse: Warehouse, run_id: int) -> list[Row]:
    """Return a run's components in order, each with its figures for the month of the reading."""
    return warehouse.rows(
        """
        SELECT c.* EXCLUDE (run_id, position), m.growth, m.filtered_probability, m.weight,
            m.contribution, m.evidence
        FROM store.components c
        JOIN store.nowcasts n USING (run_id)
        LEFT JOIN store.component_months m
            ON m.run_id = c.run_id AND m.component = c.component AND m.period = n.period
        WHERE c.run_id = ? ORDER BY position
        """,
        run_id,
    )


def has_counted(warehouse: Warehouse, index_name: str, component: str) -> bool:
    """Tell whether a component was ever in a current reading of an index."""
    sql = """
        SELECT count(*) FROM store.components JOIN store.runs USING (run_id)
        WHERE index_name = ? AND component = ? AND reason IS NULL AND NOT is_past
    """
    return bool(warehouse.value(sql, index_name, component))


def outlook_of_run(warehouse: Warehouse, run_id: int) -> list[Row]:
    """Return a run's probabilities for the months ahead."""
    sql = "SELECT * EXCLUDE (run_id) FROM store.outlook WHERE run_id = ? ORDER BY months_ahead"
    return warehouse.rows(sql, run_id)


def moves_of_run(warehouse: Warehouse, run_id: int) -> list[Row]:
    """Return a run's split of the change, the largest mover first."""
    return warehouse.rows(
        """
        SELECT * EXCLUDE (run_id) FROM store.moves WHERE run_id = ?
        ORDER BY abs(new_months + revisions + refit) DESC, component
        """,
        run_id,
    )


def second_opinion_of_run(warehouse: Warehouse, run_id: int) -> Row | None:
    """Return what the other method said. A run of format 5 asked only one."""
    sql = "SELECT * EXCLUDE (run_id) FROM store.second_opinions WHERE run_id = ?"
    return warehouse.row(sql, run_id)


def smoothed_index(warehouse: Warehouse, run_id: int) -> pd.DataFrame:
    """Return a run's probability of recession given all its months, as `value` by `period`."""
    sql = """
        SELECT period, smoothed AS value FROM store.index_months
        WHERE run_id = ? AND smoothed IS NOT NULL ORDER BY period
    """
    return warehouse.frame(sql, run_id)
