"""Regime probabilities at known parameters."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from cliots_engine._arguments import whole_number
from cliots_engine._display import text_table
from cliots_engine._mixture import forecast_frame
from cliots_engine._sample import Sample, SeriesLike
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.switching._forecast import mixtures
from cliots_engine.switching._intake import taken_in
from cliots_engine.switching._recursions import run_on
from cliots_engine.switching._run import Run, run_filter
from cliots_engine.switching.parameters import SwitchingParameters

_MOST_STEPS = 600
_MONTHS_REMEMBERED = 240


@dataclass(frozen=True, eq=False, repr=False)
class SwitchingFilter:
    """P(S_t | months through t) in `filtered`, and P(S_t | all months) in `smoothed`.

    Both are months by regimes: DataFrames with the index of a pandas series, and otherwise arrays.
    """

    log_likelihood: float
    filtered: Any
    smoothed: Any
    _last_transition: Floats = field(kw_only=True)
    _run: Run | None = field(kw_only=True, default=None)

    def ahead(self, months: int) -> Floats:
        """Return regime probabilities for 1 to `months` after the last row, months by regimes.

        The last row counts even if its value is missing. A covariate keeps its last value.
        """
        if not isinstance(months, Integral) or months < 1:
            raise EngineError(f"months is {months!r}. Give a whole number of at least 1.")
        return run_on(np.asarray(self.filtered)[-1], self._last_transition, int(months))

    def forecast(self, steps: int, level: float = 0.95) -> pd.DataFrame:
        """Return `value`, `lower`, `upper` and `standard_error` for the rows after the last.

        The regime to come is not known, so the distribution is a mixture: `value` is its mean, and
        the interval, often lopsided, leaves (1 - level) / 2 on each side. The parameters are taken
        as known, and the regimes' probabilities are those of `ahead`. Regular dates or numbers in
        the index are continued.

        Args:
            steps: How many rows, at most 600.
            level: The probability inside the interval.
        """
        if self._run is None:
            raise EngineError("This result holds no series. Forecast from a fit or a filter.")
        ahead = islice(mixtures(self._run), whole_number("steps", steps, 1, _MOST_STEPS))
        return forecast_frame(ahead, level, self._run.sample.index)

    def __repr__(self) -> str:
        last, share = np.asarray(self.filtered)[-1], np.asarray(self.smoothed).mean(axis=0)
        return text_table(
            f"Markov-switching filter, log-likelihood {self.log_likelihood:.3f}",
            [
                ("regime", "last probability", "share of months"),
                *zip(range(len(last)), last, share, strict=True),
            ],
        )


def filter_switching(
    y: SeriesLike, parameters: SwitchingParameters, *, covariate: "SeriesLike | None" = None
) -> SwitchingFilter:
    """Run the filter of Hamilton (1989) and the smoother of Kim (1994) at given parameters.

    P(S_t = j | y_1..y_t) is proportional to f(y_t | S_t = j) sum_i p_ij P(S_(t-1) = i | y_1..
    y_(t-1)). It is computed in logs, from the chain's stationary distribution. A month whose value,
    or a lag that it needs, is missing keeps the prediction and adds nothing to the likelihood.

    Args:
        y: The series, in the units of the parameters.
        parameters: The model's, such as those of an earlier fit.
        covariate: Needed if the parameters have `transition_slopes`. `covariate[t]` drives the move
            from t-1 to t, and a gap repeats the last value.

    References:
        Hamilton, J. D. (1989). A new approach to the economic analysis of nonstationary time series
        and the business cycle. Econometrica 57, 357-384.
        Kim, C.-J. (1994). Dynamic linear models with Markov-switching. Journal of Econometrics 60,
        1-22.
    """
    if not isinstance(parameters, SwitchingParameters):
        raise EngineError(
            f"parameters is a {type(parameters).__name__}. "
            "Give SwitchingParameters, such as a fit's `parameters`."
        )
    if covariate is None and parameters.transition_slopes is not None:
        raise EngineError("These parameters depend on a covariate. Give it as `covariate`.")
    if covariate is not None and parameters.transition_slopes is None:
        raise EngineError("These parameters have no transition_slopes. Leave out `covariate`.")
    intake = taken_in(y, covariate, "the switching filter", 2)
    run = run_filter(intake.sample, parameters, intake.covariate)
    return SwitchingFilter(
        run.log_likelihood,
        intake.as_given(run.filtered),
        intake.as_given(run.smoothed),
        _last_transition=run.transitions[-1],
        _run=run,
    )


def last_probabilities(
    y: Floats, draws: Iterable[SwitchingParameters], covariate: Floats | None
) -> Floats:
    """Return the last month's probability of regime 0 under each set of parameters."""
    # The filter forgets its start within a few years, so the last twenty decide.
    first = max(np.flatnonzero(~np.isnan(y))[-1] - _MONTHS_REMEMBERED, 0)
    sample = Sample(y[first:], pd.RangeIndex(len(y) - first), "The series")
    driver = None if covariate is None else covariate[first:]
    return np.array([run_filter(sample, each, driver).filtered[-1, 0] for each in draws])
