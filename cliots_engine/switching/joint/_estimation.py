"""Estimating the joint model, given each month's probability of each regime or by EM.

A design works on standardised series, and `maximise` is its M step.
"""

from dataclasses import dataclass, replace

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.switching._recursions import infer
from cliots_engine.switching.joint.parameters import JointParameters, patterns

KNOWN_MONTHS_NEEDED = 6
_MOST_STEPS = 500
_PRIOR_MOVES = np.array([[4, 0.5], [0.5, 20]])
_MOST_WEIGHT = 0.6


@dataclass(frozen=True)
class Estimate:
    """Parameters, with the months (regimes by series) and the moves that they rest on."""

    parameters: JointParameters
    months: Floats
    moves: Floats

    @property
    def mean_errors(self) -> Floats:
        """The standard errors of the means, taking the regimes as given."""
        errors: Floats = self.parameters.sigmas / np.sqrt(self.months.clip(1))
        return errors

    def draw(self, rng: np.random.Generator) -> JointParameters:
        """Draw means from their normal distribution, and transitions from their beta one."""
        low = np.clip(rng.beta(self.moves[:, 0], self.moves[:, 1]), 1e-9, 1 - 1e-9)
        means = rng.normal(self.parameters.means, self.mean_errors)
        return replace(self.parameters, means=means, transition=np.column_stack([low, 1 - low]))

    def low_first(self, labels: Floats) -> "Estimate":
        """Swap the regimes if 0 is the higher: in every series if any month is known."""
        old = self.parameters
        low, high = old.means / old.sigmas
        if not ((low > high).all() if labels.any() else low.mean() > high.mean()):
            return self
        parameters = replace(old, means=old.means[::-1], transition=old.transition[::-1, ::-1])
        return Estimate(parameters, self.months[::-1], self.moves[::-1, ::-1])


class Gaussian:
    """Maximum likelihood, with a full covariance."""

    clip: float | None = None
    trial_steps, last_steps = 10, _MOST_STEPS

    def __init__(self, values: Floats) -> None:
        self.centre, self.scale = self._units(values)
        z = (values - self.centre) / self.scale
        self.z: Floats = z if self.clip is None else z.clip(-self.clip, self.clip)
        self.seen = ~np.isnan(z)
        self.filled = np.where(self.seen, self.z, 0.0)

    def _units(self, values: Floats) -> tuple[Floats, Floats]:
        return np.nanmean(values, axis=0), np.nanstd(values, axis=0)

    def starts(self) -> list[Floats]:
        """Return first guesses at which months are in regime 0."""
        main_direction = np.linalg.svd(self.filled, full_matrices=False)[2][0]
        scores = self.filled.mean(axis=1), self.filled @ main_direction
        return [_lowest(score, share) for score in scores for share in (0.15, 0.5, 0.85)]

    def from_labels(self, weights: Floats) -> Estimate:
        """Estimate from months by regimes of ones and zeros. A row of zeros is passed over."""
        # Half a move each way, so that one that was never seen is not impossible.
        moves = weights[:-1].T @ weights[1:] + 0.5
        estimate = self.maximise(weights, moves, None)
        for _ in range(0 if self.seen.all() else _MOST_STEPS):
            old, estimate = estimate.parameters, self.maximise(weights, moves, estimate.parameters)
            new = estimate.parameters
            if (
                max(
                    np.abs(new.means - old.means).max(),
                    np.abs(new.covariance - old.covariance).max(),
                )
                < 1e-9
            ):
                break
        return estimate

    def maximise(self, weights: Floats, moves: Floats, old: JointParameters | None) -> Estimate:
        """Replace each missing value by its expectation under `old` (Dempster et al., 1977)."""
        weights = weights * self.seen.any(axis=1, keepdims=True)
        expected = np.array([self.filled, self.filled])
        spread = np.zeros((self.z.shape[1],) * 2)
        for rows, seen in [] if old is None or self.seen.all() else patterns(self.z):
            assert old is not None
            cross = old.covariance[np.ix_(seen, ~seen)]
            slopes = np.linalg.solve(old.covariance[np.ix_(seen, seen)], cross)
            for regime, mean in enumerate(old.means):
                errors = self.z[np.ix_(rows, seen)] - mean[seen]
                expected[regime][np.ix_(rows, ~seen)] = mean[~seen] + errors @ slopes
            absent = np.ix_(~seen, ~seen)
            spread[absent] += weights[rows].sum() * (old.covariance[absent] - cross.T @ slopes)
        totals = weights.sum(axis=0) + 1e-12
        means = np.einsum("tr,rts->rs", weights, expected) / totals[:, None]
        errors = expected - means[:, None]
        spread += np.einsum("tr,rts,rtu->su", weights, errors, errors)
        if old is None and not self.seen.all():
            spread = np.diag(np.diag(spread) + 1)
        moves = moves + 1e-9
        parameters = JointParameters(
            means=means, covariance=spread / totals.sum(), transition=_shares(moves)
        )
        return Estimate(parameters, weights.T @ self.seen, moves)

    def in_units(self, parameters: JointParameters) -> JointParameters:
        """Undo the standardisation."""
        return replace(
            parameters,
            means=self.centre + self.scale * parameters.means,
            covariance=parameters.covariance * np.outer(self.scale, self.scale),
            limits=None
            if self.clip is None
            else self.centre + np.outer([-self.clip, self.clip], self.scale),
        )


