"""The Dickey-Fuller test after GLS detrending."""

from dataclasses import replace
from typing import Literal

import numpy as np

from cliots_engine._sample import SeriesLike
from cliots_engine.unitroot._algebra import detrended, polynomials
from cliots_engine.unitroot._checks import degree_of, prepared, require_noise
from cliots_engine.unitroot._limits import dickey_fuller_law
from cliots_engine.unitroot._regression import DickeyFullerRegression
from cliots_engine.unitroot.lag_choice import Lags, resolved_lags
from cliots_engine.unitroot.result import UNIT_ROOT, UnitRootResult, stationary_around

_LOCAL_TO_UNITY = {"c": -7.0, "ct": -13.5}


def dfgls(
    y: SeriesLike,
    trend: Literal["c", "ct"] = "c",
    lags: Lags = "maic",
    *,
    max_lags: int | None = None,
) -> UnitRootResult:
    """Test for a unit root after GLS detrending (Elliott, Rothenberg and Stock 1996).

    The trend is fitted to y_t - (1 + c / n) y_(t-1), with c = -7 ("c") or -13.5 ("ct"), and the
    ADF t-ratio is taken on what is left. Small values reject. `lags` is as in `adf`; a rule is
    applied to the least-squares residuals (Perron and Qu 2007). A gap is an error.
    """
    degree = degree_of(trend, _LOCAL_TO_UNITY)
    method = "the DF-GLS test"
    sample = prepared(y, method)
    n = len(sample.values)
    residuals = replace(sample, values=detrended(sample.values, degree))
    lags = resolved_lags(residuals, method, -1, "maic" if lags is None else lags, max_lags)

    basis = polynomials(n)[:, : degree + 1]
    quasi = np.column_stack([basis, sample.values])
    quasi[1:] -= (1 + _LOCAL_TO_UNITY[trend] / n) * quasi[:-1]
    slopes = np.linalg.lstsq(quasi[:, :-1], quasi[:, -1])[0]
    fit = DickeyFullerRegression.of(sample.values - basis @ slopes, -1, lags)
    require_noise(sample, method, np.diag(fit.factor))
    tau = float(fit.t_values[-1])
    law = dickey_fuller_law("gls", trend, tau, fit.n_obs)
    return UnitRootResult(
        "DF-GLS", tau, *law, UNIT_ROOT, stationary_around(degree), lags, fit.n_obs
    )
