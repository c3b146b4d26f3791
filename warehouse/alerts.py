"""The alerts that runs raised, their deliveries, and what decides whether one is new."""

from datetime import date, datetime

from warehouse.clock import utc_now
from warehouse.connection import Row, Warehouse

CROSSINGS = ("start", "end")

# The alerts that may still be sent at the time $1: for 31 days, or a year for a crossing that
# reached nobody. One also expires once the latest reading is as of over a year later.
_SENDABLE = f"""
    SELECT alert_id FROM main.alerts a LEFT JOIN store.latest USING (index_name)
    WHERE to_send AND coalesce(latest.as_of - a.as_of, 0) <= 366
        AND date_diff('day', raised_at, $1) <= if(kind IN {CROSSINGS} AND sent_to = [], 366, 31)
"""


def all_alerts(warehouse: Warehouse) -> list[Row]:
    """Return every alert, oldest first, with the destinations that have it or await it."""
    return warehouse.rows("SELECT * FROM main.alerts")


def alerts_of_run(warehouse: Warehouse, run_id: int) -> list[Row]:
    """Return the alerts that one run raised, in order."""
    return warehouse.rows("SELECT * FROM store.alerts WHERE run_id = ? ORDER BY rowid", run_id)


def count_crossings(warehouse: Warehouse, index_name: str, *, to_send: bool) -> int:
    """Count an index's crossings: those to send, or those only on record."""
    sql = f"SELECT count(*) FROM store.alerts WHERE kind IN {CROSSINGS} AND index_name = ?"
    return int(warehouse.value(f"{sql} AND to_send = ?", index_name, to_send))


def unsent_crossings(warehouse: Warehouse) -> list[Row]:
    """Return the crossings that could still be sent, but have no destination."""
    sql = f"""
        FROM main.alerts SEMI JOIN ({_SENDABLE}) USING (alert_id)
        WHERE kind IN {CROSSINGS} AND sent_to = [] AND pending_for = []
    """
    return warehouse.rows(sql, utc_now())


def kinds_raised_across(warehouse: Warehouse, index_name: str, day: date) -> set[str]:
    """Return the kinds of alert raised by runs that stepped from before this day to after it."""
    rows = warehouse.rows(
        """
        SELECT kind FROM store.alerts a
        JOIN store.nowcasts later USING (run_id)
        JOIN store.nowcasts earlier ON earlier.run_id = later.previous_run_id
        WHERE a.index_name = $1 AND earlier.as_of < $2 AND $2 < later.as_of
        """,
        index_name,
        day,
    )
    return {row["kind"] for row in rows}


def reading_times(warehouse: Warehouse, index_name: str) -> list[Row]:
    """List the `period`, `as_of` and `finished_at` of an index's current readings, in order."""
    return warehouse.rows(
        """
        SELECT period, n.as_of, coalesce(finished_at, $2) AS finished_at
        FROM store.nowcasts n LEFT JOIN store.runs USING (run_id)
        WHERE n.index_name = $1 AND is_past IS NOT true ORDER BY run_id
        """,
        index_name,
        utc_now(),
    )


def has_anything_to_deliver(warehouse: Warehouse, urls: str) -> bool:
    """Tell whether the outbox holds something, or could once the URLs of this hash are read."""
    sql = f"""
        SELECT EXISTS (FROM store.deliveries WHERE status = 'pending') OR (
            EXISTS ({_SENDABLE} UNION SELECT alert_id FROM store.deliveries WHERE status <> 'sent')
            AND NOT EXISTS (
                FROM store.queued WHERE urls = $2 AND alerts = (SELECT count(*) FROM store.alerts)
            )
        )
    """
    return bool(warehouse.value(sql, utc_now(), urls))


def record_queued(warehouse: Warehouse, urls: str) -> None:
    """Note that every alert so far has been addressed to the URLs of this hash."""
    warehouse.execute("DELETE FROM store.queued")
    warehouse.execute("INSERT INTO store.queued SELECT ?, count(*) FROM store.alerts", urls)


