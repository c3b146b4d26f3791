"""An index's leading series, as the model takes them. None of them can stop a run."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.cycle.defaults import LEADING_MONTHS_NEEDED, SHARES
from tasks.errors import TaskError
from tasks.index.definition import Component, Definition
from tasks.index.prepare.growth import take_growth
from warehouse.snapshots import Snapshot


@dataclass(frozen=True)
class Lead:
    """The spread of two rates, or the return on shares, from the index's first month on.

    One that cannot be used has no `values`, and has a `reason` unless it merely has no data.
    """

    name: str
    series_id: str
    values: Floats | None = None
    last_period: date | None = None
    reason: str | None = None


def take_leading(definition: Definition, snapshot: Snapshot, start: date) -> list[Lead]:
    """Return each term that the index names. It may run on after the components' last month."""
    leads = []
    for name, series_ids in definition.leading.terms.items() if definition.is_adaptive else ():
        label = " - ".join(series_ids)
        try:
            leads.append(_take(name, label, series_ids, snapshot, start))
        except TaskError as error:
            leads.append(Lead(name, label, reason=str(error)))
    return leads


def _take(name: str, label: str, series_ids: list[str], snapshot: Snapshot, start: date) -> Lead:
    if not snapshot.levels.keys() >= set(series_ids):
        return Lead(name, label)
    if quarterly := snapshot.quarterly.intersection(series_ids):
        raise TaskError(f"{min(quarterly)} is quarterly. Choose a monthly leading series.")
    first = int(np.searchsorted(snapshot.periods, np.datetime64(start, "M")))
    if name == SHARES:
        values = take_growth(Component(series=label, name=name), snapshot, start, 1).values
    else:
        long, short = (snapshot.levels[series_id][first:] for series_id in series_ids)
        values = long - short
    present = np.flatnonzero(~np.isnan(values))
    if len(present) < LEADING_MONTHS_NEEDED:
        raise TaskError(
            f"{label} has {len(present)} months; a leading series needs {LEADING_MONTHS_NEEDED}. "
            "Load a longer history."
        )
    return Lead(name, label, values, snapshot.periods[first + present[-1]].item())
