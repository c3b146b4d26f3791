"""Why the index moved: the change since an earlier reading, in parts that add up."""

import json
from dataclasses import replace
from datetime import date

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.switching import SwitchingParameters
from cliots_engine.switching.joint import JointParameters, split_evidence
from tasks.index.component import refilter
from tasks.index.methods.joint import Joint
from tasks.index.nowcast import Nowcast
from tasks.index.prepare.growth import Growth
from tasks.reading.model import Move
from warehouse.connection import Row, Warehouse
from warehouse.report import component_months_of_run
from warehouse.results import components_of_run


def split_change(warehouse: Warehouse, nowcast: Nowcast, earlier: Row) -> list[Move]:
    """Go from the earlier reading to this one in three steps.

    At the old parameters and weights, first revise the months that were known, then add the new
    ones. What remains is the refit. Under a changed definition everything counts as refit.
    """
    same_method = earlier["definition_hash"] == nowcast.definition.fingerprint
    rows = components_of_run(warehouse, earlier["run_id"])
    before = {row["component"]: row for row in rows if row["weight"] is not None}
    if same_method and isinstance(nowcast.model, Joint):
        return _joint_moves(warehouse, nowcast, nowcast.model, earlier, before)
    moves = []
    for used, details in zip(nowcast.components, nowcast.model.details(), strict=True):
        old = before.pop(used.component.name, None)
        change = float(details.contributions[-1]) - (old["contribution"] if old else 0)
        new_months, revisions = (
            _seri_effects(used.growth, old, earlier["period"])
            if old and same_method
            else (0.0, 0.0)
        )
        moves.append(
            Move(used.component.name, new_months, revisions, change - new_months - revisions)
        )
    return moves + [Move(name, 0.0, 0.0, -old["contribution"]) for name, old in before.items()]


def _seri_effects(growth: Growth, old: Row, old_period: date) -> tuple[float, float]:
    parameters = SwitchingParameters.from_dict(json.loads(old["parameters"]))
    revised = replace(growth, values=np.where(_was_known(growth, old), growth.values, np.nan))
    after_revisions = refilter(revised, parameters).filtered[_position(growth, old_period), 0]
    after_new_months = refilter(growth, parameters).filtered[-1, 0]
    return (
        float(old["weight"] * (after_new_months - after_revisions)),
        float(old["weight"] * (after_revisions - old["filtered_probability"])),
    )


def _joint_moves(
    warehouse: Warehouse, nowcast: Nowcast, model: Joint, earlier: Row, before: dict[str, Row]
) -> list[Move]:
    """Change the evidence step by step. What the chain does by itself is shared by weight."""
    growths = {used.component.name: used.growth for used in model.components}
    names = list(growths | before)
    months = component_months_of_run(warehouse, earlier["run_id"])
    stored = months.pivot(columns="component", values="evidence")
    old = (
        stored.reindex(nowcast.periods.astype("datetime64[s]"), columns=names).fillna(0).to_numpy()
    )
    revised, extended, new = old.copy(), old.copy(), np.zeros_like(old)
    new[:, : len(growths)] = model.evidence
    for at, name in enumerate(names):
        if name in before:
            parameters = JointParameters(**json.loads(before[name]["parameters"]))
            if growth := growths.get(name):
                extended[:, at] = parameters.evidence(growth.values[:, None])[:, 0]
                revised[:, at] = extended[:, at] * _was_known(growth, before[name])

    def step(start: Floats, stop: Floats) -> Floats:
        return split_evidence(start, stop, parameters.transition)

    then = _position(model.components[0].growth, earlier["period"])
    shares = np.pad(model.shares, (0, len(names) - len(growths)))
    revisions = step(old, revised)[then]
    level = step(np.zeros_like(old), revised).sum(axis=1)
    new_months = step(revised, extended)[-1] + shares * (level[-1] - level[then])
    refit = step(extended, new)[-1]
    refit += shares * (nowcast.value - earlier["value"] - (revisions + new_months + refit).sum())
    parts = zip(names, new_months.tolist(), revisions.tolist(), refit.tolist(), strict=True)
    return [Move(*part) for part in parts]


def _was_known(growth: Growth, old: Row) -> np.ndarray:
    return growth.periods <= np.datetime64(old["last_period"], "M")


def _position(growth: Growth, period: date) -> int:
    return int(np.searchsorted(growth.periods, np.datetime64(period, "M"), side="right")) - 1
