import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, special
from scipy.integrate import quad
from statsmodels.tsa.arima_process import arma_acovf

from cliots_engine import EngineError
from cliots_engine.longmemory import Process, fractional_difference, gegenbauer_difference

IMPULSE = np.eye(1, 200)[0]
LAGS = np.arange(200)


@pytest.mark.parametrize("d", [-0.4, 0.3, 1.0, 1.7])
def test_fractional_weights_are_binomial(d):
    expected = special.binom(d, LAGS) * (-1.0) ** LAGS
    np.testing.assert_allclose(fractional_difference(IMPULSE, d), expected, atol=1e-12)


def test_gegenbauer_weights_agree_with_scipy():
    expected = special.eval_gegenbauer(LAGS, 0.3, math.cos(2 * math.pi / 7))
    np.testing.assert_allclose(gegenbauer_difference(IMPULSE, -0.3, 7), expected, atol=1e-12)


@given(st.floats(-1, 1), st.floats(2, 1000))
def test_differencing_is_undone_by_its_opposite(d, period):
    y = pd.Series(np.sin(np.arange(60.0) ** 2), index=range(1900, 1960), name="y")
    back = gegenbauer_difference(gegenbauer_difference(y, d, period), -d, period)
    pd.testing.assert_series_equal(back, y, atol=1e-8)


def test_arma_autocovariances_agree_with_statsmodels():
    """The AR root is repeated, which Sowell's formula cannot take."""
    expected = arma_acovf([1, -1.8, 0.81], [1, 0.4], nobs=51, sigma2=4)
    found = Process(ar=[1.8, -0.81], ma=[0.4], sigma=2).autocovariances(50)
    np.testing.assert_allclose(found, expected, rtol=1e-10)


@pytest.mark.parametrize(
    "process",
    [
        Process(d=0.3, ar=[0.6], ma=[-0.2], sigma=2),
        Process(d=-0.7),
        Process(cycles=[(10, 0.3)]),
        Process(d=0.2, cycles=[(10, 0.25), (4, -0.2), (2, 0.1)], ar=[0.5]),
    ],
)
def test_autocovariances_are_the_transform_of_the_spectrum(process):
    poles = [2 * math.pi / period for period, _ in process.cycles]
    for lag in (0, 1, 9):
        integral, *_ = quad(
            lambda w, lag=lag: 2 * process.spectrum(w)[0] * math.cos(lag * w),
            *(0, math.pi),
            points=poles,
            limit=200,
            full_output=True,
        )
        assert process.autocovariances(9)[lag] == pytest.approx(integral, abs=1e-6)


@pytest.mark.parametrize("d", [0.2, 0.49])
def test_distant_autocovariances_of_a_cycle_keep_their_accuracy(d):
    """At period 4 the factor is (1 + B^2)^d: fractional noise in -B^2."""
    found = Process(cycles=[(4, d)]).autocovariances(10_000)
    expected = Process(d=d).autocovariances(5000) * (-1.0) ** np.arange(5001)
    np.testing.assert_allclose(found[::2], expected, atol=1e-9)
    np.testing.assert_allclose(found[1::2], 0, atol=1e-9)


def test_factors_multiply():
    """(1 - B)^d (1 + B)^d (1 + B^2)^d is (1 - B^4)^d."""
    found = Process(d=0.3, cycles=[(4, 0.3), (2, 0.15)]).autocovariances(4000)
    np.testing.assert_allclose(found[::4], Process(d=0.3).autocovariances(1000), atol=1e-9)


@pytest.mark.parametrize("process", [Process(d=0.45, ar=[0.5]), Process(cycles=[(8, 0.4)])])
def test_simulation_is_the_cholesky_factor_times_the_shocks(process):
    root = linalg.cholesky(linalg.toeplitz(process.autocovariances(149)), lower=True)
    expected = root @ np.random.default_rng(3).standard_normal(150)
    np.testing.assert_allclose(process.simulate(150, seed=3), expected, atol=1e-9)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"d": 0.5}, "stationary process is 0.5"),
        ({"cycles": [(2, 0.3)]}, "below 0.25"),
        ({"cycles": [(1, 0.3)]}, "at least 2 observations"),
        ({"cycles": [10, 0.3]}, "list of pairs"),
        ({"d": 0.1, "cycles": [(math.inf, 0.1)]}, "repeat"),
        ({"ar": [1.0]}, "inverse root"),
        ({"ar": 0.5}, "list of coefficients"),
        ({"ma": [math.nan]}, "finite"),
        ({"sigma": 0}, "sigma is 0"),
    ],
)
def test_refuses_what_is_not_a_stationary_process(arguments, message):
    with pytest.raises(EngineError, match=message):
        Process(**arguments)
