"""How a fit without lags compares with one regime that has a memory.

Lasting regimes make a series autocorrelated, so they fit any autocorrelated series better than
white noise does. The fair rival is an AR(1). Growth over k months is autocorrelated by its very
construction, so there both models predict k months ahead, where no month is shared.
"""

from dataclasses import dataclass, replace
from math import log, sqrt

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.switching import _equations
from cliots_engine.switching._coordinates import Units
from cliots_engine.switching._general_search import one_regime
from cliots_engine.switching._run import Run, run_filter

_LONGEST_OVERLAP = 12
# In standard errors. An AR(1) falls this low at one of the lags in about 1% of samples.
_SIGN_OF_OVERLAP = -3.0


def overlap_of(z: Floats) -> int:
    """Read from a standardised series the months that its growth spans, or 1 if none overlap.

    A shock enters k-month growth at once and leaves it k months later. So the errors of an AR(1)
    are negatively correlated at lag k.
    """
    errors = z[1:] - _correlation(z) * z[:-1]
    known = ~np.isnan(errors)
    errors[~known] = 0.0
    products = np.correlate(np.append(errors, np.zeros(_LONGEST_OVERLAP)), errors)
    lag = 2 + int(products[2:].argmin())
    return lag if products[lag] * sqrt(known.sum()) < _SIGN_OF_OVERLAP * products[0] else 1


@dataclass(frozen=True)
class Contest:
    """Log-likelihoods of the standardised months that have a value `overlap` months before.

    Each gain is divided by `overlap`, since that many values share each month.
    """

    run: Run
    units: Units
    overlap: int
    pairs: Floats  # Each such month's value, and the earlier one.
    height: float

    @classmethod
    def of(cls, z: Floats, units: Units, run: Run, overlap: int) -> "Contest":
        """Score the fit's predictions of each month from `overlap` months before."""
        found, ahead = run.parameters, run.filtered[:-overlap]
        if len(run.transitions) == 1:
            ahead = ahead @ np.linalg.matrix_power(run.transitions[0], overlap)
        else:
            for step in range(1, overlap + 1):
                ahead = np.einsum("ti,tij->tj", ahead, run.transitions[step : step + len(ahead)])
        sigmas = np.divide(found.sigmas, units.deviation)
        means = np.subtract(found.means, units.mean) / units.deviation
        errors = ((z[overlap:] - means[:, None]) / sigmas[:, None]).T
        density = np.exp(_equations.log_density(errors, sigmas, found.degrees_of_freedom))
        known = ~np.isnan(z[overlap:] + z[:-overlap])
        heights = np.log(np.einsum("ti,ti->t", ahead, density)[known] + 1e-300)
        pairs = np.array([z[overlap:][known], z[:-overlap][known]]).T
        return cls(run, units, overlap, pairs, float(heights.sum()))

    def gain(self, *, memory: bool = True) -> float:
        """Return the gain over one regime, with a lag or without."""
        rival = one_regime(self.pairs[:, : 1 + memory], self.run.parameters.model)
        return (self.height - rival) / self.overlap

    def with_lag(self, residuals: Floats) -> "Contest":
        """Let the regimes have the rival's lag too, at the autocorrelation of their residuals."""
        found, phi = self.run.parameters, _correlation(residuals)
        lagged = replace(
            found,
            model=replace(found.model, order=1, form="mean"),
            autoregression=[phi],
            sigmas=[sigma * sqrt(1 - phi**2) for sigma in found.sigmas],
        )
        height = run_filter(self.run.sample, lagged, self.run.covariate).log_likelihood
        return replace(self, height=height + len(self.pairs) * log(self.units.deviation))


def _correlation(values: Floats) -> float:
    """Return the first autocorrelation about zero, which always lies strictly within 1 of it."""
    filled = np.where(np.isnan(values), 0.0, values)
    return float(filled[1:] @ filled[:-1] / (filled @ filled + 1e-300))
