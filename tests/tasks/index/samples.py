from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from tasks.index.catalogue import load_definition
from tasks.sources.services.bundled import read_bundled
from warehouse.snapshots import Snapshot


def shipped(name):
    return load_definition(name, Path("no-home"))


def snapshot_of(vintage):
    first = int(vintage.periods[0].astype(int))
    columns = zip(vintage.series_ids, vintage.values.T, strict=True)
    return Snapshot.aligned(vintage.vintage_date, {name: (first, x) for name, x in columns})


@cache
def bundled():
    return snapshot_of(next(iter(read_bundled().vintages)))


def edited(snapshot, **series):
    """Replace series; None removes one."""
    levels = {name: x for name, x in (snapshot.levels | series).items() if x is not None}
    return replace(snapshot, levels=levels)


def blanked(snapshot, name, start=None, stop=None):
    """One series' levels, without the months from `start` up to `stop`."""
    periods = snapshot.periods
    gone = (periods >= np.datetime64(start or "1000")) & (periods < np.datetime64(stop or "3000"))
    return np.where(gone, np.nan, snapshot.levels[name])
