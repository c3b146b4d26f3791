"""The log-periodogram regression of Geweke and Porter-Hudak."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cliots_engine._arguments import between
from cliots_engine._display import text_table
from cliots_engine._sample import SeriesLike, checked
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.longmemory.fourier import NO_POWER, ordinates
from cliots_engine.longmemory.reading import Z_95, MemoryEstimate, normal_interval
from cliots_engine.longmemory.series import standardise

_USUAL_EXPONENTS = (0.5, 0.6, 0.7)
_FEWEST_ORDINATES = 3


@dataclass(frozen=True, eq=False, repr=False)
class GphResult(MemoryEstimate):
    """A GPH estimate from the lowest `bandwidth` frequencies.

    `sensitivity` has `bandwidth`, `d` and `standard_error` by exponent: 0.5, 0.6, 0.7 and
    the one asked for.
    """

    exponent: float
    bandwidth: int
    sensitivity: pd.DataFrame

    def __repr__(self) -> str:
        title = f"GPH, exponent {self.exponent:g}, {self.observations} observations"
        header = ("exponent", "bandwidth", "d", "standard error")
        table = text_table(title, [header, *self.sensitivity.itertuples()])
        return "\n".join([table, self.reading, *self.warnings])


def gph(y: SeriesLike, exponent: float = 0.5, *, differences: int = 0) -> GphResult:
    """Estimate d as minus the slope of log I(w_j) on x_j = log(4 sin^2(w_j / 2)), j = 1..m.

    The variance of d is pi^2 / (6 sum (x_j - mean)^2).

    Args:
        y: An evenly spaced series of 20 values or more, with no gap.
        exponent: Sets the bandwidth, m = floor(n^exponent).
        differences: How many to take first, and add back to d. Give 1 for a level that trends or
            wanders.

    References:
        Geweke, J. and Porter-Hudak, S. (1983). The estimation and application of long memory time
        series models. Journal of Time Series Analysis 4, 221-238.

        Diebolt, C. and Guiraud, V. (2000). Long memory time series and fractional integration: a
        cliometric contribution to French and German economic and social history. Historical Social
        Research 25(3/4), 4-22. Section II.2.
    """
    exponent = between("exponent", exponent, 0, 1)
    series = standardise(checked(y, method="GPH", minimum=20), differences)
    name, n = series.sample.name, len(series.values)
    frequencies, power = ordinates(series.values)
    bandwidths = {e: int(n**e) for e in sorted({*_USUAL_EXPONENTS, exponent})}
    if not _FEWEST_ORDINATES <= bandwidths[exponent] <= len(power):
        raise EngineError(
            f"exponent {exponent:g} takes {bandwidths[exponent]} frequencies from {n} values; "
            f"GPH needs {_FEWEST_ORDINATES} to {len(power)}. Use an exponent from 0.5 to 0.7."
        )
    if power[: max(bandwidths.values())].min() < NO_POWER:
        raise EngineError(
            f"{name} has no power at some low frequency, as when a pattern repeats exactly, and "
            "GPH takes its logarithm. Give a series with a random part."
        )
    fits = {e: _regress(frequencies[:m], power[:m]) for e, m in bandwidths.items()}
    slope, error = fits[exponent]
    d = slope + series.differences
    return GphResult(
        d=d,
        standard_error=error,
        interval=normal_interval(d, error),
        differences=series.differences,
        observations=n,
        warnings=_warnings(slope, series.differences, fits),
        exponent=exponent,
        bandwidth=bandwidths[exponent],
        sensitivity=pd.DataFrame(
            {
                "bandwidth": list(bandwidths.values()),
                "d": [fit[0] + series.differences for fit in fits.values()],
                "standard_error": [fit[1] for fit in fits.values()],
            },
            index=pd.Index(list(fits), name="exponent"),
        ),
    )


def _regress(frequencies: Floats, power: Floats) -> tuple[float, float]:
    x = np.log(4 * np.sin(frequencies / 2) ** 2)
    x -= x.mean()
    return float(-(x @ np.log(power)) / (x @ x)), float(np.pi / np.sqrt(6 * (x @ x)))


def _warnings(
    slope: float, differences: int, fits: dict[float, tuple[float, float]]
) -> tuple[str, ...]:
    found = []
    (narrow, narrow_error), (wide, wide_error) = fits[min(fits)], fits[max(fits)]
    # The wide band holds the narrow one, so the variance of the gap is the gap in variances.
    if abs(narrow - wide) > Z_95 * np.sqrt(narrow_error**2 - wide_error**2):
        found.append(
            f"d moves from {narrow + differences:.2f} to {wide + differences:.2f} with the "
            "bandwidth, more than chance explains: short-run dynamics bias it. Fit an ARFIMA "
            "model, with `cliots forecast --model arfima` or fit_arfima."
        )
    if slope > 0.75:
        found.append(
            f"GPH is unreliable above {differences + 0.75:g} and cannot see past "
            f"{differences + 1}. Difference the series once more."
        )
    if differences and slope < -0.5:
        found.append(
            f"After differencing, GPH overstates a d below {differences - 0.5:g}. "
            "Take one difference fewer, removing any trend first."
        )
    return tuple(found)
