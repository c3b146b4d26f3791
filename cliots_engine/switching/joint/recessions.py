"""The joint model as an index uses it: fitted to known recessions, with leading series."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats
from cliots_engine.switching._recursions import Inference, infer
from cliots_engine.switching.joint._estimation import (
    KNOWN_MONTHS_NEEDED,
    Estimate,
    Robust,
    by_em,
    estimate_with_prior,
    robust_units,
)
from cliots_engine.switching.joint.adjustment import CLIP, Adjustment, volatility_gains, zigzags
from cliots_engine.switching.joint.filter import split_evidence
from cliots_engine.switching.joint.leading import Leading, shifted_transitions
from cliots_engine.switching.joint.parameters import JointParameters

# Imagined months of recession, and how far they lie below expansion, where few real ones are known.
_MONTHS_WITHOUT_HISTORY, _GAP_WITHOUT_HISTORY = 24, 0.75
_CLEARLY_RISING = -0.3  # In sigmas.


@dataclass(frozen=True, eq=False)
class RecessionModel:
    """A fitted model, and the `changes` (months by components) that it filters.

    `parameters` describe the changes after their `adjustment`, if there is one. `known_months`
    counts those of recession and of expansion.
    """

    changes: Floats
    leading: Leading
    adjustment: Adjustment | None
    estimate: Estimate
    estimated_by: Literal["known months", "prior", "EM"]
    known_months: tuple[int, int]

    @property
    def parameters(self) -> JointParameters:
        """The estimates. Regime 0 is recession."""
        return self.estimate.parameters

    @property
    def filtered(self) -> Floats:
        """The probability of recession in each month, given the months up to it."""
        return self._inference.filtered[:, 0]

    @property
    def smoothed(self) -> Floats:
        """The probability of recession in each month, given all months."""
        return self._inference.smoothed[:, 0]

    @property
    def log_likelihood(self) -> float:
        """That of the adjusted changes, discounted as their evidence is."""
        return self._inference.log_likelihood

    @cached_property
    def adjusted(self) -> Floats:
        """The values that the parameters describe."""
        return self.adjustment.apply(self.changes) if self.adjustment else self.changes

    @cached_property
    def evidence(self) -> Floats:
        """What each value adds to the log odds of recession, months by components."""
        return self.parameters.evidence(self.adjusted)

    @cached_property
    def shifts(self) -> Floats:
        """What each leading series adds to the log odds of entering one, months by series."""
        return self.leading.shifts(len(self.changes))

    @property
    def separations(self) -> Floats:
        """How much lower each component is in a recession, in its sigmas."""
        low, high = self.parameters.means
        separations: Floats = (high - low) / self.parameters.sigmas
        return separations

    @property
    def weights(self) -> Floats:
        """Each component's share of what a full month is expected to tell."""
        information = self.separations**2 + 1e-12
        weights: Floats = information / information.sum()
        return weights

    @property
    def rising(self) -> NDArray[np.bool_]:
        """Mark the components that rise in a recession: clearly, or as they do on the whole."""
        return self.separations < (0 if self.separations.sum() < 0 else _CLEARLY_RISING)

    @property
    def clipped(self) -> NDArray[np.bool_]:
        """Mark the changes that are so extreme that they count only up to a limit."""
        if self.adjustment:
            return np.abs(self.adjustment.rescaled(self.changes)) > CLIP
        assert self.parameters.limits is not None
        low, high = self.parameters.limits
        outside: NDArray[np.bool_] = (self.changes < low) | (self.changes > high)
        return outside

    def in_units(self) -> tuple[Floats, Floats, Floats]:
        """Return the means, the sigmas and the means' errors as changes, at today's volatility."""
        means, sigmas, errors = (
            self.parameters.means,
            self.parameters.sigmas,
            self.estimate.mean_errors,
        )
        if not (adjustment := self.adjustment):
            return means, sigmas, errors
        return adjustment.in_units(means), adjustment.unit * sigmas, adjustment.unit * errors

    def points(self) -> Floats:
        """Split the probability, months by components and then leading series.

        Each has what its evidence adds, and a component also its weight in the long-run rate.
        """
        moved = np.hstack([self.evidence, self.shifts])
        parts = split_evidence(
            np.zeros_like(moved), moved, self.parameters.transition, leading=self.shifts.shape[1]
        )
        parts[:, : len(self.weights)] += np.outer(self.filtered - parts.sum(axis=1), self.weights)
        return parts

    def ahead(self, months: int) -> Floats:
        """Return the probability of recession in each coming month, without new data."""
        shifts = self.leading.shifts(len(self.changes) + months)[len(self.changes) :]
        path = [self._inference.filtered[-1]]
        for transition in shifted_transitions(self.parameters.transition, shifts):
            path.append(path[-1] @ transition)
        return np.array([min(each[0], 1.0) for each in path[1:]])

    def draws(self, rng: np.random.Generator, count: int) -> Floats:
        """Return the last month's probability under draws of the means and the transitions."""
        drawn = (self.estimate.draw(rng) for _ in range(count))
        return np.array([self._infer(parameters).filtered[-1, 0] for parameters in drawn])

    @cached_property
    def _inference(self) -> Inference:
        return self._infer(self.parameters)

    def _infer(self, parameters: JointParameters) -> Inference:
        transitions = parameters.transition[None]
        if self.shifts.size:
            transitions = shifted_transitions(parameters.transition, self.shifts)
        return infer(parameters.log_density(self.adjusted), transitions)


