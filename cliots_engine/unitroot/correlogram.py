"""The correlogram, read with allowance for looking at many lags at once."""

from dataclasses import dataclass
from math import isqrt
from typing import Literal

import numpy as np
import pandas as pd
from scipy.linalg import toeplitz
from scipy.special import bdtrc, ndtri

from cliots_engine._arguments import whole_number
from cliots_engine._display import text_table
from cliots_engine._sample import SeriesLike
from cliots_engine.unitroot._checks import prepared
from cliots_engine.unitroot.result import checked_level, p_value_text

_SLOW_DECAY = 0.25


@dataclass(frozen=True, repr=False, eq=False)
class Correlogram:
    """Autocorrelations by lag, the bands that white noise keeps within, and what they show."""

    autocorrelations: pd.Series
    band: float
    sidak_band: float
    outside_band: int
    outside_sidak_band: int
    binomial_p_value: float
    finding: Literal["white noise", "short memory", "trend"]

    @property
    def partial_autocorrelations(self) -> pd.Series:
        """The last coefficient of the Yule-Walker autoregression of each order."""
        r = np.append(1.0, self.autocorrelations)
        last = [np.linalg.solve(toeplitz(r[:k]), r[1 : k + 1])[-1] for k in range(1, len(r))]
        return pd.Series(last, self.autocorrelations.index)

    def __repr__(self) -> str:
        rows = [
            ("lags", len(self.autocorrelations)),
            ("first autocorrelation", float(self.autocorrelations.iloc[0])),
            (f"outside +/-{self.band:.3f}", self.outside_band),
            ("binomial p-value", p_value_text(self.binomial_p_value)),
            (f"outside +/-{self.sidak_band:.3f} (Sidak)", self.outside_sidak_band),
        ]
        return text_table(f"Correlogram: {self.finding}", rows)


def correlogram(y: SeriesLike, lags: int | None = None, *, level: float = 0.05) -> Correlogram:
    """Tell white noise, short memory and a trend apart.

    Under white noise each of r autocorrelations leaves z(1 - level / 2) / sqrt(n) with probability
    `level`, so the number outside is binomial; the p-value is its upper tail. Sidak's band takes
    1 - (1 - level)^(1 / r) for the level, and one value outside it rejects white noise, as does
    the binomial test.

    A trend of either kind sends every autocorrelation to 1. The paper judges that by eye; here the
    first sqrt(n) must all exceed 0.25.

    Args:
        y: The series. Missing values at its ends are dropped, and any other is an error.
        lags: The number r. By default floor(10 log10 n).
        level: The size of each test: 0.01, 0.05 or 0.1.

    References:
        Boutahar, M. and Royer-Carenzi, M. Identifying trend nature in time series using
        autocorrelation functions and stationarity tests, section 2.1.
    """
    level = checked_level(level)
    values = prepared(y, "the correlogram").values
    n = len(values)
    lags = int(10 * np.log10(n)) if lags is None else whole_number("lags", lags, 1, n - 1)
    products = [values[h:] @ values[:-h] for h in range(1, max(lags, isqrt(n)) + 1)]
    correlations = np.array(products) / (values @ values)
    trending = correlations[: isqrt(n)].min() > _SLOW_DECAY

    shown = pd.Series(correlations[:lags], pd.RangeIndex(1, lags + 1, name="lag"))
    levels = np.array([level, 1 - (1 - level) ** (1 / lags)])
    band, sidak_band = (float(z) for z in ndtri(1 - levels / 2) / np.sqrt(n))
    outside, outside_sidak = (int((shown.abs() > limit).sum()) for limit in (band, sidak_band))
    p_value = float(bdtrc(outside - 1, lags, level))
    finding: Literal["white noise", "short memory", "trend"] = "white noise"
    if trending:
        finding = "trend"
    elif outside_sidak or p_value < level:
        finding = "short memory"
    return Correlogram(shown, band, sidak_band, outside, outside_sidak, p_value, finding)
