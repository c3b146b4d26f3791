"""The joint method: one regime behind the monthly changes of all components."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.cycle import Chronology, defaults
from cliots_engine.cycle.chronology import month_number
from cliots_engine.cycle.signals import Kind
from cliots_engine.switching import joint
from tasks.findings import Finding
from tasks.index.definition import Component, Definition, Model
from tasks.index.methods import DRAWS, MONTHS_AHEAD, Details, Earlier, Labels, Method, Move
from tasks.index.prepare.leading import Lead, take_leading
from tasks.index.prepare.selection import LeftOut, Usable, require_quorum
from warehouse.snapshots import Snapshot

if TYPE_CHECKING:
    from tasks.index.nowcast import Nowcast

_OPPOSES = -0.2  # As a correlation.
_NO_COVARIATE = Model()


@dataclass(frozen=True)
class Joint:
    """The components and leading series, and the one model that is fitted to them."""

    components: tuple[Usable, ...]
    leading: tuple[Lead, ...]
    fit: joint.RecessionModel
    # A month's missing values are no evidence either way, so no month needs to wait for them.
    provisional_months = 0

    @property
    def values(self) -> Floats:
        """The filtered probability of the low regime."""
        return self.fit.filtered

    @property
    def estimated_by(self) -> str:
        """Say which months the estimates rest on."""
        recession, expansion = self.fit.known_months
        known = f"{recession} months of recession and {expansion} of expansion"
        if self.fit.estimated_by == "known months":
            return f"the known months: {known}"
        return f"{'EM' if self.fit.estimated_by == 'EM' else 'a prior'}, as only {known} are known"

    def smoothed(self) -> Floats:
        """Return the smoothed probability of the low regime."""
        return self.fit.smoothed

    def details(self) -> list[Details]:
        """Describe each component, with the probabilities that it would give alone."""
        fit, points, details = self.fit, self.fit.points(), []
        means, sigmas, errors = fit.in_units()
        low_duration, high_duration = 1 / fit.parameters.transition[[0, 1], [1, 0]]
        for at, clipped in enumerate(fit.clipped.T):
            stored = _stored_parameters(fit, at)
            alone = joint.filter_joint(fit.adjusted[:, [at]], _parameters(stored))
            named = {f"mean_{regime}": means[regime, at] for regime in (0, 1)}
            details.append(
                Details(
                    filtered=alone.filtered[:, 0],
                    smoothed=alone.smoothed[:, 0],
                    weights=np.full(len(clipped), fit.weights[at]),
                    contributions=points[:, at],
                    evidence=fit.evidence[:, at],
                    screened=clipped,
                    parameters=stored,
                    estimates=named | {"sigma": sigmas[at]},
                    standard_errors=dict(zip(named, errors[:, at], strict=True)),
                    health={
                        "log_likelihood": fit.log_likelihood,
                        "separation": fit.separations[at],
                        "low_duration": low_duration,
                        "high_duration": high_duration,
                    },
                )
            )
        return details

    def leading_details(self) -> dict[str, Details]:
        """Give each its shift of the log odds of entering as its evidence, and no weight."""
        fit, points, details = self.fit, self.fit.points()[:, len(self.components) :], {}
        for at, (name, values) in enumerate(fit.leading.used.items()):
            silent = np.full_like(fit.changes, np.nan)
            alone = replace(fit, changes=silent, leading=_leading({name: values}))
            details[name] = Details(
                filtered=alone.filtered,
                smoothed=alone.smoothed,
                weights=np.zeros(len(points)),
                contributions=points[:, at],
                evidence=fit.shifts[:, at],
                screened=np.zeros(len(points), dtype=np.bool_),
                parameters={},
                estimates={},
                standard_errors={},
                health={},
            )
        return details

    def months_ahead(self) -> Floats:
        """Let the chain run on, as the leading series known so far move it."""
        return self.fit.ahead(MONTHS_AHEAD)

    def draws(self, rng: np.random.Generator) -> Floats:
        """Draw the means and the transitions."""
        return self.fit.draws(rng, DRAWS)

    def months_to_signal(self, nowcast: Nowcast, kind: Kind, position: int) -> int:
        """Count the months just before it that look, with hindsight, like the new state."""
        unlike = (self.smoothed()[:position] > 0.5) != (kind == "start")
        return int(np.argmax(unlike[::-1])) if unlike.any() else 0

    def explain(self, nowcast: Nowcast, earlier: Earlier) -> list[Move]:
        """Change the evidence step by step. What the chain does by itself is shared by weight."""
        fit, growths = self.fit, {used.component.name: used.growth for used in self.components}
        rows = {name: row for name, row in earlier.components.items() if not row["is_leading"]}
        leads = list(
            fit.leading.used | {n: r for n, r in earlier.components.items() if r["is_leading"]}
        )
        names = [*(growths | rows), *leads]
        calendar = nowcast.periods.astype("datetime64[s]")
        old = earlier.evidence.reindex(calendar, columns=names).fillna(0).to_numpy()
        revised, extended, new = old.copy(), old.copy(), np.zeros_like(old)
        new[:, [*map(names.index, [*growths, *fit.leading.used])]] = np.hstack(
            [fit.evidence, fit.shifts]
        )
        then = self.components[0].growth.position_of(earlier.period)
        for name, row in rows.items():
            stored = json.loads(row["parameters"])
            if growth := growths.get(name):
                at, known = names.index(name), growth.through(row["last_period"])
                extended[:, at] = _evidence(stored, growth.values, then)
                revised[:, at] = _evidence(stored, known.values, then)
        kept = {n: values for n, values in fit.leading.used.items() if n in earlier.components}
        first = month_number(nowcast.period_at(0))
        cut = {
            n: kept[n][: month_number(earlier.components[n]["last_period"]) - first + 1]
            for n in kept
        }
        for table, series, months in ((extended, kept, len(old)), (revised, cut, then + 1)):
            leading = _leading(series)
            table[:months, [*map(names.index, leading.used)]] = leading.shifts(months)

        def step(start: Floats, stop: Floats) -> Floats:
            transition = np.array(stored["transition"])
            return joint.split_evidence(start, stop, transition, leading=len(leads))

        shares = np.pad(fit.weights, (0, len(names) - len(growths)))
        revisions = step(old, revised)[then]
        level = step(np.zeros_like(old), revised).sum(axis=1)
        new_months = step(revised, extended)[-1] + shares * (level[-1] - level[then])
        refit = step(extended, new)[-1]
        refit += shares * (nowcast.value - earlier.value - (revisions + new_months + refit).sum())
        return list(map(Move, names, new_months.tolist(), revisions.tolist(), refit.tolist()))

    def findings(self) -> Iterator[Finding]:
        """Warn of a model that has seen no recession, and of signs that look wrong."""
        fit = self.fit
        remedy = "Check the signs: a series that rises in a recession needs `sign = -1`."
        if fit.estimated_by != "known months":
            text = (
                "Too few months of recession are known in these data, so the model guesses what "
                "one looks like. It may take a slowdown for one, or miss a short one. Load a "
                "history that includes a recession of the chronology."
            )
            yield Finding("poor_index", "known recessions", "note", text)
            scores = np.nan_to_num(fit.changes - np.nanmedian(fit.changes, axis=0))
            scores = (scores / fit.in_units()[1]).clip(-8, 8)  # A slump shows the signs best.
            others = scores.sum(axis=1, keepdims=True) - scores
            spread = np.linalg.norm(scores, axis=0) * np.linalg.norm(others, axis=0)
            is_odd = (scores * others).sum(axis=0) < _OPPOSES * spread
            fault = "moves against the others"
        else:
            is_odd, fault = fit.rising, "rises in recessions"
            if fit.separations.sum() < 0:
                text = "The components seem to rise in the recessions. Check the chronology."
                yield Finding("poor_index", "signs", "note", text)
        for name in (self.components[at].component.name for at in np.flatnonzero(is_odd)):
            yield Finding("poor_index", name, "note", f"{name} {fault}. {remedy}")


def fit_jointly(
    definition: Definition,
    snapshot: Snapshot,
    usable: list[Usable],
    left_out: list[LeftOut],
    chronology: Chronology,
) -> tuple[Joint, list[LeftOut]]:
    """Fit one model to all components. One that is too short or constant leaves."""
    components, left_out, end = [], [*left_out], definition.training.end or date.max
    for candidate in usable:
        growth = candidate.growth
        sample = growth.values[: growth.position_of(end) + 1]
        if reason := defaults.why_unfit(sample, quarterly=growth.quarterly):
            reason = f"{candidate.component.series} {reason}"
            left_out.append(
                LeftOut(candidate.component, "unfit", growth.last_period, reason, growth.quarterly)
            )
        else:
            components.append(candidate)
    needed = definition.min_components or 1
    require_quorum(definition.name, snapshot.as_of, len(components), needed, left_out)

    adaptive = definition.is_adaptive
    # Months that only a left-out component has would push the newest evidence into the past.
    if adaptive and (empty := min(used.growth.months_late for used in components)):
        components = [Usable(c.component, c.growth.during(slice(-empty))) for c in components]
    periods = components[0].growth.periods
    leads = take_leading(definition, snapshot, periods[0].item())
    fit = joint.fit_recessions(
        np.column_stack([candidate.growth.values for candidate in components]),
        defaults.known_months(chronology, periods, adaptive=adaptive)[: len(sample)],
        _leading({lead.name: lead.values for lead in leads}),
        adaptive=adaptive,
    )
    return Joint(tuple(components), tuple(leads), fit), left_out


def _leading(series: Mapping[str, Floats | None]) -> joint.Leading:
    return joint.Leading(series.get(defaults.YIELD_CURVE), series.get(defaults.SHARES))


def _stored_parameters(fit: joint.RecessionModel, at: int) -> dict[str, Any]:
    """Return all that gives one component's evidence, so that a later run can use it."""
    parameters = fit.parameters
    stored: dict[str, Any] = {
        "means": parameters.means[:, [at]].tolist(),
        "covariance": [[parameters.covariance[at, at]]],
        "transition": parameters.transition.tolist(),
        "limits": None if parameters.limits is None else parameters.limits[:, [at]].tolist(),
        "evidence_weight": parameters.evidence_weight,
    }
    if fit.adjustment:
        stored["adjustment"] = {k: x[..., [at]].tolist() for k, x in vars(fit.adjustment).items()}
    return stored