def record_former_name(warehouse: Warehouse, destination: str, former_name: str) -> None:
    """Let a destination take over the deliveries recorded under another name, if there are any."""
    warehouse.execute(
        """
        INSERT INTO store.former_names
        SELECT $1::VARCHAR, destination FROM store.deliveries WHERE destination = $2 AND $1 <> $2
        EXCEPT FROM store.former_names
        """,
        destination,
        former_name,
    )


def queue_deliveries(warehouse: Warehouse, destinations: list[str]) -> None:
    """Put each alert that has not expired in the outbox of these destinations, and of no others.

    What a destination was owed under a former name is queued however old it is, and what it was
    sent under that name is not queued. One that is owed a start or a failure is owed its end too.
    """
    warehouse.execute(
        """
        UPDATE store.deliveries SET status = if(status = 'pending', 'dropped', 'pending')
        WHERE status = if(list_contains(?, destination), 'dropped', 'pending')
        """,
        destinations,
    )
    warehouse.execute(
        f"""
        INSERT INTO store.deliveries (alert_id, destination)
        WITH inherited AS (
            SELECT alert_id, f.destination, status
            FROM store.former_names f JOIN store.deliveries d ON d.destination = f.former_name
            WHERE list_contains($2, f.destination)
        )
        SELECT * FROM ({_SENDABLE}) CROSS JOIN (SELECT unnest($2::VARCHAR[]))
        UNION SELECT alert_id, destination FROM inherited
        UNION SELECT later.alert_id, destination
        FROM store.deliveries JOIN store.alerts owed USING (alert_id)
        JOIN store.alerts later ON later.index_name = owed.index_name AND later.rowid > owed.rowid
        WHERE status = 'pending' AND later.to_send AND (
            owed.kind IN {CROSSINGS} AND later.kind IN {CROSSINGS}
            OR owed.kind = 'failure' AND later.kind = 'recovery'
        )
        EXCEPT SELECT alert_id, destination FROM inherited WHERE status = 'sent'
        EXCEPT SELECT alert_id, destination FROM store.deliveries
        """,
        utc_now(),
        destinations,
    )


def pending_deliveries(warehouse: Warehouse) -> list[Row]:
    """Return what the outbox holds, each with its alert, in the order they were raised."""
    return warehouse.rows(
        """
        SELECT * FROM store.alerts a JOIN store.deliveries USING (alert_id)
        WHERE status = 'pending' ORDER BY a.rowid, destination
        """
    )


def deliveries_of(warehouse: Warehouse, alert_id: str) -> list[Row]:
    """Return an alert's delivery status at each of its destinations."""
    return warehouse.rows(
        "SELECT * EXCLUDE (alert_id) FROM store.deliveries WHERE alert_id = ? ORDER BY destination",
        alert_id,
    )


def record_attempt(
    warehouse: Warehouse, delivery: Row, error: str | None, next_attempt_at: datetime
) -> None:
    """Mark a delivery as sent or, given an error, as due again later."""
    warehouse.execute(
        """
        UPDATE store.deliveries
        SET status = ?, error = ?, attempts = attempts + 1, last_attempt_at = ?, next_attempt_at = ?
        WHERE alert_id = ? AND destination = ?
        """,
        "pending" if error else "sent",
        error,
        utc_now(),
        next_attempt_at if error else None,
        delivery["alert_id"],
        delivery["destination"],
    )


def crossings_to_emit(warehouse: Warehouse) -> list[Row]:
    """Return the crossings of the last 31 days that Prefect has not had as events."""
    return warehouse.rows(
        f"""
        SELECT * FROM store.alerts
        WHERE kind IN {CROSSINGS} AND to_send AND date_diff('day', raised_at, ?) <= 31
            AND alert_id NOT IN (SELECT alert_id FROM store.emitted)
        ORDER BY rowid
        """,
        utc_now(),
    )