class Robust(Gaussian):
    """The design for recessions; docs/methods/joint.md gives the reason for each number."""

    clip = 3.0
    # Left to converge, EM finds upswings and slowdowns of equal length, not recessions.
    trial_steps, last_steps = 3, 0
    PRIOR_MONTHS, PRIOR_GAP = 6, 1.0

    def _units(self, values: Floats) -> tuple[Floats, Floats]:
        return robust_units(values)

    def starts(self) -> list[Floats]:
        """Recessions take about one month in seven."""
        return [_lowest(self.filled.sum(axis=1) / np.sqrt(self.seen.sum(axis=1).clip(1)), 0.14)]

    def from_labels(self, weights: Floats) -> Estimate:
        """Estimate in closed form."""
        return self.maximise(weights, weights[:-1].T @ weights[1:], None)

    def maximise(self, weights: Floats, moves: Floats, old: JointParameters | None) -> Estimate:
        """Estimate each series from the months that it has, and a few imagined ones."""
        return estimate_with_prior(self.z, weights, moves, self.PRIOR_MONTHS, self.PRIOR_GAP)


def robust_units(values: Floats) -> tuple[Floats, Floats]:
    """Return each series' median, and a scale that is the standard deviation of a normal one."""
    low, median, high = _quantiles(values, np.array([0.1, 0.5, 0.9]))
    scale = (high - low) / 2.56
    # A rounded series may be unchanged in nine months of ten.
    return median, scale if scale.all() else np.where(scale, scale, np.nanstd(values, axis=0))


def estimate_with_prior(
    z: Floats, weights: Floats, moves: Floats, prior_months: int, prior_gap: Floats | float
) -> Estimate:
    """Estimate with `prior_months` imagined months of recession, `prior_gap` below expansion."""
    seen = ~np.isnan(z)
    filled = np.where(seen, z, 0.0)
    months, sums = weights.T @ seen, weights.T @ filled
    high = sums[1] / (months[1] + 1)
    low = (sums[0] + prior_months * (high - prior_gap)) / (months[0] + prior_months)
    months += [[prior_months], [1]]
    spread = np.zeros((len(low), len(low)))
    for weight, mean in zip(weights.T, (low, high), strict=True):
        errors = (filled - mean) * seen
        spread += errors.T @ (errors * weight[:, None])
    variances = (np.diag(spread) + prior_months + 1) / months.sum(axis=0)
    # Series that move together repeat each other's evidence.
    slopes = (high - low) / variances
    independent = (slopes**2 @ np.diag(spread) + 1e-9) / (slopes @ spread @ slopes + 1e-9)
    moves = moves + _PRIOR_MOVES
    parameters = JointParameters(
        means=np.array([low, high]),
        covariance=np.diag(variances),
        transition=_shares(moves),
        evidence_weight=min(_MOST_WEIGHT, 2 * _MOST_WEIGHT * independent),
    )
    return Estimate(parameters, months, moves)


def by_em(design: Gaussian, labels: Floats) -> Estimate:
    """Climb a little from each start, then from the best to the top. Known months stay as known."""
    barred = np.where(labels.any(axis=1, keepdims=True) & (labels == 0), -1e6, 0.0)
    trials = []
    for low in design.starts():
        weights = np.column_stack([low, 1 - low])
        first = design.maximise(weights, weights[:-1].T @ weights[1:] + 1, None)
        trials.append(_climb(design, first, barred, design.trial_steps))
    return _climb(design, max(trials, key=lambda trial: trial[0])[1], barred, design.last_steps)[1]


def _climb(
    design: Gaussian, estimate: Estimate, barred: Floats, steps: int
) -> tuple[float, Estimate]:
    height = -np.inf
    for _ in range(steps):
        old = estimate.parameters
        found = infer(old.log_density(design.z) + barred, old.transition[None])
        if abs(found.log_likelihood - height) < 1e-7:
            break
        height = found.log_likelihood
        estimate = design.maximise(found.smoothed, found.moves[1:].sum(axis=0), old)
    return height, estimate


def _lowest(score: Floats, share: float) -> Floats:
    return (score <= np.quantile(score, share)).astype(np.float64)


def _shares(counts: Floats) -> Floats:
    shares: Floats = counts / counts.sum(axis=1, keepdims=True)
    return shares


def _quantiles(values: Floats, shares: Floats) -> Floats:
    """As numpy's nanquantile, which would take most of a fit's time."""
    ordered, last = np.sort(values, axis=0), np.count_nonzero(values == values, axis=0) - 1
    places = np.outer(shares, last)
    below, columns = places.astype(int), np.arange(values.shape[1])
    low, high = ordered[below, columns], ordered[np.minimum(below + 1, last), columns]
    quantiles: Floats = low + (places - below) * (high - low)
    return quantiles
