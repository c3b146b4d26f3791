"""The chronology that an index is judged against."""

from itertools import zip_longest
from typing import cast

import pandas as pd

from cliots_engine.cycle import Chronology, Recession, bry_boschan
from tasks.errors import TaskError
from tasks.index.definition import Reference
from warehouse.snapshots import Snapshot


def full_chronology(reference: Reference, snapshot: Snapshot) -> Chronology:
    """Return the listed recessions, or those that Bry-Boschan finds in the snapshot's data."""
    if reference.dated_from is None:
        return reference.listed()
    dates = bry_boschan(levels_of(reference.dated_from, snapshot))
    peaks = cast(tuple[pd.Timestamp, ...], dates.peaks)
    troughs = cast(tuple[pd.Timestamp, ...], dates.troughs[dates.starts_with_trough :])
    pairs = zip_longest((peak.date() for peak in peaks), (trough.date() for trough in troughs))
    return Chronology(tuple(Recession(peak, trough) for peak, trough in pairs))


def known_chronology(reference: Reference, snapshot: Snapshot) -> Chronology:
    """Return the turning points that were known on the snapshot's day."""
    return full_chronology(reference, snapshot).known_on(snapshot.as_of)


def levels_of(series_id: str, snapshot: Snapshot) -> pd.Series:
    """Return one series of a snapshot, from its first value to its last."""
    if series_id not in snapshot.levels:
        raise TaskError(
            f"{series_id} has no data as of {snapshot.as_of}. Load it with `cliots ingest`."
        )
    calendar = pd.DatetimeIndex(snapshot.periods.astype("datetime64[s]"), freq="MS")
    levels = pd.Series(snapshot.levels[series_id], calendar, name=series_id)
    return levels.loc[levels.first_valid_index() : levels.last_valid_index()]
