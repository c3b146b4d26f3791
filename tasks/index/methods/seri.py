"""SERI: a model for each component, and their probabilities weighed by their record."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from cliots_engine import switching
from cliots_engine.arrays import Floats
from cliots_engine.cycle import Chronology, DecisionRule, judge_signals, seri
from cliots_engine.cycle.index import split_seri
from cliots_engine.cycle.signals import Kind
from tasks.errors import TaskError
from tasks.findings import Finding
from tasks.index.definition import Definition, Training
from tasks.index.methods import DRAWS, MONTHS_AHEAD, Details, Earlier, Labels, Method, Move
from tasks.index.prepare.selection import LeftOut, Usable, require_quorum
from warehouse.snapshots import Snapshot

if TYPE_CHECKING:
    from tasks.index.component import FittedComponent
    from tasks.index.nowcast import Nowcast


@dataclass(frozen=True)
class Seri:
    """`probabilities` is months by components, NaN where a component does not count."""

    components: tuple[FittedComponent, ...]
    probabilities: Floats
    values: Floats
    provisional_months: int
    estimated_by = "maximum likelihood"
    leading = ()

    def smoothed(self) -> Floats:
        """Return the index of the smoothed probabilities."""
        smoothed = np.column_stack([c.regimes.smoothed[:, 0] for c in self.components])
        counted = np.where(np.isnan(self.probabilities), np.nan, smoothed)
        return seri(counted, *_risks(self.components))

    def details(self) -> list[Details]:
        """Describe each component's own fit."""
        weights, contributions = split_seri(self.probabilities, *_risks(self.components))
        return list(map(_details, self.components, weights.T, contributions.T))

    def leading_details(self) -> dict[str, Details]:
        """Give none: SERI has no leading series."""
        return {}

    def months_ahead(self) -> Floats:
        """Let each chain run on."""
        ahead = [fitted.regimes.ahead(MONTHS_AHEAD)[:, 0] for fitted in self.components]
        return seri(np.column_stack(ahead), *_risks(self.components))

    def draws(self, rng: np.random.Generator) -> Floats:
        """Draw each model's parameters. The weights stay as they are."""
        from cliots_engine.switching.filter import last_probabilities

        draws = [
            last_probabilities(
                c.growth.values, c.fit.draw_parameters(rng, DRAWS), c.growth.covariate
            )
            for c in self.components
        ]
        return seri(np.transpose(draws), *_risks(self.components))

    def months_to_signal(self, nowcast: Nowcast, kind: Kind, position: int) -> int:
        """Take whole months of the usual lag, which gives the paper's dates for 2001."""
        record = judge_signals(nowcast.periods, nowcast.in_recession, nowcast.chronology)
        return max(math.floor(record.mean_lag_months(kind) or 0), 0)

    def explain(self, nowcast: Nowcast, earlier: Earlier) -> list[Move]:
        """At the old parameters and weights, revise the months that were known, then add more."""
        effects = {}
        for fitted in self.components:
            if old := earlier.components.get(fitted.component.name):
                parameters = switching.SwitchingParameters.from_dict(json.loads(old["parameters"]))
                growth, weight = fitted.growth, old["weight"]
                revised, extended = (
                    switching.filter_switching(g.values, parameters, covariate=g.covariate).filtered
                    for g in (growth.through(old["last_period"]), growth)
                )
                then = revised[growth.position_of(earlier.period), 0]
                effects[fitted.component.name] = (
                    weight * (extended[-1, 0] - then),
                    weight * (then - old["filtered_probability"]),
                )
        return earlier.moves_by_points(self, effects)

    def findings(self) -> list[Finding]:
        """Give none: a component whose fit is in doubt is left out."""
        return []


def fit_seri(
    definition: Definition,
    snapshot: Snapshot,
    usable: list[Usable],
    left_out: list[LeftOut],
    chronology: Chronology,
) -> tuple[Seri, list[LeftOut]]:
    """Refit every component and combine them. An optional one that cannot be fitted leaves."""
    fits, left_out = [], [*left_out]
    for out in left_out:
        if out.status == "unfit" and not (out.component.optional or out.quarterly):
            raise TaskError(out.reason)
    for candidate in usable:
        try:
            fits.append(_fit(candidate, definition.training, chronology))
        except TaskError as error:
            if not candidate.component.optional:
                raise
            last = candidate.growth.last_period
            left_out.append(LeftOut(candidate.component, "unfit", last, str(error)))
    components = tuple(fits)
    monthly = len(definition.components) - sum(out.quarterly for out in left_out)
    needed = definition.min_components or monthly // 2 + 1
    require_quorum(definition.name, snapshot.as_of, len(components), needed, left_out)
    _check_floor(definition, components)
    probabilities = np.column_stack([_counted(c, definition.stale_after_months) for c in fits])
    values = seri(probabilities, *_risks(components))
    provisional = _provisional_months(components, values, definition.rule)
    return Seri(components, probabilities, values, provisional), left_out


