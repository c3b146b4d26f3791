"""How many lagged differences a Dickey-Fuller regression needs."""

from typing import Literal, TypeAlias, get_args

import numpy as np

from cliots_engine._arguments import one_of, whole_number
from cliots_engine._sample import Sample
from cliots_engine.arrays import Floats
from cliots_engine.unitroot._checks import require_noise
from cliots_engine.unitroot._regression import regression_columns, triangular_factor
from cliots_engine.unitroot._tables import FEWEST_OBSERVATIONS

LagRule: TypeAlias = Literal["aic", "bic", "hq", "maic", "t-stat"]
Lags: TypeAlias = int | LagRule | None

_TEN_PERCENT_T = 1.6448536269514722


def resolved_lags(
    sample: Sample, method: str, degree: int, lags: Lags, max_lags: int | None = None
) -> int:
    """Return `lags` if it is a number, or else the number that its rule chooses (None is AIC).

    The search runs from 0 to `max_lags`, by default floor(12 (n / 100)^(1/4)) (Schwert 1989),
    and compares all candidates on the same T observations. With s2_k the mean squared residual,
    a criterion minimises log s2_k + penalty / T, where the penalty is 2 k (AIC), k log T (BIC),
    2 k log log T (Hannan-Quinn), or 2 (k + rho_k^2 sum y_(t-1)^2 / s2_k) with y detrended (MAIC,
    Ng and Perron 2001). "t-stat" drops the last lag until it is significant at 10%.
    """
    n = len(sample.values)
    limit = min(n // 3, n - 1 - FEWEST_OBSERVATIONS)
    rule = "aic" if lags is None else lags
    if not isinstance(rule, str):
        return whole_number("lags", rule, 0, limit)
    one_of("The lag rule", rule, get_args(LagRule))
    if max_lags is None:
        max_lags = min(int(12 * (n / 100) ** 0.25), limit)
    most = whole_number("max_lags", max_lags, 0, limit)

    # With the lagged differences last, one factor holds every candidate regression.
    columns = regression_columns(sample.values, degree, most)
    factor = triangular_factor([*columns[most:-1], *columns[:most], columns[-1]])
    require_noise(sample, method, np.diag(factor))
    return _best_lags(factor, degree + 1, n - 1 - most, rule)


def _best_lags(factor: Floats, level: int, n_obs: int, rule: str) -> int:
    """Choose from a factor whose column number `level` is y_(t-1)."""
    response = factor[:, -1]
    variance = np.cumsum(response[:level:-1] ** 2)[::-1] / n_obs
    k = np.arange(len(variance))
    if rule == "t-stat":
        significant = np.abs(response[level:-1]) >= _TEN_PERCENT_T * np.sqrt(variance)
        return int(k[significant].max(initial=0))
    if rule == "maic":
        # The inverse of a leading block of a triangular matrix is that block of its inverse.
        rho = np.cumsum(np.linalg.inv(factor[:-1, :-1])[level, level:] * response[level:-1])
        penalty = 2 * (k + (rho * factor[level, level]) ** 2 / variance)
    else:
        penalty = k * {"aic": 2, "bic": np.log(n_obs), "hq": 2 * np.log(np.log(n_obs))}[rule]
    return int(np.argmin(np.log(variance) + penalty / n_obs))
