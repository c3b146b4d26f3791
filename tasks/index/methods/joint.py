"""The joint method: one regime behind the monthly changes of all components."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.cycle import Chronology, DecisionRule
from cliots_engine.cycle.chronology import Periods
from cliots_engine.cycle.signals import Kind
from cliots_engine.switching import joint
from tasks.errors import TaskError
from tasks.findings import Finding
from tasks.index.definition import Component, Definition, Model
from tasks.index.methods import DRAWS, MONTHS_AHEAD, Details, Earlier, Labels, Method, Move
from tasks.index.prepare.selection import LeftOut, Usable, require_quorum

if TYPE_CHECKING:
    from tasks.index.nowcast import Nowcast

_MONTHS_NEEDED = 24
_RISES, _OPPOSES = -0.3, -0.2  # In sigmas, and as a correlation.
_NO_COVARIATE = Model()


@dataclass(frozen=True)
class Joint:
    """`changes` is months by components. The fit saw the training months, and `regimes` all."""

    components: tuple[Usable, ...]
    changes: Floats
    fit: joint.JointFit
    regimes: joint.JointFilter
    # A month's missing values are no evidence either way, so no month needs to wait for them.
    provisional_months = 0

    @property
    def values(self) -> Floats:
        """The filtered probability of the low regime."""
        return np.asarray(self.regimes.filtered)[:, 0]

    @property
    def estimated_by(self) -> str:
        """Say which months the estimates rest on."""
        recession, expansion = self.fit.known_months
        known = f"{recession} months of recession and {expansion} of expansion"
        if self.fit.estimated_by == "EM":
            return f"EM, as only {known} are known"
        return f"the known months: {known}"

    @property
    def evidence(self) -> Floats:
        """What each value adds to the log odds of recession, months by components."""
        return self.fit.parameters.evidence(self.changes)

    @property
    def shares(self) -> Floats:
        """Each component's share of what a full month is expected to tell."""
        information = self.separations**2 + 1e-12
        shares: Floats = information / information.sum()
        return shares

    @property
    def separations(self) -> Floats:
        """How much lower each component is in a recession, in its sigmas."""
        separations: Floats = (self.fit.means[1] - self.fit.means[0]) / self.fit.sigmas
        return separations

    def smoothed(self) -> Floats:
        """Return the smoothed probability of the low regime."""
        return np.asarray(self.regimes.smoothed)[:, 0]

    def contributions(self) -> Floats:
        """Return what each component's evidence adds, with its share of the long-run rate."""
        evidence = self.evidence
        parts = joint.split_evidence(np.zeros_like(evidence), evidence, self.fit.transition)
        parts += np.outer(self.values - parts.sum(axis=1), self.shares)
        return parts

    def details(self) -> list[Details]:
        """Describe each component, with the probabilities that it would give alone."""
        fit, evidence, contributions, details = self.fit, self.evidence, self.contributions(), []
        assert fit.parameters.limits is not None
        for at, changes in enumerate(self.changes.T):
            low, high = fit.parameters.limits[:, at]
            stored: dict[str, Any] = {
                "means": fit.means[:, [at]].tolist(),
                "covariance": [[fit.covariance[at, at]]],
                "transition": fit.transition.tolist(),
                "limits": [[low], [high]],
                "evidence_weight": fit.parameters.evidence_weight,
            }
            alone = joint.filter_joint(changes[:, None], joint.JointParameters(**stored))
            means = {f"mean_{regime}": fit.means[regime, at] for regime in (0, 1)}
            details.append(
                Details(
                    filtered=alone.filtered[:, 0],
                    smoothed=alone.smoothed[:, 0],
                    weights=np.full(len(changes), self.shares[at]),
                    contributions=contributions[:, at],
                    evidence=evidence[:, at],
                    screened=(changes < low) | (changes > high),
                    parameters=stored,
                    estimates=means | {"sigma": fit.sigmas[at]},
                    standard_errors=dict(zip(means, fit.mean_errors[:, at], strict=True)),
                    health={
                        "log_likelihood": fit.log_likelihood,
                        "separation": self.separations[at],
                        "low_duration": fit.expected_durations[0],
                        "high_duration": fit.expected_durations[1],
                    },
                )
            )
        return details

    def months_ahead(self) -> Floats:
        """Let the chain run on."""
        return self.regimes.ahead(MONTHS_AHEAD)[:, 0]

    def draws(self, rng: np.random.Generator) -> Floats:
        """Draw the means and the transitions."""
        drawn = self.fit.draw_parameters(rng, DRAWS)
        return np.array([joint.filter_joint(self.changes, each).filtered[-1, 0] for each in drawn])

    def months_to_signal(self, nowcast: Nowcast, kind: Kind, position: int) -> int:
        """Count the months just before it that look, with hindsight, like the new state."""
        unlike = (self.smoothed()[:position] > 0.5) != (kind == "start")
        return int(np.argmax(unlike[::-1])) if unlike.any() else 0

    def explain(self, nowcast: Nowcast, earlier: Earlier) -> list[Move]:
        """Change the evidence step by step. What the chain does by itself is shared by weight."""
        growths = {used.component.name: used.growth for used in self.components}
        names = list(growths | dict(earlier.components))
        calendar = nowcast.periods.astype("datetime64[s]")
        old = earlier.evidence.reindex(calendar, columns=names).fillna(0).to_numpy()
        revised, extended, new = old.copy(), old.copy(), np.zeros_like(old)
        new[:, : len(growths)] = self.evidence
        for name, row in earlier.components.items():
            parameters = joint.JointParameters(**json.loads(row["parameters"]))
            if growth := growths.get(name):
                at, known = names.index(name), growth.through(row["last_period"])
                extended[:, [at]] = parameters.evidence(growth.values[:, None])
                revised[:, [at]] = parameters.evidence(known.values[:, None])

        def step(start: Floats, stop: Floats) -> Floats:
            return joint.split_evidence(start, stop, parameters.transition)

        then = self.components[0].growth.position_of(earlier.period)
        shares = np.pad(self.shares, (0, len(names) - len(growths)))
        revisions = step(old, revised)[then]
        level = step(np.zeros_like(old), revised).sum(axis=1)
        new_months = step(revised, extended)[-1] + shares * (level[-1] - level[then])
        refit = step(extended, new)[-1]
        refit += shares * (nowcast.value - earlier.value - (revisions + new_months + refit).sum())
        return list(map(Move, names, new_months.tolist(), revisions.tolist(), refit.tolist()))

    def findings(self) -> Iterator[Finding]:
        """Warn of a model that has seen no recession, and of signs that look wrong."""
        if self.fit.estimated_by == "EM":
            text = (
                "Too few months of recession are known in these data, so the model guesses what "
                "one looks like, and may take a slowdown for it. Load a history that includes a "
                "recession of the chronology."
            )
            yield Finding("poor_index", "known recessions", "note", text)
            scores = np.nan_to_num(self.changes - np.nanmedian(self.changes, axis=0))
            scores = (scores / self.fit.sigmas).clip(-8, 8)  # A slump shows the signs best.
            others = scores.sum(axis=1, keepdims=True) - scores
            spread = np.linalg.norm(scores, axis=0) * np.linalg.norm(others, axis=0)
            is_odd = (scores * others).sum(axis=0) < _OPPOSES * spread
            fault = "moves against the others"
        else:
            is_odd, fault = self.separations < _RISES, "rises in recessions"
        for name in (self.components[at].component.name for at in np.flatnonzero(is_odd)):
            remedy = "Check the signs: a series that rises in a recession needs `sign = -1`."
            yield Finding("poor_index", name, "note", f"{name} {fault}. {remedy}")


