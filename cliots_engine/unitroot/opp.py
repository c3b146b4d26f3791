"""The Ouliaris-Park-Phillips test: a unit root against a polynomial trend."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from cliots_engine._arguments import one_of, whole_number
from cliots_engine._sample import SeriesLike
from cliots_engine.arrays import Floats
from cliots_engine.unitroot._algebra import (
    MAX_DEGREE,
    detrended,
    long_run_variance,
    sum_of_squares,
)
from cliots_engine.unitroot._checks import prepared, require_noise
from cliots_engine.unitroot._tables import look_up, most_kernel_lags
from cliots_engine.unitroot.result import UNIT_ROOT, UnitRootResult, stationary_around


def opp(
    y: SeriesLike,
    degree: int = MAX_DEGREE,
    lags: int | None = None,
    *,
    statistic: Literal["rho", "tau"] = "rho",
) -> UnitRootResult:
    """Test for a unit root against stationarity around a polynomial of degree 0 to 5.

    Remove the polynomial from y_t and from y_(t-1), leaving a_t and b_t for t = 1..n. With
    B = sum b_t^2, rho = sum a_t b_t / B, and g and w the variance and the Newey-West long-run
    variance of a_t - rho b_t:

        "rho":  K = n (rho - 1) - n^2 (w - g) / (2 B)        "tau":  S = (K / n) sqrt(B / w)

    Small values reject the unit root. The p-value allows for both n and the lags.

    The test rejects a true unit root most of the time when the differences have a strong negative
    moving-average term, so confirm a rejection with `adf` or `dfgls`.

    Args:
        y: The series. Missing values at its ends are dropped, and any other is an error.
        degree: That of the polynomial.
        lags: The Newey-West window, at most n / 4. By default floor(3 sqrt(n) / 13).
        statistic: "rho" for K, or "tau" for S.

    References:
        Ouliaris, S., Park, J. Y. and Phillips, P. C. B. (1989). Testing for a unit root in the
        presence of a maintained trend. In B. Raj (ed.), Advances in Econometrics and Modelling.
        Kluwer.
    """
    one_of("statistic", statistic, ("rho", "tau"))
    degree = whole_number("degree", degree, 0, MAX_DEGREE)
    sample = prepared(y, "the OPP test")
    n = len(sample.values) - 1
    lags = default_lags(n) if lags is None else whole_number("lags", lags, 0, most_kernel_lags(n))
    with np.errstate(divide="ignore", invalid="ignore"):
        fit = DetrendedAutoregression.of(sample.values, degree)
    for squares in (fit.spread, sum_of_squares(fit.residuals)):
        require_noise(sample, "the OPP test", np.sqrt(squares))
    value = float(fit.statistics(lags)[statistic])
    p_value, critical = look_up(f"opp {statistic} {degree}", value, "lower", n, lags)
    name = "OPP K" if statistic == "rho" else "OPP S"
    alternative = stationary_around(degree)
    return UnitRootResult(name, value, p_value, critical, UNIT_ROOT, alternative, lags, n)


def default_lags(n: int) -> int:
    """Return the window that reproduces Boutahar and Royer-Carenzi's results."""
    return int(3 * np.sqrt(n) / 13)


@dataclass(frozen=True)
class DetrendedAutoregression:
    """The regression of a_t on b_t, for each series along the last axis."""

    rho: Floats
    spread: Floats
    residuals: Floats

    @classmethod
    def of(cls, y: Floats, degree: int) -> Self:
        now, before = detrended(y[..., 1:], degree), detrended(y[..., :-1], degree)
        spread = sum_of_squares(before)
        rho = np.vecdot(now, before) / spread
        return cls(rho, spread, now - rho[..., None] * before)

    def statistics(self, lags: int) -> dict[str, Floats]:
        n = self.residuals.shape[-1]
        long_run = long_run_variance(self.residuals, lags)
        bias = (long_run - sum_of_squares(self.residuals) / n) / 2
        k = n * (self.rho - 1) - n**2 * bias / self.spread
        return {"rho": k, "tau": k / n * np.sqrt(self.spread / long_run)}
