"""Reading the data as they were known on a day."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from warehouse.connection import Row, Warehouse
from warehouse.errors import WarehouseError
from warehouse.ledger import WANTED, Values, read_ledgers
from warehouse.load import PANDAS_FREQUENCY
from warehouse.names import match_name


@dataclass(frozen=True)
class Snapshot:
    """Series as known on one day, on one full calendar (datetime64[M]), NaN in gaps.

    A series that had no value on that day is left out. One that is `quarterly` has each value in
    its quarter's middle month.
    """

    as_of: date
    periods: NDArray[np.datetime64]
    levels: Mapping[str, Values]
    quarterly: frozenset[str] = frozenset()

    def through(self, last_period: date) -> "Snapshot":
        """Drop the months after this one."""
        stop = np.searchsorted(self.periods, np.datetime64(last_period, "M"), side="right")
        levels = {name: values[:stop] for name, values in self.levels.items()}
        return replace(self, periods=self.periods[:stop], levels=levels)

    @classmethod
    def aligned(
        cls,
        as_of: date,
        series: Mapping[str, tuple[int, Values]],
        quarterly: frozenset[str] = frozenset(),
    ) -> "Snapshot":
        """Put series, each given with its first month counted from 1970-01, on one calendar."""
        present = {name: np.flatnonzero(~np.isnan(values)) for name, (_, values) in series.items()}
        months = {name: at + series[name][0] for name, at in present.items() if len(at)}
        first = min((int(m[0]) for m in months.values()), default=0)
        stop = max((int(m[-1]) + 1 for m in months.values()), default=0)
        levels = {name: np.full(stop - first, np.nan) for name in months}
        for name, level in levels.items():
            level[months[name] - first] = series[name][1][present[name]]
        return cls(as_of, np.arange(first, stop).astype("datetime64[M]"), levels, quarterly)


def read_snapshots(
    warehouse: Warehouse, series_ids: Sequence[str], days: Sequence[date]
) -> Iterator[Snapshot]:
    """Yield the series as known on each day, from one read of their changes."""
    stored = _stored_names(warehouse, series_ids)
    held = read_ledgers(warehouse, list(stored.values()))
    ledgers = {name: held[stored[name]] for name in sorted(stored) if stored[name] in held}
    for series_id, ledger in ledgers.items():
        if ledger.frequency not in ("monthly", "quarterly"):
            raise WarehouseError(
                f"{series_id} is {ledger.frequency}; an index needs monthly or quarterly "
                "series. Choose another."
            )
    quarterly = frozenset(name for name in ledgers if ledgers[name].frequency == "quarterly")
    for day in days:
        known = {
            name: (ledger.first_month + (name in quarterly), ledger.known_on(day))
            for name, ledger in ledgers.items()
        }
        yield Snapshot.aligned(day, known, quarterly)


def read_snapshot(warehouse: Warehouse, series_ids: Sequence[str], as_of: date) -> Snapshot:
    """Return the series as known on one day."""
    return next(read_snapshots(warehouse, series_ids, [as_of]))


def read_stored_series(warehouse: Warehouse, series_id: str, as_of: date = date.max) -> pd.Series:
    """Return one series of any frequency on its full calendar; empty if it had no value."""
    stored = _stored_names(warehouse, [series_id])[series_id]
    rows = warehouse.frame(
        "SELECT period, value FROM observations_as_of(?) WHERE series_id = ? ORDER BY period",
        as_of,
        stored,
    )
    series = rows.set_index("period")["value"].rename(series_id)
    if series.empty:
        return series
    return series.asfreq(PANDAS_FREQUENCY[series_frequencies(warehouse)[stored]])


def series_frequencies(warehouse: Warehouse) -> dict[str, str]:
    """Return the frequency of every series held, by name."""
    rows = warehouse.rows("SELECT DISTINCT series_id, frequency FROM store.vintages ORDER BY 1")
    return {row["series_id"]: row["frequency"] for row in rows}


def vintage_dates(warehouse: Warehouse, series_ids: Sequence[str]) -> list[date]:
    """List the days on which any of these series changed, oldest first."""
    return list(vintage_hashes(warehouse, series_ids))


def vintage_hashes(warehouse: Warehouse, series_ids: Sequence[str]) -> dict[date, int]:
    """Give each of those days a hash of what changed on it."""
    sql = """
        SELECT vintage_date, bit_xor(hash(series_id, period, value)) AS hash
        -- Unlike a subquery, this filter applies before the view sorts every series stored.
        FROM observations WHERE list_contains($1::VARCHAR[], series_id) GROUP BY 1 ORDER BY 1
    """
    stored = list(_stored_names(warehouse, series_ids).values())
    return {row["vintage_date"]: row["hash"] for row in warehouse.rows(sql, stored)}


def released_on(
    warehouse: Warehouse, series_ids: Sequence[str], day: date, first: date, last: date
) -> list[str]:
    """List the series whose values for the periods `first` to `last` changed on a day."""
    stored = _stored_names(warehouse, series_ids)
    sql = f"""
        SELECT DISTINCT series_id FROM observations
        WHERE {WANTED} AND vintage_date = $2 AND period BETWEEN $3 AND $4
    """
    changed = {
        row["series_id"] for row in warehouse.rows(sql, [*stored.values()], day, first, last)
    }
    return [name for name in series_ids if stored[name] in changed]


def sources_as_of(warehouse: Warehouse, series_ids: Sequence[str], as_of: date) -> list[Row]:
    """List the `source`s behind these series on a day, each with its newest `vintage_date`."""
    return warehouse.rows(
        f"""
        SELECT source, max(vintage_date) AS vintage_date
        FROM (
            SELECT * FROM store.vintages WHERE {WANTED} AND vintage_date <= $2
            -- A whole vintage replaces all that came before it.
            QUALIFY count(*) FILTER (held IS NULL) OVER (
                PARTITION BY series_id ORDER BY vintage_date DESC, load_id DESC
                ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
            ) = 0
        )
        JOIN store.loads USING (load_id)
        GROUP BY source ORDER BY 2 DESC, 1
        """,
        list(_stored_names(warehouse, series_ids).values()),
        as_of,
    )


def warnings_as_of(warehouse: Warehouse, series_ids: Sequence[str], as_of: date) -> list[Row]:
    """List the gate's warnings about the newest vintage that each series had on a day."""
    return warehouse.rows(
        f"""
        SELECT load_id, text, list(DISTINCT series_id ORDER BY series_id) AS series_ids
        FROM (
            FROM store.vintages WHERE {WANTED} AND vintage_date <= $2
            QUALIFY row_number() OVER (
                PARTITION BY series_id ORDER BY vintage_date DESC, load_id DESC
            ) = 1
        )
        JOIN store.load_warnings USING (load_id, series_id, vintage_date)
        GROUP BY ALL ORDER BY ALL
        """,
        list(_stored_names(warehouse, series_ids).values()),
        as_of,
    )


def series_aliases(warehouse: Warehouse) -> dict[str, str]:
    """Map publishers' codes to series. A code that is also a series' own name means that series."""
    sql = """
        SELECT alias, arg_max(series_id, load_id) AS series_id FROM store.aliases
        WHERE alias NOT IN (SELECT series_id FROM store.vintages) GROUP BY alias ORDER BY alias
    """
    return {row["alias"]: row["series_id"] for row in warehouse.rows(sql)}


def resolve_series(warehouse: Warehouse, name: str) -> str | None:
    """Return the series held under this name or code; failing that, in another letter case."""
    found = match_name(name, series_frequencies(warehouse), series_aliases(warehouse))
    return found[0] if found else None


def _stored_names(warehouse: Warehouse, names: Sequence[str]) -> dict[str, str]:
    aliases = series_aliases(warehouse)
    return {name: aliases.get(name, name) for name in names}