def fit_jointly(
    definition: Definition,
    as_of: date,
    usable: list[Usable],
    left_out: list[LeftOut],
    chronology: Chronology,
) -> tuple[Joint, list[LeftOut]]:
    """Fit one model to all components. One that is too short or constant leaves."""
    components, left_out, end = [], [*left_out], definition.training.end or date.max
    for candidate in usable:
        growth = candidate.growth
        if reason := _unfit(growth.values[growth.periods <= np.datetime64(end, "M")]):
            reason = f"{candidate.component.series} {reason}"
            left_out.append(LeftOut(candidate.component, "unfit", growth.last_period, reason))
        else:
            components.append(candidate)
    needed = definition.min_components or 1
    require_quorum(definition.name, as_of, len(components), needed, left_out)

    periods: Periods = components[0].growth.periods
    changes = np.column_stack([candidate.growth.values for candidate in components])
    trained = periods <= np.datetime64(end, "M")
    known = chronology.known_regimes(periods[trained])
    fit = joint.fit_joint(changes[trained], known, robust=True)
    if (
        fit.estimated_by != "EM"
        and fit.smoothed[known == 0, 0].mean() < fit.smoothed[known == 1, 0].mean()
    ):
        raise TaskError(
            f"The components of {definition.name} rise in the recessions of its chronology. Give "
            "`sign = -1` to those that rise in a recession, and check the chronology."
        )
    regimes = fit if trained.all() else joint.filter_joint(changes, fit.parameters)
    return Joint(tuple(components), changes, fit, regimes), left_out


def _unfit(sample: Floats) -> str | None:
    observed = sample[~np.isnan(sample)]
    if len(observed) < _MONTHS_NEEDED:
        return (
            f"has {len(observed)} monthly changes in the training window; the joint model needs "
            f"{_MONTHS_NEEDED}. Load a longer history."
        )
    if np.ptp(observed) <= 1e-9 * np.abs(observed).max():
        return "is constant, or changes at a constant rate. Check its data."
    return None


def _by_the_month(component: Component) -> Component:
    return component.model_copy(update={"span": 1, "model": _NO_COVARIATE})


METHOD = Method(
    fit=fit_jointly,
    rule=DecisionRule(entry=0.7, exit=0.1),
    second_opinion="seri",
    adapt=_by_the_month,
    carries_state=True,
    labels=Labels(
        name="the joint model",
        credit="gives all its components one regime, after Hamilton (1989). The second opinion "
        "follows the method of Anas and Ferrara (2002).",
        how_it_works="All series share one model, in which the economy is either in recession or "
        "in expansion. Each monthly change in a series is evidence for one or the other. The "
        "charts show the probability that each series would give alone.",
        figure="{evidence:+z.2f}",
        figure_heading="Evidence",
        figure_meaning="this month's evidence for recession, in log odds",
        points_note="Evidence is what this month's value adds to the log odds of recession. Points "
        "add up to the probability: a share of the long-run rate, plus evidence so far.",
        without_value="no evidence",
        screened="so extreme that it counts only up to a limit",
        health="The model was estimated from {estimated_by}. It expects a recession to last "
        "{low_duration:.0f} months, and an expansion {high_duration:.0f}.",
        health_columns={"Separation, sigmas": "{separation:.2f}", "Weight": "{weight:.2f}"},
        health_note="Separation is how much lower a series is in recession than in expansion. One "
        "near zero tells nothing, and a negative one rises in recessions. The weight is its share "
        "of what a full month tells.",
        estimates_note="Only the means have standard errors.",
    ),
)
