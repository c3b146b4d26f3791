"""The fast algebra against generalised least squares written out in full."""

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.signal import lfilter
from statsmodels.regression.linear_model import GLS
from statsmodels.tsa.arima_process import arma_acovf

from cliots_engine.arima import Arima, Order
from cliots_engine.outliers.patterns import Outlier
from cliots_engine.outliers.regression import Regression
from cliots_engine.outliers.scan import scan

N = 60
MODEL = Arima(Order(1, 1, 1, 0, 1, 1, 4, constant=True), (0.5,), (-0.9,), (), (-0.6,))
DECAY = {"AO": 0, "LS": 1, "TC": 0.7}


@pytest.fixture
def y():
    values = np.random.default_rng(0).normal(size=N).cumsum()
    values[[20, 21]] += 12, -7
    values[[2, 22]] = np.nan
    return values


def dense_fit(y, outliers):
    every = [Outlier(gap, "AO") for gap in np.flatnonzero(np.isnan(y))] + outliers
    columns = [lfilter([1], [1, -DECAY[kind]], np.eye(N)[position]) for position, kind in every]
    w = lfilter(MODEL.order.differencing(), [1], [np.nan_to_num(y), *columns]).T[5:]
    covariance = toeplitz(arma_acovf(*MODEL.polynomials(), len(w)))
    return GLS(w[:, 0], np.column_stack([np.ones(len(w)), w[:, 1:]]), covariance).fit()


def test_effects_and_t_statistics_are_exact(y):
    outliers = [Outlier(1, "LS"), Outlier(20, "TC"), Outlier(59, "AO")]
    ours, dense = Regression(y, MODEL, outliers), dense_fit(y, outliers)
    np.testing.assert_allclose(ours.effects, dense.params[-3:], atol=1e-8)
    # Ours also counts the three ARMA coefficients as degrees of freedom.
    expected = dense.tvalues[-3:] * np.sqrt(1 - 3 / dense.df_resid)
    np.testing.assert_allclose(ours.t_statistics(), expected, atol=1e-7)


def test_the_scan_picks_what_an_exhaustive_search_would(y):
    chosen = []
    for _ in range(2):
        taken = {2, 22, *(outlier.position for outlier in chosen)}
        others = [Outlier(t, kind) for t in range(1, N) for kind in DECAY if t not in taken]
        chosen.append(min(others, key=lambda outlier: dense_fit(y, [*chosen, outlier]).ssr))
    assert scan(Regression(y, MODEL, []), tuple(DECAY), 2, 2, room=2) == chosen


def test_spurious_outliers_are_dropped(y):
    real = [Outlier(20, "AO"), Outlier(21, "AO")]
    spurious = [Outlier(19, "LS"), Outlier(35, "TC"), Outlier(50, "AO")]
    assert Regression(y, MODEL, spurious + real).significant(3.5) == real
