"""The Dickey-Fuller tests: the t-ratio, the coefficient, the joint tests and the trend terms."""

from typing import Literal

import numpy as np
from scipy.special import stdtr, stdtrit

from cliots_engine._arguments import one_of
from cliots_engine._sample import Sample, SeriesLike
from cliots_engine.errors import EngineError
from cliots_engine.unitroot._arch import arch_tests, result_of
from cliots_engine.unitroot._checks import Trend, degree_of, prepared, require_noise
from cliots_engine.unitroot._regression import PHI_TESTS, DickeyFullerRegression
from cliots_engine.unitroot._tables import look_up
from cliots_engine.unitroot.lag_choice import Lags, resolved_lags
from cliots_engine.unitroot.result import LEVELS, UNIT_ROOT, UnitRootResult, stationary_around

# A slope's t-ratio is too large when the noise is persistent. A real one's grows as n^1.5, so a
# high bar misses few.
SLOPE_LEVEL = 0.01

_PHI_HYPOTHESES = {
    1: ("unit root without drift", "a drift, or no unit root"),
    2: ("unit root without drift or trend", "a drift, a trend, or no unit root"),
    3: ("unit root without trend", "a trend, or no unit root"),
}


def adf(
    y: SeriesLike, trend: Trend = "c", lags: Lags = "aic", *, max_lags: int | None = None
) -> UnitRootResult:
    """Test for a unit root by the augmented Dickey-Fuller t-ratio.

    The statistic is the t-ratio of rho in dy_t = trend + rho y_(t-1) + sum gamma_j dy_(t-j) + e_t.
    Small values reject.

    Args:
        y: The series. Missing values at its ends are dropped, and any other is an error.
        trend: "n" for no deterministic term, "c" for a constant, or "ct" for a linear trend.
        lags: The number of lagged differences, or the rule that chooses it: "aic", "bic", "hq",
            "maic" or "t-stat".
        max_lags: The most that a rule tries. By default floor(12 (n / 100)^(1/4)).

    References:
        Said, S. E. and Dickey, D. A. (1984). Testing for unit roots in autoregressive-moving
        average models of unknown order. Biometrika 71, 599-607.
    """
    degree = degree_of(trend)
    sample, fit = checked_regression(y, "the ADF test", degree, lags, max_lags)
    with arch_tests(sample, "the ADF test") as arch:
        test = arch.ADF(sample.values, fit.lags, trend)
        return result_of(test, "ADF", UNIT_ROOT, stationary_around(degree))


def dickey_fuller_coefficient(
    y: SeriesLike, trend: Trend = "c", lags: Lags = "aic"
) -> UnitRootResult:
    """Test for a unit root by n rho / (1 - sum gamma_j).

    The regression is that of `adf`, and n is its number of observations. Small values reject.

    Args:
        y: The series. Missing values at its ends are dropped, and any other is an error.
        trend: "n" for no deterministic term, "c" for a constant, or "ct" for a linear trend.
        lags: The number of lagged differences, or a rule, as in `adf`.

    References:
        Dickey, D. A. and Fuller, W. A. (1979). Distribution of the estimators for autoregressive
        time series with a unit root. Journal of the American Statistical Association 74, 427-431.
    """
    degree = degree_of(trend)
    method = "the Dickey-Fuller coefficient test"
    sample, fit = checked_regression(y, method, degree, lags)
    persistence = fit.coefficients[: fit.lags].sum()
    if persistence >= 1:
        raise EngineError(
            f"{sample.name} has lagged differences whose coefficients sum to {persistence:.3g}; "
            f"{method} needs less than 1. Use adf, or fewer lags."
        )
    statistic = float(fit.normalised_bias)
    p_value, critical = look_up(f"coefficient {degree}", statistic, "lower", fit.n_obs)
    name, alternative = "Dickey-Fuller coefficient", stationary_around(degree)
    return UnitRootResult(
        name, statistic, p_value, critical, UNIT_ROOT, alternative, fit.lags, fit.n_obs
    )


def dickey_fuller_phi(
    y: SeriesLike, number: Literal[1, 2, 3], lags: Lags = "aic"
) -> UnitRootResult:
    """Test a unit root jointly with the trend terms.

    In dy_t = a + b t + rho y_(t-1) + sum gamma_j dy_(t-j) + e_t, Phi1 is the F statistic of
    a = rho = 0 when b t is left out, Phi2 that of a = b = rho = 0, and Phi3 that of b = rho = 0.
    The restricted regression keeps the lagged differences. Large values reject.

    Args:
        y: The series. Missing values at its ends are dropped, and any other is an error.
        number: Which of Phi1, Phi2 and Phi3.
        lags: The number of lagged differences, or a rule, as in `adf`.

    References:
        Dickey, D. A. and Fuller, W. A. (1981). Likelihood ratio statistics for autoregressive time
        series with a unit root. Econometrica 49, 1057-1072.
    """
    one_of("number", number, PHI_TESTS)
    degree, terms = PHI_TESTS[number]
    _, fit = checked_regression(y, f"the Phi{number} test", degree, lags)
    statistic = float(fit.f_value(terms))
    p_value, critical = look_up(f"phi {int(number)}", statistic, "upper", fit.n_obs)
    return UnitRootResult(
        f"Phi{number}", statistic, p_value, critical, *_PHI_HYPOTHESES[number], fit.lags, fit.n_obs
    )


def trend_term_test(y: SeriesLike, trend: Literal["c", "ct"], lags: Lags) -> UnitRootResult:
    """Test the constant ("c") or the slope ("ct") of a series already found to have no unit root.

    The statistic is the size of the term's t-ratio in the ADF regression. It is Student's only
    when there is no unit root.
    """
    term = "mean" if trend == "c" else "slope"
    degree = degree_of(trend)
    _, fit = checked_regression(y, f"the test of its {term}", degree, lags, keep_origin=degree == 0)
    size, freedom = abs(float(fit.t_values[-2])), fit.degrees_of_freedom
    p_value = float(2 * stdtr(freedom, -size))
    critical = {label: float(stdtrit(freedom, 1 - p / 2)) for p, label in LEVELS.items()}
    hypotheses = f"zero {term}", f"non-zero {term}"
    return UnitRootResult(f"t of {term}", size, p_value, critical, *hypotheses, fit.lags, fit.n_obs)


def checked_regression(
    y: SeriesLike,
    method: str,
    degree: int,
    lags: Lags,
    max_lags: int | None = None,
    *,
    keep_origin: bool = False,
) -> tuple[Sample, DickeyFullerRegression]:
    """Check the series, settle the lags and fit a regression that has residuals."""
    sample = prepared(y, method, centre=degree >= 0 and not keep_origin)
    lags = resolved_lags(sample, method, degree, lags, max_lags)
    fit = DickeyFullerRegression.of(sample.values, degree, lags)
    require_noise(sample, method, np.diag(fit.factor))
    return sample, fit
