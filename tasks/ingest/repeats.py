"""Detecting a repeated load. It is skipped, so that it cannot undo a correction made since."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain

import numpy as np

from warehouse import clock, contents
from warehouse.connection import Row, Warehouse
from warehouse.ledger import Values
from warehouse.load import Load

SERVICES = ("fred", "eurostat", "ecb", "oecd")
FRED_MD = ("bundled", "fred-md")


@dataclass(frozen=True)
class Incoming:
    """A load, with a hash of its bytes and parsed values. The hash leaves out vintage dates."""

    load: Load
    fingerprint: str
    series_ids: frozenset[str]
    newest_vintage: date

    @classmethod
    def of(cls, load: Load) -> "Incoming":
        """Hash a load. FRED's vintages are made lazily, up to today, so only the first counts."""
        if isinstance(load.vintages, Sequence):
            seen = load.vintages
            newest = max((vintage.vintage_date for vintage in seen), default=date.min)
        else:
            rest = iter(load.vintages)
            seen, newest = [first] if (first := next(rest, None)) else [], clock.today()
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
    warehouse: Warehouse, incoming: Incoming, active: list[Row], *, dated: bool, by_hand: bool
) -> int | None:
    """Return the active load that this one only repeats. `dated` says that --vintage was given.

    It is no repeat if its origin has given other values since: then it restores the old ones.
    """
    load, day = incoming.load, incoming.newest_vintage
    for row in reversed(active):
        if row["fingerprint"] is None:
            # How format 5 read a file is not on record, but a run reads it the same way each time.
            is_alike = row["sha256"] == load.sha256 and not by_hand and load.source != "bundled"
        else:
            is_alike = row["fingerprint"] == incoming.fingerprint
        if not is_alike or not (stored_day := row["newest_vintage"]):
            continue
        # A file that does not say when it became known is dated anew each day.
        redated = day > stored_day and not dated
        if row["origin"] == load.origin:
            is_alike = day == stored_day or redated
        else:
            same_month = day.replace(day=1) == stored_day.replace(day=1)
            is_alike = load.source == "fred-md" and (day == stored_day or (redated and same_month))
        if is_alike:
            return None if _is_put_back(warehouse, load, row["load_id"], active) else row["load_id"]
    return None


def _is_put_back(warehouse: Warehouse, load: Load, load_id: int, active: list[Row]) -> bool:
    # A later file is the user's correction, and is kept. Another service's reply is not one.
    others = [
        row["load_id"]
        for row in active
        if row["origin"] == load.origin or (load.source in SERVICES and row["source"] != "file")
    ]
    return contents.last_override(warehouse, [load_id], others) is not None


def describe_override(warehouse: Warehouse, repeated: list[int], active: list[Row]) -> list[str]:
    """Warn if a later load overrides the repeated ones, and say how to undo it."""
    rows = {row["load_id"]: row for row in active}
    # The next month's FRED-MD file revises the last one's, and overrides nothing.
    successors = FRED_MD if all(rows[n]["source"] in FRED_MD for n in repeated) else ()
    others = [
        n
        for n, row in rows.items()
        if n not in repeated
        and row["source"] not in successors
        and row["revised"] + row["withdrawn"]
    ]
    if last := contents.last_override(warehouse, repeated, others):
        return [
            f"This was loaded before, so the later values of load {last} ({rows[last]['origin']}) "
            f"still apply. To undo those, use `cliots unload {last}`."
        ]
    return []
