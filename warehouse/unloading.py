"""Undoing a load.

Only changes are stored, so a later load may depend on the values of the one to be undone. But rows
are only ever added: entering them in the order of loading gives back what each load contained. The
later loads are recovered that way, and stored again on what is left.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from warehouse.clock import utc_now
from warehouse.connection import Row, Warehouse
from warehouse.errors import WarehouseError
from warehouse.ledger import WANTED, Ledger, note_rows, read_batches
from warehouse.load import Vintage
from warehouse.vintages import Loader


def unload(warehouse: Warehouse, load_id: int) -> Row:
    """Take a load's values out, and return its row. Call this inside a transaction."""
    load = warehouse.row("FROM store.loads WHERE load_id = ?::HUGEINT", load_id)
    if load is None:
        raise WarehouseError(f"There is no load {load_id}. `cliots unload --list` shows the loads.")
    if load["unloaded_at"]:
        raise WarehouseError(
            f"Load {load_id} was already undone on {load['unloaded_at']:%Y-%m-%d}. "
            "`cliots unload --list` shows the active loads."
        )
    if load["fingerprint"] is None:
        _credit_unrecorded_repeat(warehouse, load)
    sql = "SELECT DISTINCT series_id, frequency FROM store.vintages WHERE load_id = ?"
    frequencies = {row["series_id"]: row["frequency"] for row in warehouse.rows(sql, load_id)}
    later = recover_vintages(warehouse, list(frequencies), after=load_id)
    for table in ("changes", "vintages"):
        sql = f"DELETE FROM store.{table} WHERE {WANTED} AND load_id >= $2"
        warehouse.execute(sql, list(frequencies), load_id)
    loader = Loader(warehouse)
    loader.open_ledgers(frequencies)
    for later_id, vintage in later:
        loader.store_vintage(vintage, later_id, f"load {later_id}")
    loader.finish()
    warehouse.execute("DELETE FROM store.aliases WHERE load_id = ?", load_id)
    warehouse.execute("DELETE FROM store.load_warnings WHERE ? IN (load_id, held_load_id)", load_id)
    sql = "UPDATE store.loads SET unloaded_at = ? WHERE load_id = ?"
    warehouse.execute(sql, utc_now(), load_id)
    return load | {"series": len(frequencies)}


def recover_vintages(
    warehouse: Warehouse, series_ids: Sequence[str], after: int
) -> Iterator[tuple[int, Vintage]]:
    """Give what each load after this one contained of these series, with the load's id, in order.

    The rows are read at once, so they may be deleted before the vintages are taken.
    """
    rows = defaultdict(list)
    sql = f"FROM store.vintages WHERE {WANTED} ORDER BY load_id, vintage_date"
    for row in warehouse.rows(sql, list(series_ids)):
        rows[row["load_id"]].append(row)
    is_needed = max(rows, default=0) > after
    return _replay(rows, read_batches(warehouse, series_ids), after) if is_needed else iter(())


def _replay(
    rows: dict[int, list[Row]], batches: pd.DataFrame, after: int
) -> Iterator[tuple[int, Vintage]]:
    ledgers: dict[str, Ledger] = {}
    for load_id, vintages in rows.items():
        note_rows(ledgers, vintages, batches[batches["load_id"] == load_id])
        if load_id > after:
            yield from ((load_id, _as_loaded(row, ledgers[row["series_id"]])) for row in vintages)


def _as_loaded(row: Row, ledger: Ledger) -> Vintage:
    values, whole = ledger.known_on(row["vintage_date"]), row["held"] is None
    if whole:
        months = np.flatnonzero(~np.isnan(values)) + ledger.first_month
    else:
        months = np.array(row["held"], "datetime64[M]").astype(np.int64)
    periods, column = months.astype("datetime64[M]"), values[months - ledger.first_month, None]
    return Vintage(
        row["vintage_date"], (row["series_id"],), periods, column, whole, row["frequency"]
    )


def _credit_unrecorded_repeat(warehouse: Warehouse, load: Row) -> None:
    """Give a load's vintages to the next one that repeated them, which format 5 did not record.

    That is the same file again, or a corrected copy; or FRED, which sends all its past each time.
    """
    warehouse.execute(
        """
        INSERT INTO store.vintages BY NAME
        WITH undone AS (FROM store.loads WHERE load_id = $1),
        heir AS (
            SELECT later.* FROM store.loads later, undone
            WHERE later.load_id > $1 AND later.fingerprint IS NULL AND later.unloaded_at IS NULL
                AND (later.newest_vintage = undone.newest_vintage OR later.source = 'fred')
                AND (later.origin = undone.origin OR later.sha256 = undone.sha256
                    OR later.source = 'fred-md' AND undone.source = 'fred-md')
            ORDER BY later.load_id LIMIT 1
        )
        SELECT v.* REPLACE (heir.load_id AS load_id) FROM store.vintages v, undone, heir
        WHERE v.load_id = $1
            AND (v.vintage_date < undone.newest_vintage OR v.vintage_date = heir.newest_vintage)
            AND NOT EXISTS (
                FROM store.vintages own WHERE own.load_id = heir.load_id
                AND own.series_id = v.series_id AND own.vintage_date = v.vintage_date
            )
        """,
        load["load_id"],
    )
