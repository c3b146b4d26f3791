"""The outer loops: alternate between the model and its outliers until neither changes."""

from dataclasses import dataclass, replace

import numpy as np

from cliots_engine.arima.estimation import Fit, estimate
from cliots_engine.arima.model import Arima, Order
from cliots_engine.arima.selection import choose_order
from cliots_engine.arrays import Floats
from cliots_engine.outliers.patterns import Outlier
from cliots_engine.outliers.regression import Regression
from cliots_engine.outliers.scan import NO_NOISE, scan

_MOST_PASSES = 8
_MOST_REFITS = 12
_ROUGH, _FINE = 2e-2, 1e-4  # Changes in the coefficients that count as none.
# The first round only has to free the order choice from outliers, so it tries weaker candidates.
_FIRST_TRIAL = 0.8


@dataclass(frozen=True)
class Search:
    """A series, with NaN in its gaps, and what to look for in it."""

    values: Floats
    types: tuple[str, ...]
    critical_value: float
    most_outliers: int

    def run(self, default: Order, order: Order | None) -> Regression:
        """Clean the series under a default model, then start afresh under the right one.

        A result without noise comes back as it is, since no model can be estimated from it.
        """
        # Gross errors would spoil a first estimate, so they are looked for in plain differences.
        plain = Regression(self.values, Arima(replace(default, q=0, seasonal_q=0)), [])
        result = Regression(self.values, plain.model, self._found(plain, self.critical_value))
        if result.sigma <= NO_NOISE:
            return result
        fit, result = self._round(default, result, _FIRST_TRIAL * self.critical_value)
        tried = None
        for _ in range(2):
            if result.sigma <= NO_NOISE:
                break
            chosen = order or choose_order(result.corrected(), default.seasonal_period)
            if chosen == tried:
                break
            tried, before = chosen, set(result.outliers)
            fit, result = self._round(chosen, result, self.critical_value)
            if set(result.outliers) == before:
                break
        return self._joint(fit, result, _FINE)[1]

    def _round(self, order: Order, last: Regression, trial_value: float) -> tuple[Fit, Regression]:
        """Find outliers, re-estimate and drop the spurious, until a set of outliers recurs.

        The outliers of the `last` round serve only for a first estimate of the coefficients.
        """
        fit = estimate(self._with_gaps(last), order, tolerance=_ROUGH**2 / 10)
        regression = Regression(self.values, fit.model, [])
        seen: list[set[Outlier]] = []
        while set(regression.outliers) not in seen and len(seen) < _MOST_PASSES:
            seen.append(set(regression.outliers))
            found = self._found(regression, trial_value)
            if found:
                regression = Regression(self.values, fit.model, regression.outliers + found)
            if found or len(seen) == 1:
                fit, regression = self._joint(fit, regression, _ROUGH)
        return fit, regression

    def _found(self, regression: Regression, trial_value: float) -> list[Outlier]:
        room = self.most_outliers - len(regression.outliers)
        return scan(regression, self.types, self.critical_value, trial_value, room)

    def _joint(self, fit: Fit, regression: Regression, precision: float) -> tuple[Fit, Regression]:
        """Estimate effects and coefficients in turn, and keep the outliers that are significant."""
        while regression.sigma > NO_NOISE:
            for _ in range(_MOST_REFITS):
                before = np.cos(fit.angles)
                fit = estimate(self._with_gaps(regression), fit.model.order, fit, precision**2 / 10)
                regression = Regression(self.values, fit.model, regression.outliers)
                if np.abs(np.cos(fit.angles) - before).max(initial=0) < precision:
                    break
            kept = regression.significant(self.critical_value)
            if kept == regression.outliers:
                break
            regression = Regression(self.values, fit.model, kept)
        return fit, regression

    def _with_gaps(self, regression: Regression) -> Floats:
        return np.where(np.isnan(self.values), np.nan, regression.corrected())
