"""Reading what the report shows beyond the reading. All but the backtest belongs to one run."""

import json

import pandas as pd

from warehouse.connection import Row, Warehouse


def index_months_of_run(warehouse: Warehouse, run_id: int) -> pd.DataFrame:
    """Return a run's `value`, `state`, `reference_state` and `second_opinion`, by `period`."""
    sql = "SELECT * EXCLUDE (run_id) FROM store.index_months WHERE run_id = ? ORDER BY period"
    return warehouse.frame(sql, run_id).set_index("period")


def component_months_of_run(warehouse: Warehouse, run_id: int) -> pd.DataFrame:
    """Return each `component`'s growth, probability, screening and points, by `period`."""
    sql = """
        SELECT component, period, growth, filtered_probability, screened, evidence, contribution
        FROM store.component_months WHERE run_id = ? ORDER BY period
    """
    return warehouse.frame(sql, run_id).set_index("period")


def estimates_of_run(warehouse: Warehouse, run_id: int) -> list[Row]:
    """Return each `component`'s `parameter`s, with `estimate` and `standard_error`."""
    sql = "SELECT * EXCLUDE (run_id) FROM store.estimates WHERE run_id = ? ORDER BY rowid"
    return warehouse.rows(sql, run_id)


def outliers_of_run(warehouse: Warehouse, run_id: int) -> pd.DataFrame:
    """Return the `type` of each outlier of each `component`, by `period`."""
    sql = "SELECT component, period, type FROM store.outliers WHERE run_id = ? ORDER BY period"
    return warehouse.frame(sql, run_id).set_index("period")


def fullest_backtest(warehouse: Warehouse, run_id: int, months_for_a_record: int) -> Row | None:
    """Return the `scorecard`, `backtest_id` and `finished_at` of a run's definition's best replay.

    A whole real-time record comes first; then the most months, the most days, and the newest.
    """
    sql = """
        SELECT s.* FROM store.scorecards s
        JOIN store.runs USING (index_name, definition_hash)
        JOIN (
            SELECT backtest_id, mode, count(*) AS days,
                count(DISTINCT date_trunc('month', as_of)) AS months
            FROM store.replays WHERE index_name = backtest_of AND value IS NOT NULL GROUP BY ALL
        ) USING (backtest_id)
        WHERE run_id = ?
        ORDER BY mode = 'real-time' AND months >= ?
                AND json_extract_string(scorecard, 'windowed') IS DISTINCT FROM 'true' DESC,
            months DESC, days DESC, backtest_id DESC
    """
    row = warehouse.row(sql, run_id, months_for_a_record)
    return row and row | {"scorecard": json.loads(row["scorecard"])}


def replayed_values(warehouse: Warehouse, backtest_id: int, index_name: str) -> pd.Series:
    """Return what one contestant of a backtest said, by the day on which it said so."""
    sql = """
        SELECT as_of, value FROM store.replays
        WHERE backtest_id = ? AND index_name = ? ORDER BY as_of
    """
    return warehouse.frame(sql, backtest_id, index_name).set_index("as_of")["value"]
