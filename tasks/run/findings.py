"""Reasons to distrust an index or its newest data, which its reading alone would not show."""

from collections.abc import Iterator

import numpy as np

from cliots_engine.cycle import judge_signals
from tasks.index.methods.joint import Joint
from tasks.index.nowcast import Nowcast
from warehouse.connection import Warehouse
from warehouse.snapshots import warnings_as_of

# The NBER's recessions take 12% of the months since 1960, and the CEPR's 16% since 1970.
_MOST_MONTHS_IN_RECESSION = 0.2
_RISES, _OPPOSES = -0.3, -0.2  # In sigmas, and as a correlation.


def find_cautions(nowcast: Nowcast) -> list[str]:
    """Return a sentence or two for each."""
    model = nowcast.model
    return [*(_about_joint(model) if isinstance(model, Joint) else ()), *_about_record(nowcast)]


def about_loads(warehouse: Warehouse, nowcast: Nowcast) -> list[str]:
    """Repeat the gate's warnings, which on a schedule nobody has seen."""
    return [
        f"Load {row['load_id']}, the newest of {', '.join(row['series_ids'])}, drew a warning: "
        f"{row['text']}. If the load is wrong, `cliots unload {row['load_id']}` undoes it."
        for row in warnings_as_of(warehouse, nowcast.definition.series_ids, nowcast.as_of)
    ]


def _about_joint(model: Joint) -> Iterator[str]:
    if model.fit.estimated_by == "EM":
        yield (
            "Too few months of recession are known in these data, so the model guesses what one "
            "looks like, and may take a slowdown for it. Load a history that includes a recession "
            "of the chronology."
        )
        scores = np.nan_to_num(model.changes - np.nanmedian(model.changes, axis=0))
        scores = (scores / model.fit.sigmas).clip(-8, 8)  # A slump shows the signs best.
        others = scores.sum(axis=1, keepdims=True) - scores
        spread = np.linalg.norm(scores, axis=0) * np.linalg.norm(others, axis=0)
        is_odd, fault = (
            (scores * others).sum(axis=0) < _OPPOSES * spread,
            "moves against the others",
        )
    else:
        is_odd, fault = model.separations < _RISES, "rises in recessions"
    for at in np.flatnonzero(is_odd):
        yield (
            f"{model.components[at].component.name} {fault}. Check the signs: a series that rises "
            "in a recession needs `sign = -1`."
        )


def _about_record(nowcast: Nowcast) -> Iterator[str]:
    record = judge_signals(nowcast.periods, nowcast.in_recession, nowcast.chronology)
    if record.missed_signals > record.true_signals:
        yield (
            f"Its own history misses {record.missed_signals} of the "
            f"{record.missed_signals + record.true_signals} known turning points, so its silence "
            "says little. `cliots rank` helps to choose better components."
        )
    share = nowcast.chronology.in_recession(nowcast.periods).mean()
    if (series := nowcast.definition.chronology.dated_from) and share > _MOST_MONTHS_IN_RECESSION:
        yield (
            f"The dates taken from {series} put {share:.0%} of all months in recession, so the "
            f"index will call slowdowns too. `cliots dates {series} --toml` prints them to edit."
        )
