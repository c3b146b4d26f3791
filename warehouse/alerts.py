"""The alerts that runs raised."""

from warehouse.connection import Row, Warehouse


def has_alert(warehouse: Warehouse, alert_id: str) -> bool:
    """Tell whether this alert was raised before."""
    return bool(warehouse.value("SELECT count(*) FROM store.alerts WHERE alert_id = ?", alert_id))


def alerts_of_run(warehouse: Warehouse, run_id: int) -> list[Row]:
    """Return the alerts that one run raised, in order."""
    return warehouse.rows("SELECT * FROM store.alerts WHERE run_id = ? ORDER BY rowid", run_id)
