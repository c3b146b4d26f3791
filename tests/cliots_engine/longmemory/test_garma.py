import math

import numpy as np
import pandas as pd
import pytest
from scipy import linalg

from cliots_engine.longmemory import Process, fit_arfima, fit_garma
from cliots_engine.longmemory.cycles import cycle_name

METHODS = ["css", "whittle"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("factors", "p"), [(1, 0), (1, 1), (2, 0), (2, 1)])
def test_finds_the_sunspot_cycle(sunspots, method, factors, p):
    cycle = fit_garma(sunspots, factors=factors, order=(p, 0), method=method).cycles[0]
    assert 10.5 < cycle.years < 11.2
    assert cycle.interval[0] < cycle.period < cycle.interval[1]
    assert (cycle.name, cycle.significant) == ("Juglar", True)


def test_agrees_with_r_where_the_estimate_is_interior(reference):
    """R 4.2.2, garma: garma(y, order=c(1,0,0), k=1, method="CSS")."""
    y, expected = reference("sunspots/garma/k1/p1/CSS")
    fit = fit_garma(y, order=(1, 0))
    coefficients = [expected["coef"][name] for name in ("u1", "fd1", "ar1")]
    found = [fit.cycles[0].eta, *fit.parameters["estimate"]]
    np.testing.assert_allclose(found, coefficients, atol=1e-4)
    assert fit.sigma**2 == pytest.approx(expected["sigma2"], rel=1e-7)
    assert not fit.on_boundary


def test_agrees_with_r_on_statsmodels_sunspots(sunspots):
    """The same call's results. statsmodels' copy of the series is not quite R's."""
    fit = fit_garma(sunspots, order=(1, 0))
    found = [fit.cycles[0].eta, *fit.parameters["estimate"]]
    np.testing.assert_allclose(found, [0.828637, 0.408276, 0.573670], atol=1e-4)
    assert fit.sigma**2 == pytest.approx(257.43, rel=1e-3)


def test_forecasts_are_the_gaussian_conditional_distribution(sunspots):
    fit, n = fit_garma(sunspots, order=(1, 0)), len(sunspots)
    covariance = linalg.toeplitz(fit.process.autocovariances(n + 10))
    weights = linalg.solve(covariance[:n, :n], covariance[:n, n:]).T
    variance = np.diag(covariance[n:, n:] - weights @ covariance[:n, n:])
    ahead = fit.forecast(11)
    np.testing.assert_allclose(ahead["value"], fit.mean + weights @ (sunspots - fit.mean), 1e-7)
    np.testing.assert_allclose(ahead["standard_error"], np.sqrt(variance), 1e-7)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("truth", [[(7.3, 0.3)], [(20.0, 0.4), (4.5, 0.25)]])
@pytest.mark.parametrize("seed", range(3))
def test_recovers_cycles(method, truth, seed):
    fit = fit_garma(Process(cycles=truth).simulate(800, seed), len(truth), method=method)
    for cycle, (period, d) in zip(fit.cycles, truth, strict=True):
        assert cycle.period == pytest.approx(period, rel=0.05)
        assert cycle.interval[0] < period < cycle.interval[1]
        assert cycle.d == pytest.approx(d, abs=0.07)
        assert cycle.significant and cycle.stationary and cycle.invertible
    assert tuple(fit.parameters["estimate"]) == fit.d
    assert fit.warnings == ()


@pytest.mark.parametrize("method", METHODS)
def test_arfima_d_is_twice_garma_d_at_frequency_zero(method):
    y = Process(d=0.3).simulate(600, seed=0)
    garma, arfima = fit_garma(y, method=method), fit_arfima(y, method=method)
    assert garma.periods == (math.inf,)
    assert 2 * garma.d[0] == pytest.approx(arfima.d, abs=1e-4)
    assert garma.bic == pytest.approx(arfima.bic)
    assert 2 * garma.d[0] == pytest.approx(fit_arfima(y, method="exact").d, abs=0.02)
    assert "long memory without a cycle" in repr(garma)


def test_finds_the_shortest_period():
    fit = fit_garma(Process(cycles=[(2, 0.2)]).simulate(500, seed=0))
    assert fit.periods == (2,)
    assert fit.d[0] == pytest.approx(0.2, abs=0.04)


def test_known_periods_stay_fixed_while_the_rest_is_searched():
    changes = Process(d=0.2, cycles=[(12, 0.3), (5, 0.2)]).simulate(700, seed=0)
    y = pd.Series(np.cumsum(changes), pd.period_range("1960-01", periods=700, freq="M"))
    seasonal, other, zero = fit_garma(y, 3, differences=1, known_periods=[math.inf, 12]).cycles
    assert (seasonal.interval, seasonal.years, seasonal.name) == ((12, 12), 1, "seasonal")
    assert other.period == pytest.approx(5, rel=0.03)
    assert (zero.period, zero.name) == (math.inf, None)


def test_a_boundary_is_flagged(sunspots):
    fit = fit_garma(sunspots)
    assert fit.on_boundary and not fit.cycles[0].stationary
    assert "boundary of stationarity" in repr(fit)
    noise = Process().simulate(300, seed=0)
    assert "Difference the series" in fit_garma(np.cumsum(noise)).warnings[0]
    assert not fit_garma(noise, differences=1, known_periods=[math.inf]).cycles[0].invertible


def test_white_noise_seldom_has_a_significant_cycle():
    fits = [fit_garma(Process().simulate(150, seed)) for seed in range(40)]
    assert sum(fit.cycles[0].significant for fit in fits) <= 4


def test_a_cycle_is_named_only_when_the_calendar_is_known():
    y = Process(cycles=[(16, 0.4)]).simulate(400, seed=0)
    assert fit_garma(y).cycles[0].name is None
    assert fit_garma(y, per_year=1).cycles[0].name == "Kuznets"
    quarterly = pd.Series(y, pd.date_range("1900-01-01", periods=400, freq="QS"))
    assert fit_garma(quarterly).cycles[0].name == "Kitchin"
    weekly = fit_garma(pd.Series(y, pd.period_range("2000-01-01", periods=400, freq="W")))
    assert weekly.cycles[0].years == pytest.approx(weekly.periods[0] * 7 / 365.25)


def test_names():
    names = [cycle_name(years) for years in (0.5, 1.5, 40 / 12, 9, 22, 54, 100)]
    assert names == ["seasonal", None, "Kitchin", "Juglar", "Kuznets", "Kondratieff", None]