def fit_recessions(
    changes: Floats, known: Floats, leading: Leading | None = None, *, adaptive: bool = True
) -> RecessionModel:
    """Fit the model of docs/methods/joint.md. `cliots_engine.nowcast` prepares its arguments.

    Args:
        changes: Months by components on a full calendar, each signed to fall in a recession and
            none constant. A quarter's change stands in its middle month. NaN is missing.
        known: For each of the first months, which alone are estimated on: 0 for a known
            recession, 1 for a known expansion, and else NaN.
        leading: Series that move the chance of entering a recession.
        adaptive: False gives the estimates of `fit_joint(..., robust=True)`, which has no
            leading series.
    """
    sample = changes[: len(known)]
    labels = np.column_stack([known == 0, known == 1]).astype(np.float64)
    labels[np.isnan(sample).all(axis=1)] = 0
    recession, expansion = map(int, labels.sum(axis=0))
    is_known = min(recession, expansion) >= KNOWN_MONTHS_NEEDED
    if adaptive:
        adjustment, estimate = _adapt(changes, labels, is_known)
    else:
        design = Robust(sample)
        found = design.from_labels(labels) if is_known else by_em(design, labels).low_first(labels)
        adjustment, estimate = None, replace(found, parameters=design.in_units(found.parameters))
    return RecessionModel(
        changes,
        leading if leading and adaptive else Leading(),
        adjustment,
        estimate,
        "known months" if is_known else "prior" if adaptive else "EM",
        (recession, expansion),
    )


def _adapt(changes: Floats, labels: Floats, is_known: bool) -> tuple[Adjustment, Estimate]:
    """Scale by recent volatility and fit; then take out the residuals' zigzags and fit again."""
    trained, moves = len(labels), labels[:-1].T @ labels[1:]
    months, gap = Robust.PRIOR_MONTHS, Robust.PRIOR_GAP
    if not is_known:
        labels = np.column_stack([labels[:, 0], 1 - labels[:, 0]])
        months, gap = _MONTHS_WITHOUT_HISTORY, _GAP_WITHOUT_HISTORY
    centre, scale = robust_units(changes[:trained])
    expansion = np.zeros(len(changes), dtype=np.bool_)
    expansion[:trained] = labels[:, 1]
    mean, gains = volatility_gains((changes - centre) / scale, expansion)
    plain = Adjustment(centre=centre, scale=scale, mean=mean, gains=gains, zigzag=0 * mean)
    values = plain.rescaled(changes[:trained]).clip(-CLIP, CLIP)
    means = estimate_with_prior(values, labels, moves, months, gap).parameters.means
    residuals = (values - labels @ means) * labels.any(axis=1, keepdims=True)
    adjustment = replace(plain, zigzag=zigzags(np.where(np.isnan(values), 0.0, residuals)))
    values = adjustment.apply(changes[:trained])
    gaps = gap * (1 - adjustment.zigzag)
    return adjustment, estimate_with_prior(values, labels, moves, months, gaps)