def _provisional_months(
    components: tuple[FittedComponent, ...], values: Floats, rule: DecisionRule
) -> int:
    """Count the last months that must wait for late components before they change the state.

    A month waits until two thirds of the components are in. It waits longer if its call would
    differ with the late ones at their last probability, from which their chains drift.
    """
    late = [fitted.growth.months_late for fitted in components]
    months, edge = sorted(late)[math.ceil(2 * len(late) / 3) - 1], max(late)
    if months < edge:
        back = np.arange(edge - 1, -1, -1)
        kept = [
            c.filtered_probability[-1 - np.maximum(back, n)]
            for c, n in zip(components, late, strict=True)
        ]
        undrifted = np.append(values[:-edge], seri(np.transpose(kept), *_risks(components)))
        differs = rule.calls(values) != rule.calls(undrifted)
        while months < edge and differs[-1 - months]:
            months += 1
    return months


# Until a new month arrives, a component that has not changed needs no new filter either.
@lru_cache(32)
def _fit(usable: Usable, training: Training, chronology: Chronology) -> FittedComponent:
    from tasks.index.component import fit_component

    fitted = fit_component(usable.component, usable.growth, training, chronology)
    if fitted.false_signal_risk + fitted.missed_signal_risk >= 1:
        raise TaskError(
            f"{usable.component.series} signals no better than chance: its risks of a false and a "
            f"missed signal are {fitted.false_signal_risk:.2f} and "
            f"{fitted.missed_signal_risk:.2f}. Check its sign and the chronology."
        )
    return fitted


def _details(fitted: FittedComponent, weights: Floats, contributions: Floats) -> Details:
    fit = fitted.fit
    return Details(
        filtered=fitted.filtered_probability,
        smoothed=fitted.regimes.smoothed[:, 0],
        weights=weights,
        contributions=contributions,
        evidence=None,
        screened=fitted.screened,
        parameters=fit.parameters.to_dict(),
        estimates=fit.estimates,
        standard_errors=fit.standard_errors,
        health={
            "false_signal_risk": fitted.false_signal_risk,
            "missed_signal_risk": fitted.missed_signal_risk,
            "log_likelihood": fit.log_likelihood,
            "starts": fit.health.starts,
            "starts_agreed": fit.health.starts_agreed,
            "separation": fit.health.separation,
            "low_episodes": fit.health.episodes[0],
            "low_duration": fit.expected_durations[0],
            "high_duration": fit.expected_durations[-1],
        },
    )


def _check_floor(definition: Definition, components: tuple[FittedComponent, ...]) -> None:
    """Missed signals lift the index's floor, and above the exit no recession could ever end."""
    floor = seri(np.zeros((1, len(components))), *_risks(components))[0]
    if floor >= definition.rule.exit:
        worst = max(components, key=lambda fitted: fitted.missed_signal_risk)
        raise TaskError(
            f"{definition.name} cannot fall below {floor:.2f}, so it would never cross its exit "
            f"of {definition.rule.exit:g}: {worst.component.series} misses "
            f"{worst.missed_signal_risk:.0%} of the turning points. Check the chronology, set "
            "missed_signal_risk, or raise rule.exit."
        )


def _counted(fitted: FittedComponent, stale_after_months: int) -> Floats:
    """Blank the months before a component starts, and those too far into a gap to carry it."""
    positions = np.arange(len(fitted.growth.values), dtype=np.float64)
    last_seen = np.maximum.accumulate(np.where(np.isnan(fitted.growth.values), -np.inf, positions))
    return np.where(
        positions - last_seen <= stale_after_months, fitted.filtered_probability, np.nan
    )


def _risks(components: tuple[FittedComponent, ...]) -> tuple[list[float], list[float]]:
    return [c.false_signal_risk for c in components], [c.missed_signal_risk for c in components]


METHOD = Method(
    fit=fit_seri,
    rule=DecisionRule(),
    second_opinion="joint",
    labels=Labels(
        name="SERI",
        credit="follows the method of Anas and Ferrara (2002).",
        how_it_works="Each series has its own model, which gives the probability that its growth "
        "is in the low regime. The index weighs these by their record.",
        figure="{filtered_probability:.1%}",
        figure_heading="Probability",
        figure_meaning="their probability of recession",
        points_note="Points add up to the probability. A component that has missed a past turning "
        "point gives a few even when it sees no recession.",
        without_value="carried",
        screened="too extreme to estimate on, though it still moved the probability",
        health="Each fit in use passed its checks: the regimes are distinct, they last, and they "
        "recur.",
        health_columns={
            "Separation, sigmas": "{separation:.1f}",
            "Low spells": "{low_episodes}",
            "Low regime, months": "{low_duration:.0f}",
            "High regime, months": "{high_duration:.0f}",
            "Starts agreed": "{starts_agreed} of {starts}",
            "False signals": "{false_signal_risk:.0%}",
            "Missed turns": "{missed_signal_risk:.0%}",
        },
        health_note="Separation is the distance between the means of the regimes. The months are "
        "how long a regime is expected to last. Starts agreed when they reached the same highest "
        "likelihood. The risks of a false signal and of a missed turn set the weights.",
        estimates_note="An estimate on a boundary has no standard error.",
        advice='The joint method asks less of each series: set `method = "joint"` in the index, '
        "or for the US give --index us.",
    ),
)
