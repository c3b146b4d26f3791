"""Reading many indexes at once. Each function is one query, however many there are."""

from collections.abc import Sequence
from datetime import date

from warehouse.connection import Row, Warehouse


def last_nowcasts(warehouse: Warehouse, index_names: Sequence[str], as_of: date) -> dict[str, Row]:
    """Return each index's newest nowcast up to a day, by name.

    It has the `previous_value` of the reading before, and whether the second opinion `agrees`.
    """
    sql = """
        SELECT n.*, before.value AS previous_value, agrees
        FROM store.nowcasts n SEMI JOIN store.standing USING (run_id)
        LEFT JOIN store.second_opinions USING (run_id)
        LEFT JOIN store.nowcasts before ON before.run_id = n.previous_run_id
        WHERE list_contains($1, n.index_name) AND n.as_of <= $2
        QUALIFY row_number() OVER (
            PARTITION BY n.index_name ORDER BY n.as_of DESC, n.run_id DESC
        ) = 1
    """
    return {row["index_name"]: row for row in warehouse.rows(sql, list(index_names), as_of)}


def histories(warehouse: Warehouse, run_ids: Sequence[int]) -> dict[int, Row]:
    """Return each run's monthly `probabilities`, and whether each month is `dated` a recession."""
    sql = """
        SELECT run_id, list(value ORDER BY period) AS probabilities,
            list(reference_state = 'recession' ORDER BY period) AS dated
        FROM store.index_months WHERE run_id IN (SELECT unnest($1::INTEGER[])) GROUP BY run_id
    """
    return {row["run_id"]: row for row in warehouse.rows(sql, list(run_ids))}


def last_values(
    warehouse: Warehouse, wanted: Sequence[tuple[str, date]], count: int
) -> dict[tuple[str, date], dict[date, float]]:
    """Return the last values of each series as known on its day, by period."""
    sql = """
        SELECT series_id, as_of, period, value FROM (
            FROM store.changes JOIN (
                SELECT unnest($1::VARCHAR[]) AS series_id, unnest($2::DATE[]) AS as_of
            ) USING (series_id)
            WHERE vintage_date <= as_of
            QUALIFY row_number() OVER (
                PARTITION BY series_id, as_of, period ORDER BY vintage_date DESC, sequence DESC
            ) = 1
        )
        WHERE value IS NOT NULL
        QUALIFY row_number() OVER (PARTITION BY series_id, as_of ORDER BY period DESC) <= $3
    """
    found: dict[tuple[str, date], dict[date, float]] = {pair: {} for pair in wanted}
    if wanted:
        for row in warehouse.rows(sql, *map(list, zip(*found, strict=True)), count):
            found[row["series_id"], row["as_of"]][row["period"]] = row["value"]
    return found
