"""The chronology that an index is judged against."""

from datetime import date
from functools import lru_cache
from itertools import zip_longest
from typing import cast

import numpy as np
import pandas as pd

from cliots_engine.cycle import Chronology, Recession, bry_boschan, date_from_quarters
from tasks.errors import EXPECTED_ERRORS, TaskError
from tasks.index.definition import Reference
from warehouse.snapshots import Snapshot

_MOST_MONTHS_BEHIND = 18


def full_chronology(reference: Reference, snapshot: Snapshot) -> Chronology:
    """Return the listed recessions, then those that the snapshot's data date after them.

    A series that cannot be dated adds none, and `why_undated` says so.
    """
    listed = reference.listed()
    if reference.dated_from is None:
        return listed
    last = (listed.recessions[-1].trough or date.max) if listed.recessions else date.min
    dated, why_not = _dated(reference.dated_from, snapshot)
    through = date.min if why_not and not listed.recessions else date.max
    if stopped := stopped_in(reference, snapshot):
        through = stopped
        if dated and dated[-1].trough is None:  # It would never end.
            dated, through = dated[:-1], dated[-1].peak
    recessions = (*listed.recessions, *(each for each in dated if each.peak > last))
    return Chronology(recessions, max(through, last), max(through, last))


def first_dated_month(reference: Reference, snapshot: Snapshot) -> date:
    """Return the month before which nobody knows whether a signal was false."""
    if reference.recessions or (series_id := reference.dated_from or "") not in snapshot.levels:
        return date.min
    return _span(series_id, snapshot)[0]


def stopped_in(reference: Reference, snapshot: Snapshot) -> date | None:
    """Return the last month of the dated series, if the other series went on long after it."""
    if (levels := snapshot.levels.get(reference.dated_from or "")) is None:
        return None
    behind = int(np.argmax(~np.isnan(levels[::-1])))
    return snapshot.periods[-1 - behind].item() if behind > _MOST_MONTHS_BEHIND else None


def known_chronology(reference: Reference, snapshot: Snapshot) -> Chronology:
    """Return the turning points that were known on the snapshot's day."""
    return full_chronology(reference, snapshot).known_on(snapshot.as_of)


def why_undated(reference: Reference, snapshot: Snapshot) -> str | None:
    """Say why no recessions could be dated from the series that the chronology names."""
    return _dated(reference.dated_from, snapshot)[1] if reference.dated_from else None


def levels_of(series_id: str, snapshot: Snapshot) -> pd.Series:
    """Return one series of a snapshot, from its first value to its last, at its own frequency."""
    if series_id not in snapshot.levels:
        raise TaskError(_absent(series_id, snapshot))
    return _as_series(series_id, *_span(series_id, snapshot))


def _absent(series_id: str, snapshot: Snapshot) -> str:
    return f"{series_id} has no data as of {snapshot.as_of}. Load it with `cliots ingest`."


def _span(series_id: str, snapshot: Snapshot) -> tuple[date, bytes, bool]:
    levels, is_quarterly = snapshot.levels[series_id], series_id in snapshot.quarterly
    first, last = np.flatnonzero(~np.isnan(levels))[[0, -1]]
    values = levels[first : last + 1 : 3 if is_quarterly else 1]
    return snapshot.periods[first].item(), values.tobytes(), is_quarterly


def _as_series(series_id: str, first: date, values: bytes, is_quarterly: bool) -> pd.Series:
    levels = np.frombuffer(values)
    step = "3MS" if is_quarterly else "MS"
    calendar = pd.date_range(first, periods=len(levels), freq=step, unit="s")
    return pd.Series(levels, calendar, name=series_id, copy=True)


def _dated(series_id: str, snapshot: Snapshot) -> tuple[tuple[Recession, ...], str | None]:
    if series_id not in snapshot.levels:
        return (), _absent(series_id, snapshot)
    try:
        return _date(series_id, *_span(series_id, snapshot)), None
    except EXPECTED_ERRORS as error:
        return (), f"{series_id} cannot be dated. {error}"


# From one day of a replay to the next, the series has seldom changed.
@lru_cache(8)
def _date(series_id: str, first: date, values: bytes, is_quarterly: bool) -> tuple[Recession, ...]:
    levels = _as_series(series_id, first, values, is_quarterly)
    if is_quarterly:
        return date_from_quarters(levels.index.to_numpy(), levels.to_numpy()).recessions
    dates = bry_boschan(levels)
    peaks = cast(tuple[pd.Timestamp, ...], dates.peaks)
    troughs = cast(tuple[pd.Timestamp, ...], dates.troughs[dates.starts_with_trough :])
    pairs = zip_longest((peak.date() for peak in peaks), (trough.date() for trough in troughs))
    return tuple(Recession(peak, trough) for peak, trough in pairs)
