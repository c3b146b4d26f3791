"""Bytes that come again: they bring no news, so they must not undo a correction made since."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain

import numpy as np

from tasks.console import warn
from warehouse import holdings
from warehouse.connection import Row, Warehouse
from warehouse.ledger import Values
from warehouse.load import Load, Vintage
from warehouse.unloading import recover_vintages

SERVICES = ("fred", "eurostat", "ecb", "oecd")
FRED_MD = ("bundled", "fred-md")


@dataclass(frozen=True)
class Arrival:
    """A load, and a hash of its bytes and of what they were read as, but for the dates."""

    load: Load
    fingerprint: str
    series_ids: frozenset[str]
    newest_vintage: date

    @classmethod
    def of(cls, load: Load) -> "Arrival":
        """Identify a load. FRED's lazy vintages, which go on up to today, by the first alone."""
        if isinstance(load.vintages, Sequence):
            seen = load.vintages
            newest = max((vintage.vintage_date for vintage in seen), default=date.min)
        else:
            rest = iter(load.vintages)
            seen, newest = [first] if (first := next(rest, None)) else [], date.today()
            load = replace(load, vintages=chain(seen, rest))
        digest = hashlib.sha256(load.sha256.encode())
        for v in seen:
            read_as = v.series_ids, v.frequency, v.whole, v.aliases, _checksum(v.values)
            digest.update(repr(read_as).encode() + v.periods.tobytes())
        names = frozenset(chain.from_iterable(vintage.series_ids for vintage in seen))
        return cls(load, digest.hexdigest(), names, newest)


def _checksum(values: Values) -> int:
    """Add up the values' bits, which tells two readings of a file apart far faster than a hash."""
    return int(np.asarray(values, np.float64).view(np.uint64).sum())


def find_repeat(
    warehouse: Warehouse, arrival: Arrival, standing: list[Row], *, dated: bool, by_hand: bool
) -> int | None:
    """Return the standing load that this one only repeats. `dated` says that --vintage was given.

    It is no repeat if its origin has held something else since: then a value was put back.
    """
    load, day = arrival.load, arrival.newest_vintage
    for row in reversed(standing):
        if row["fingerprint"] is None:
            # How format 5 read a file is not on record, but a run reads it the same way each time.
            is_alike = row["sha256"] == load.sha256 and not by_hand and load.source != "bundled"
        else:
            is_alike = row["fingerprint"] == arrival.fingerprint
        if not is_alike or not (held := row["newest_vintage"]):
            continue
        # A file that does not say when it became known is dated anew each day.
        redated = day > held and not dated
        if row["origin"] == load.origin:
            is_alike = day == held or redated
        else:
            same_month = day.replace(day=1) == held.replace(day=1)
            is_alike = load.source == "fred-md" and (day == held or (redated and same_month))
        if is_alike:
            return (
                None if _is_put_back(warehouse, load, row["load_id"], standing) else row["load_id"]
            )
    return None


def _is_put_back(warehouse: Warehouse, load: Load, load_id: int, standing: list[Row]) -> bool:
    # People correct with files. Between one service's reply and another's, they only switch.
    others = [
        row["load_id"]
        for row in standing
        if row["origin"] == load.origin or (load.source in SERVICES and row["source"] != "file")
    ]
    return holdings.last_override(warehouse, [load_id], others) is not None


def describe_override(warehouse: Warehouse, repeated: list[int], standing: list[Row]) -> list[str]:
    """Say so if the loads that came again lose to a later one, and how to undo that."""
    rows = {row["load_id"]: row for row in standing}
    # The next month's FRED-MD file revises the last one's, and overrides nothing.
    successors = FRED_MD if all(rows[n]["source"] in FRED_MD for n in repeated) else ()
    others = [
        n
        for n, row in rows.items()
        if n not in repeated
        and row["source"] not in successors
        and row["revised"] + row["withdrawn"]
    ]
    if last := holdings.last_override(warehouse, repeated, others):
        return [
            f"This was loaded before, so the later values of load {last} ({rows[last]['origin']}) "
            f"stand. To undo those, use `cliots unload {last}`."
        ]
    return []


def keeping_corrections(warehouse: Warehouse, arrival: Arrival, last_load_id: int) -> Load:
    """Return the load, with what was corrected since a failed run first read it laid over it.

    A run that fails stores nothing. So that it is known next time, it leaves a note.
    """
    load, key = arrival.load, {"origin": arrival.load.origin, "fingerprint": arrival.fingerprint}
    attempts = holdings.failed_attempts(warehouse)
    attempt = next((row for row in attempts if key.items() <= row.items()), None)
    if attempt is None:
        note = key | {"newest_vintage": arrival.newest_vintage, "after_load_id": last_load_id}
        warehouse.append_if_rolled_back("attempts", note)
        return load
    since = recover_vintages(warehouse, sorted(arrival.series_ids), attempt["after_load_id"])
    corrections = [
        (load_id, replace(vintage, vintage_date=arrival.newest_vintage))
        for load_id, vintage in since
        if attempt["newest_vintage"] <= vintage.vintage_date <= arrival.newest_vintage
    ]
    if not corrections:
        return load
    warn(
        f"{load.origin} has not changed since a run failed on it, so the values of load "
        f"{corrections[-1][0]}, which came after that, stand."
    )
    vintages: Iterator[Vintage] = chain(load.vintages, (vintage for _, vintage in corrections))
    return replace(load, vintages=vintages)
