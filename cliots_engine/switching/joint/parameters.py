"""The values that pin a joint model down, and the density that they give."""

from dataclasses import dataclass

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError


@dataclass(frozen=True, eq=False, kw_only=True)
class JointParameters:
    """y_t is normal with mean `means[S_t]` and one `covariance`, in the units of the series.

    `means` is two regimes by series, and `transition[i, j]` is P(S_t = j | S_(t-1) = i). Each
    series is first clipped to its column of `limits`, lowest then highest, if there are any.
    The log density is multiplied by `evidence_weight`.
    """

    means: Floats
    covariance: Floats
    transition: Floats
    limits: Floats | None = None
    evidence_weight: float = 1.0

    def __post_init__(self) -> None:
        series = np.size(self.means) // 2
        shapes = {"means": (2, series), "covariance": (series, series), "transition": (2, 2)}
        for name, shape in (
            shapes | ({} if self.limits is None else {"limits": (2, series)})
        ).items():
            vars(self)[name] = values = np.array(getattr(self, name), dtype=np.float64)
            if values.shape != shape or not np.isfinite(values).all():
                raise EngineError(f"{name} has shape {values.shape}. Give {shape} finite numbers.")
        if self.transition.min() <= 0 or np.abs(self.transition.sum(axis=1) - 1).max() > 1e-9:
            raise EngineError("transition needs rows of positive shares that sum to one.")
        if not self.evidence_weight > 0:
            raise EngineError(f"evidence_weight is {self.evidence_weight}. Give a positive one.")
        variances = np.diag(self.covariance)
        if variances.min() <= 0 or (
            not self.is_diagonal
            and np.linalg.eigvalsh(self.covariance / np.outer(self.sigmas, self.sigmas))[0] < 1e-10
        ):
            raise EngineError(
                "The covariance is singular, as when one series is a mix of the others. "
                "Leave that series out."
            )

    @property
    def sigmas(self) -> Floats:
        """Each series' standard deviation within a regime."""
        return np.sqrt(np.diag(self.covariance))

    @property
    def is_diagonal(self) -> bool:
        """Whether the series are taken as independent, given the regime."""
        return bool(np.count_nonzero(self.covariance) == len(self.covariance))

    def log_density(self, values: Floats) -> Floats:
        """Return the weighted log density of what each month has, months by regimes."""
        if self.is_diagonal:
            terms: Floats = self._terms(values).sum(axis=2).T
            return np.ascontiguousarray(terms)
        values, density = self._clipped(values), np.zeros((len(values), 2))
        for rows, seen in patterns(values):
            root = np.linalg.cholesky(self.covariance[np.ix_(seen, seen)])
            errors = (values[np.ix_(rows, seen)] - self.means[:, None, seen]) @ np.linalg.inv(
                root
            ).T
            scale = np.log(np.diag(root) * np.sqrt(2 * np.pi)).sum()
            density[rows] = -0.5 * (errors**2).sum(axis=2).T - scale
        return self.evidence_weight * density

    def evidence(self, values: Floats) -> Floats:
        """Return what each value adds to the log odds of regime 0, months by series.

        The terms add up to the month's whole evidence only if the covariance is diagonal.
        """
        low, high = self._terms(values)
        evidence: Floats = low - high
        return evidence

    def _terms(self, values: Floats) -> Floats:
        errors = (self._clipped(values) - self.means[:, None]) / self.sigmas
        terms = -0.5 * errors**2 - np.log(self.sigmas * np.sqrt(2 * np.pi))
        return np.where(np.isnan(terms), 0.0, self.evidence_weight * terms)

    def _clipped(self, values: Floats) -> Floats:
        return values if self.limits is None else np.clip(values, *self.limits)


def patterns(values: Floats) -> list[tuple[np.ndarray, np.ndarray]]:
    """Group the months by the series that they have: a mask of rows, and one of columns."""
    kinds, kind_of = np.unique(~np.isnan(values), axis=0, return_inverse=True)
    return [(kind_of == kind, seen) for kind, seen in enumerate(kinds) if seen.any()]