def _parameters(stored: dict[str, Any]) -> joint.JointParameters:
    return joint.JointParameters(**{key: stored[key] for key in stored.keys() - {"adjustment"}})


def _evidence(stored: dict[str, Any], changes: Floats, then: int) -> Floats:
    """Return the evidence of changes under a stored fit, whose last month is at `then`."""
    values = changes[:, None]
    if "adjustment" in stored:
        arrays = {key: np.array(x) for key, x in stored["adjustment"].items()}
        rows = np.arange(-then - 1, 0) + len(arrays["gains"])
        arrays["gains"] = arrays["gains"][rows.clip(0)]
        values = joint.Adjustment(**arrays).apply(values)
    return _parameters(stored).evidence(values)[:, 0]


def _by_the_month(component: Component) -> Component:
    return component.model_copy(update={"span": 1, "model": _NO_COVARIATE})


METHOD = Method(
    fit=fit_jointly,
    rule=defaults.joint_rule(adaptive=False),
    adaptive_rule=defaults.joint_rule(adaptive=True),
    second_opinion="seri",
    adapt=_by_the_month,
    carries_state=True,
    says_what_it_would_take=True,
    takes_quarters=True,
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
        "add up to the probability: a share of the long-run rate, plus evidence so far. The "
        "evidence of a leading series moves only the odds of entering a recession.",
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
