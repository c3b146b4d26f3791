"""Why the index moved: the change since an earlier reading, in parts that add up."""

import json
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from cliots_engine.switching import SwitchingParameters
from tasks.index.component import FittedComponent, refilter
from tasks.index.nowcast import Nowcast
from tasks.index.reading import Move
from warehouse.connection import Row


def split_change(nowcast: Nowcast, earlier: Row, earlier_components: Sequence[Row]) -> list[Move]:
    """Go from the earlier reading to this one in three steps.

    At the old parameters and weights, first revise the months that were known, then add the new
    ones. What remains is the refit. Under a changed definition everything counts as refit.
    """
    same_method = earlier["definition_hash"] == nowcast.definition.fingerprint
    before = {row["component"]: row for row in earlier_components if row["weight"] is not None}
    moves = []
    for fitted, contribution in zip(nowcast.components, nowcast.contributions[-1], strict=True):
        old = before.pop(fitted.component.name, None)
        change = float(contribution) - (old["contribution"] if old else 0)
        new_months, revisions = (
            _data_effects(fitted, old, earlier["period"]) if old and same_method else (0.0, 0.0)
        )
        moves.append(
            Move(fitted.component.name, new_months, revisions, change - new_months - revisions)
        )
    return moves + [Move(name, 0.0, 0.0, -old["contribution"]) for name, old in before.items()]


def _data_effects(fitted: FittedComponent, old: Row, old_period: date) -> tuple[float, float]:
    parameters = SwitchingParameters.from_dict(json.loads(old["parameters"]))
    growth = fitted.growth
    was_known = growth.periods <= np.datetime64(old["last_period"], "M")
    revised = replace(growth, values=np.where(was_known, growth.values, np.nan))
    at = np.searchsorted(growth.periods, np.datetime64(old_period, "M"), side="right") - 1
    after_revisions = refilter(revised, parameters).filtered[at, 0]
    after_new_months = refilter(growth, parameters).filtered[-1, 0]
    return (
        float(old["weight"] * (after_new_months - after_revisions)),
        float(old["weight"] * (after_revisions - old["filtered_probability"])),
    )
