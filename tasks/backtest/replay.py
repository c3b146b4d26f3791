"""Replaying days with the monthly run's own nowcast."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from cliots_engine.cycle.sahm import SAHM_THRESHOLD, sahm_indicator
from tasks.backtest.plan import SAHM, SAHM_SERIES, Batch
from tasks.errors import EXPECTED_ERRORS
from tasks.index.definition import Definition
from tasks.index.nowcast import compute_nowcast, state_name
from warehouse.snapshots import Snapshot


@dataclass(frozen=True)
class Replayed:
    """What one index would have said on one day, or why it would have said nothing."""

    index_name: str
    as_of: date
    period: date | None = None
    value: float | None = None
    state: str | None = None
    message: str | None = None


def replay_batch(batch: Batch) -> list[Replayed]:
    """Refit every index of the batch on each of its days."""
    replayed = [_replay(d, snapshot) for d in batch.definitions for snapshot in batch.snapshots]
    if batch.with_sahm:
        replayed += map(_replay_sahm, batch.snapshots)
    return replayed


def _replay(definition: Definition, snapshot: Snapshot) -> Replayed:
    try:
        nowcast = compute_nowcast(definition, snapshot)
    except EXPECTED_ERRORS as error:
        return Replayed(definition.name, snapshot.as_of, message=str(error))
    return Replayed(definition.name, snapshot.as_of, nowcast.period, nowcast.value, nowcast.state)


def _replay_sahm(snapshot: Snapshot) -> Replayed:
    rate = snapshot.levels.get(SAHM_SERIES, np.empty(0))
    indicator = sahm_indicator(rate)
    known = np.flatnonzero(~np.isnan(indicator + rate))
    if not len(known):
        return Replayed(SAHM, snapshot.as_of, message=f"{SAHM_SERIES} has too few months.")
    period, value = snapshot.periods[known[-1]].item(), float(indicator[known[-1]])
    return Replayed(SAHM, snapshot.as_of, period, value, state_name(value >= SAHM_THRESHOLD))
