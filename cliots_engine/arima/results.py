"""What a forecast returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from cliots_engine._arguments import between
from cliots_engine._display import text_table
from cliots_engine.arima.residuals import ResidualChecks

_WHITE_NOISE_LEVEL = 0.05


def estimate_table(rows: Mapping[str, tuple[float, float]] | None = None) -> pd.DataFrame:
    """Tabulate each term's estimate and standard error."""
    rows = rows or {}
    terms = pd.Index(list(rows), name="term")
    return pd.DataFrame(list(rows.values()), terms, ["estimate", "standard_error"], dtype=float)


def margin_factor(level: float, degrees_of_freedom: float) -> float:
    """Return the standard errors on each side of an interval: Student's t, or else normal."""
    tail = (1 - level) / 2
    return -float(
        ndtri(tail) if math.isinf(degrees_of_freedom) else stdtrit(degrees_of_freedom, tail)
    )


@dataclass(frozen=True)
class Candidate:
    """A model that was tried. Its `bic` is free of units, and ranks it within one forecast."""

    model: str
    bic: float
    checks: ResidualChecks

    @property
    def passes(self) -> bool:
        """Whether Ljung and Box's test leaves the residuals uncorrelated at 5%."""
        return self.checks.ljung_box.p_value >= _WHITE_NOISE_LEVEL


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Models fitted without the last values, and scored on them.

    `scores` has one row a model, best first: `rmse`, `mape` (in percent, and missing if a held-out
    value is zero) and whether its residuals pass (`passes`). `forecasts` has one column a model.
    """

    scores: pd.DataFrame
    actual: pd.Series
    forecasts: pd.DataFrame

    def __repr__(self) -> str:
        rows = [("model", *self.scores), *self.scores.itertuples()]
        return text_table(f"Forecasts of the last {len(self.actual)} periods, held out", rows)


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """Forecasts with intervals, and how their model was chosen.

    `forecast` has `value`, `lower`, `upper` and `standard_error` on the continued index of
    `history`. With `log`, `value` is the median and the standard error is that of its logarithm.
    `members` has the forecasts that were averaged, one column a model, and `weights` their shares.

    `chosen` is the first of those models, and one of `candidates`, which are in order of BIC.
    `comparison` is None unless there were rival trends, and `diagnosis` if the series is too short
    for one. `outliers` (`period`, `type`, `effect`) were set aside before the diagnosis.

    A stated model has `estimates`: each term's `estimate` and `standard_error`, in logs with `log`.
    If it has long memory, `diagnosis` reads them in words. The intervals follow Student's t with
    `degrees_of_freedom`, which are infinite unless the series is short.
    """

    history: pd.Series
    forecast: pd.DataFrame
    level: float
    log: bool
    chosen: Candidate
    candidates: tuple[Candidate, ...]
    diagnosis: str | None
    comparison: Comparison | None
    outliers: pd.DataFrame
    warnings: tuple[str, ...]
    members: pd.DataFrame = field(default_factory=pd.DataFrame)
    weights: dict[str, float] = field(default_factory=dict)
    estimates: pd.DataFrame = field(default_factory=estimate_table)
    degrees_of_freedom: float = math.inf

    def interval(self, level: float) -> tuple[pd.Series, pd.Series]:
        """Return the lower and upper bounds at another coverage, `level`, between 0 and 1."""
        factor = margin_factor(between("level", level, 0, 1), self.degrees_of_freedom)
        value, margin = self.forecast["value"], factor * self.forecast["standard_error"]
        if self.log:
            return value / np.exp(margin), value * np.exp(margin)
        return value - margin, value + margin

    @property
    def model(self) -> str:
        """The chosen model, in words."""
        return self.chosen.model

    @property
    def method(self) -> str:
        """What made the forecasts, in words: the chosen model, or the average that it is in."""
        if len(self.weights) < 2:
            return self.model
        *others, last = (f"{model} ({weight:.0%})" for model, weight in self.weights.items())
        return f"{', '.join(others)} and {last}, averaged"

    def __repr__(self) -> str:
        frame = self.forecast.set_axis(self.forecast.index.astype(str)).map("{:.6g}".format)
        title = f"{self.method}{', in logs' * self.log}: {100 * self.level:g}% intervals"
        table = text_table(title, [("period", *frame), *frame.itertuples()])
        terms = [("", *self.estimates), *self.estimates.astype(object).fillna("").itertuples()]
        estimates = text_table("Estimates", terms) if len(self.estimates) else None
        parts = [table, estimates, self.comparison, *self.warnings]
        return "\n\n".join(map(str, filter(None, parts)))
