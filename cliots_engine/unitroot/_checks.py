"""What the tests ask of their series and arguments."""

from collections.abc import Collection
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from cliots_engine._arguments import one_of
from cliots_engine._sample import Sample, SeriesLike, checked
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.unitroot._algebra import MAX_DEGREE, detrended

Trend: TypeAlias = Literal["n", "c", "ct"]

MINIMUM_LENGTH = 20
_DEGREES = {"n": -1, "c": 0, "ct": 1}
_ROUNDING = 1e-13
_EXACT_FIT = 1e-12


def checked_random(y: SeriesLike, method: str, minimum: int = MINIMUM_LENGTH) -> Sample:
    """Return an unbroken series that is more than a polynomial in time."""
    sample = checked(y, method=method, minimum=minimum)
    values = sample.values / np.abs(sample.values).max()
    if is_rounding(detrended(values, MAX_DEGREE)):
        degree = next(d for d in range(MAX_DEGREE + 1) if is_rounding(detrended(values, d)))
        raise EngineError(
            f"{sample.name} is exactly a polynomial of degree {degree} in time; {method} needs "
            "a random part. Its trend is deterministic: there is nothing to test."
        )
    return sample


def prepared(
    y: SeriesLike, method: str, *, minimum: int = MINIMUM_LENGTH, centre: bool = True
) -> Sample:
    """Return a checked series, scaled to at most 1 in size.

    No statistic here depends on the units, nor on the origin once a constant is fitted.
    Removing both keeps the regressions well conditioned.
    """
    sample = checked_random(y, method, minimum)
    values = sample.values / np.abs(sample.values).max()
    if centre:
        values -= values.mean()
    return replace(sample, values=values / np.abs(values).max())


def as_series(sample: Sample) -> pd.Series:
    """Return a sample under its own name, for the messages of the tests that it goes on to."""
    return pd.Series(sample.values, sample.index, name=sample.name)


def differenced(series: pd.Series, times: int) -> pd.Series:
    """Return the differences, under a name that says so."""
    name = f"{series.name} (difference {times})" if times else series.name
    return pd.Series(np.diff(series.to_numpy(), times), series.index[times:], name=name)


def is_rounding(residuals: Floats) -> bool:
    """Say whether residuals from a series of size 1 are only floating-point error."""
    return bool(np.abs(residuals).max() <= _ROUNDING)


def require_noise(sample: Sample, method: str, size: float | Floats) -> None:
    """Refuse a regression on a prepared sample whose residuals or pivots are of this size."""
    if np.min(np.abs(size)) <= _EXACT_FIT:
        raise EngineError(
            f"{sample.name} follows an exact rule over the periods that {method} uses, which "
            "leaves no random part to test. Give a series with noise, or fewer lags."
        )


def degree_of(trend: str, allowed: Collection[str] = tuple(_DEGREES)) -> int:
    """Return the degree of the polynomial that a trend code names, -1 for none."""
    one_of("trend", trend, allowed)
    return _DEGREES[trend]
