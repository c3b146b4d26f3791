"""The joint method: one regime behind the monthly changes of all components."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.cycle import Chronology
from cliots_engine.cycle.chronology import Periods
from cliots_engine.switching.joint import (
    JointFilter,
    JointFit,
    JointParameters,
    filter_joint,
    fit_joint,
    split_evidence,
)
from tasks.errors import TaskError
from tasks.index.definition import Definition
from tasks.index.methods.base import DRAWS, MONTHS_AHEAD, Details
from tasks.index.prepare.selection import LeftOut, Usable, require_quorum

_MONTHS_NEEDED = 24


@dataclass(frozen=True)
class Joint:
    """`changes` is months by components. The fit saw the training months, and `regimes` all."""

    components: tuple[Usable, ...]
    changes: Floats
    fit: JointFit
    regimes: JointFilter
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
        parts = split_evidence(np.zeros_like(evidence), evidence, self.fit.transition)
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
            alone = filter_joint(changes[:, None], JointParameters(**stored))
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
        return np.array([filter_joint(self.changes, each).filtered[-1, 0] for each in drawn])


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
    fit = fit_joint(changes[trained], known, robust=True)
    if (
        fit.estimated_by != "EM"
        and fit.smoothed[known == 0, 0].mean() < fit.smoothed[known == 1, 0].mean()
    ):
        raise TaskError(
            f"The components of {definition.name} rise in the recessions of its chronology. Give "
            "`sign = -1` to those that rise in a recession, and check the chronology."
        )
    regimes = fit if trained.all() else filter_joint(changes, fit.parameters)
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
