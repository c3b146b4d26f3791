"""Reading what the report shows beyond the reading. All but the backtest belongs to one run."""

import json

import pandas as pd

from warehouse.connection import Row, Warehouse


def index_months_of_run(warehouse: Warehouse, run_id: int) -> pd.DataFrame:
    """Return a run's `value`, `state` and `reference_state`, by `period`."""
    sql = "SELECT * EXCLUDE (run_id) FROM store.index_months WHERE run_id = ? ORDER BY period"
    return warehouse.frame(sql, run_id).set_index("period")


def component_months_of_run(warehouse: Warehouse, run_id: int) -> pd.DataFrame:
    """Return each `component`'s `growth`, `filtered_probability` and `screened`, by `period`."""
    sql = """
        SELECT component, period, growth, filtered_probability, screened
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


def last_backtest(warehouse: Warehouse, run_id: int) -> Row | None:
    """Return the newest scorecard of a run's definition, with `backtest_id` and `finished_at`."""
    sql = """
        SELECT s.* FROM store.scorecards s JOIN store.runs USING (index_name, definition_hash)
        WHERE run_id = ? ORDER BY backtest_id DESC
    """
    row = warehouse.row(sql, run_id)
    return row and row | json.loads(row.pop("scorecard"))


def replayed_values(warehouse: Warehouse, backtest_id: int, index_name: str) -> pd.Series:
    """Return what one contestant of a backtest said, by the month in which it said so."""
    sql = """
        SELECT date_trunc('month', as_of) AS month, value FROM store.replays
        WHERE backtest_id = ? AND index_name = ? ORDER BY as_of
    """
    return warehouse.frame(sql, backtest_id, index_name).set_index("month")["value"]
