import math
import tracemalloc

import numpy as np
import pytest
from scipy import linalg, stats
from statsmodels.datasets import macrodata, nile

from cliots_engine import EngineError
from cliots_engine.longmemory import MAX_EXACT_LENGTH, Process, fit_arfima

METHODS = ["exact", "whittle", "css"]


@pytest.mark.parametrize("name", ["nilemin", "fra_gdp", "deu_gdp"])
@pytest.mark.parametrize(("p", "q"), [(0, 0), (1, 0), (0, 1)])
def test_exact_likelihood_agrees_with_r(reference, name, p, q):
    """R 4.2.2, arfima 1.8-1: arfima(y, order=c(p,0,q), dmean=FALSE). Its MA sign is reversed.

    R stops short of the maximum by up to 3e-4 in d, hence the tolerance.
    """
    y, outputs = reference(f"{name}/exact_ml/{p}d{q}")
    (mode,) = outputs["modes"]
    fit = fit_arfima(y, order=(p, q))
    expected = [mode["d"], *mode["ar"], *(-c for c in mode["ma"])]
    np.testing.assert_allclose(fit.parameters["estimate"], expected, atol=5e-4)
    errors = np.roll(mode["se_ar_ma_d"], 1)
    np.testing.assert_allclose(fit.parameters["standard_error"], errors, rtol=0.01)
    assert -1e-6 < fit.log_likelihood - mode["loglik_gaussian"] < 1e-4
    assert (fit.differences, fit.on_boundary) == (0, False)


@pytest.mark.parametrize(
    ("y", "d"),
    [
        (nile.load_pandas().data["volume"], 0.36391),
        (np.log(macrodata.load_pandas().data["realgdp"]).diff(), 0.24778),
    ],
    ids=["nile", "gdp growth"],
)
def test_agrees_with_fracdiff_on_shipped_series(y, d):
    """R 4.5.3, fracdiff 1.5-4: fracdiff(y - mean(y), M=length(y)).

    It estimates the mean again, by generalised least squares, which moves d a little.
    """
    assert fit_arfima(y).d == pytest.approx(d, abs=1e-3)


def test_whittle_on_the_nile_minima(reference):
    """R's longmemo 1.1-4, WhittleEst, drops the sum of log f, which lowers d by 0.006."""
    y, outputs = reference("nilemin/whittle/0d0")
    fit = fit_arfima(y, method="whittle")
    assert fit.d == pytest.approx(0.4055, abs=1e-4)
    assert fit.d == pytest.approx(outputs["d"], abs=0.007)
    assert fit.memory == "long memory"


def test_likelihood_residuals_and_bic_are_those_of_the_multivariate_normal():
    y = 7 + Process(d=0.2, ar=[-0.4], ma=[0.7], sigma=3).simulate(150, seed=0)
    fit = fit_arfima(y, order=(1, 1))
    covariance = linalg.toeplitz(fit.process.autocovariances(149))
    expected = stats.multivariate_normal(np.full(150, fit.mean), covariance).logpdf(y)
    assert fit.log_likelihood == pytest.approx(expected, abs=1e-8)
    assert fit.bic == pytest.approx(-2 * expected + 5 * math.log(150))
    shocks = linalg.solve(linalg.cholesky(covariance, lower=True), y - fit.mean)
    np.testing.assert_allclose(fit.residuals, fit.sigma * shocks, atol=1e-8)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("d", "memory"),
    [
        (-0.3, "antipersistent"),
        (0.0, "short memory"),
        (0.3, "long memory"),
        (0.75, "mean-reverting"),
        (1.0, "unit root"),
        (1.8, "beyond a unit root"),
    ],
)
def test_recovers_d_and_the_differences(method, d, memory):
    y = 0.2 + Process(d=d - round(d), sigma=2).simulate(1000, seed=2)
    for _ in range(round(d)):
        y = np.cumsum(y)
    fit = fit_arfima(y, method=method)
    assert fit.d == pytest.approx(d, abs=0.05)
    assert fit.standard_error == pytest.approx(math.sqrt(6 / 1000) / math.pi, rel=0.15)
    assert fit.sigma == pytest.approx(2, rel=0.05)
    assert (fit.differences, fit.memory, fit.warnings) == (round(d), memory, ())
    assert len(fit.residuals) == 1000 - round(d)
    assert fit.reading in repr(fit)


@pytest.mark.parametrize("method", ["exact", "css"])
def test_bic_finds_the_order(method):
    y = Process(d=0.25, ar=[0.5, -0.5]).simulate(500, seed=0)
    fit = fit_arfima(y, order="bic", method=method)
    assert fit.order == (2, 0)
    np.testing.assert_allclose(fit.parameters["estimate"], [0.25, 0.5, -0.5], atol=0.1)


def test_an_ar_term_does_not_hide_a_unit_root():
    for seed in range(5):
        fit = fit_arfima(np.cumsum(Process().simulate(300, seed)), order=(1, 0))
        assert fit.differences == 1


def test_an_echo_of_the_true_mode_widens_the_interval_but_does_not_win():
    """On this sample d = -0.46 with an AR term of 0.99 has the higher likelihood, by 0.8."""
    fit = fit_arfima(Process(d=0.3, ar=[0.3]).simulate(500, seed=4), order=(1, 0))
    assert fit.d == pytest.approx(0.3, abs=0.15)
    assert fit.interval[0] < -0.46
    assert "stand in for d" in fit.warnings[0]


def test_noise_around_a_trend_is_not_taken_for_long_memory():
    for seed in range(5):
        fit = fit_arfima(0.05 * np.arange(300) + Process().simulate(300, seed))
        assert fit.d < 0.1
        assert fit.mean == pytest.approx(0.05, abs=0.003)


@pytest.mark.parametrize("method", METHODS)
def test_a_boundary_is_flagged(method):
    noise = Process().simulate(300, seed=0)
    fit = fit_arfima(np.cumsum(noise), method=method, differences=0)
    assert (fit.on_boundary, fit.memory, fit.interval[1]) == (True, "undetermined", math.inf)
    assert "one more difference" in fit.warnings[0]
    assert 0 < fit.standard_error < 0.1
    assert fit_arfima(np.diff(noise), method=method).interval[0] == -math.inf


def test_exact_method_never_forms_the_covariance_matrix():
    y = Process(d=0.3).simulate(2000, seed=0)
    fit_arfima(y[:100])
    tracemalloc.start()
    fit_arfima(y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200 * len(y)


def test_exact_method_sends_long_series_to_whittle():
    y = np.random.default_rng(0).normal(size=MAX_EXACT_LENGTH + 1)
    with pytest.raises(EngineError, match=r"at most 10000\. Use Whittle"):
        fit_arfima(y)
    assert fit_arfima(y, method="whittle").d == pytest.approx(0, abs=0.02)


def test_warns_when_d_stands_in_for_a_cycle(sunspots):
    assert "residuals are autocorrelated" in fit_arfima(sunspots).warnings[-1]
