"""All that a run reads before it computes."""

import hashlib
import json
from dataclasses import dataclass
from datetime import date
from importlib.metadata import version

import numpy as np

from tasks.errors import TaskError
from tasks.index.chronology import known_chronology
from tasks.index.definition import Definition
from tasks.sources.provenance import describe_sources
from warehouse import clock, results
from warehouse.connection import Row, Warehouse
from warehouse.contents import unloaded_since
from warehouse.snapshots import Snapshot, read_snapshot, vintage_hashes


@dataclass(frozen=True)
class Inputs:
    """All that a nowcast depends on, and the reading that it follows.

    `is_past` says that newer data or a newer reading is already stored. `told` is the last reading
    that could send alerts, unless this run is past.
    """

    definition: Definition
    snapshot: Snapshot
    vintage_date: date
    source: str
    input_hash: str
    is_past: bool
    previous: Row | None
    told: Row | None = None

    @property
    def are_new(self) -> bool:
        """Whether no run has published this very input, under this title."""
        previous = self.previous
        return not (
            previous
            and previous["as_of"] == self.snapshot.as_of
            and previous["input_hash"] == self.input_hash
            and json.loads(previous["definition"])["title"] == self.definition.title
        )


def read_inputs(warehouse: Warehouse, definition: Definition, as_of: date | None) -> Inputs:
    """Read the data as of a day: by default the newest vintage, or a later reading's day."""
    vintages = require_vintages(warehouse, definition)
    latest = results.last_nowcast(warehouse, definition.name)
    is_undone = latest and unloaded_since(warehouse, latest["run_id"])
    present = present_day(warehouse, latest, max(vintages))
    as_of = as_of or present
    if as_of > max(clock.today(), present):
        raise TaskError(f"--as-of {as_of} is in the future. Give today's date or an earlier one.")
    if as_of < min(vintages):
        raise TaskError(
            f"Nothing was known as of {as_of}: the oldest vintage held is of {min(vintages)}. "
            "Use a later --as-of, or load older vintages with `cliots ingest`."
        )
    snapshot = read_snapshot(warehouse, definition.series_ids, as_of)
    is_past = as_of < present
    if latest and not is_past and not is_undone:
        _check_month(definition, snapshot, latest)
    was_past = latest and latest["is_past"]
    told = results.last_current_nowcast(warehouse, definition.name) if was_past else latest
    known = [day for day in vintages if day <= as_of]
    return Inputs(
        definition,
        snapshot,
        vintage_date=known[-1],
        source=describe_sources(warehouse, definition.series_ids, as_of),
        input_hash=_hash_inputs(definition, snapshot, [vintages[day] for day in known]),
        is_past=is_past,
        previous=results.last_nowcast(warehouse, definition.name, as_of) if is_past else latest,
        told=None if is_past else told,
    )


def present_day(
    warehouse: Warehouse, latest: Row | None, newest_vintage: date | None = None
) -> date:
    """Return the day of an index's newest data or reading. A run as of an earlier day is past."""
    days = [newest_vintage] if newest_vintage else []
    # Time goes back only after an unload.
    if latest and not (days and unloaded_since(warehouse, latest["run_id"])):
        days.append(latest["as_of"])
    return max(days, default=clock.today())


def require_vintages(warehouse: Warehouse, definition: Definition) -> dict[date, int]:
    """Return the days on which an index's data changed, with hashes. There must be one."""
    if vintages := vintage_hashes(warehouse, definition.series_ids):
        return vintages
    raise TaskError(
        f"The warehouse holds none of the series of {definition.name} "
        f"({', '.join(definition.series_ids)}). Load them with `cliots ingest`."
    )


def _check_month(definition: Definition, snapshot: Snapshot, latest: Row) -> None:
    """Refuse data that end before the month of the reading that they would follow."""
    if latest["definition_hash"] != definition.fingerprint:
        return
    names = {name for c in definition.components for name in c.series_ids} & set(snapshot.levels)
    ends = [snapshot.periods[~np.isnan(snapshot.levels[name])][-1].item() for name in names]
    if ends and max(ends) < latest["period"]:
        raise TaskError(
            f"The data of {definition.name} now end in {max(ends):%Y-%m}, but its reading is for "
            f"{latest['period']:%Y-%m}, and a reading never moves back. Load newer data, or undo "
            "whichever load is wrong: `cliots unload --list` shows them."
        )


def _hash_inputs(definition: Definition, snapshot: Snapshot, vintages: list[int]) -> str:
    """Hash the earlier vintages too, since a carried state depends on them."""
    announced = known_chronology(definition.chronology, snapshot).recessions
    described = (version("cliots"), definition.fingerprint, announced, str(snapshot.periods[:1]))
    digest = hashlib.sha256(repr((described, vintages)).encode())
    for series_id, levels in snapshot.levels.items():
        digest.update(series_id.encode() + levels.tobytes())
    return digest.hexdigest()
