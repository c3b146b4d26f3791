"""Why the index moved: the change since an earlier reading, in parts that add up."""

from tasks.index.methods import Earlier, Move
from tasks.index.nowcast import Nowcast
from warehouse.connection import Row, Warehouse
from warehouse.report import component_months_of_run
from warehouse.results import components_of_run


def split_change(warehouse: Warehouse, nowcast: Nowcast, reading: Row) -> list[Move]:
    """Let the method explain the move. Under a changed definition all of it counts as refit."""
    rows = components_of_run(warehouse, reading["run_id"])
    months = component_months_of_run(warehouse, reading["run_id"])
    earlier = Earlier(
        reading["period"],
        reading["value"],
        {row["component"]: row for row in rows if row["weight"] is not None},
        months.pivot(columns="component", values="evidence"),
    )
    if reading["definition_hash"] != nowcast.definition.fingerprint:
        return earlier.moves_by_points(nowcast.model, {})
    return nowcast.model.explain(nowcast, earlier)
