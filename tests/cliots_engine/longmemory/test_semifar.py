import math

import numpy as np
import pandas as pd
import pytest

from cliots_engine import EngineError, fit_semifar
from cliots_engine.longmemory import Process
from cliots_engine.longmemory.bandwidth import variance_factor
from cliots_engine.longmemory.local_polynomial import smoother

pytestmark = pytest.mark.filterwarnings("error")

NOISE = Process().simulate(300, seed=0)


def wave(n, steps=0):
    return np.sin(2 * np.pi * np.arange(1, n + steps + 1) / n)


def test_agrees_with_esemifar_on_the_air_of_london(reference_data):
    """R's esemifar 2.0.1, the README's example: tsmoothlm(y, pmax=1, qmax=1, InfR="Var").

    Its fracdiff approximates the likelihood in another way, hence the tolerances.
    """
    y = np.log(pd.read_csv(reference_data / "series/london_air_quality.csv")["AQI"])
    fit = fit_semifar(y, pilot_exponent=0.5)
    assert (fit.order, fit.differences) == ((1, 0), 0)
    assert fit.bandwidth == pytest.approx(0.2423, abs=0.002)
    assert fit.parameters["estimate"].tolist() == pytest.approx([0.1033, 0.5436], abs=0.005)
    assert fit.forecast(2)["value"].tolist() == pytest.approx([4.13598, 3.99566], abs=0.0005)


@pytest.mark.parametrize(("degree", "derivative"), [(1, 0), (3, 2)])
@pytest.mark.parametrize("bandwidth", [0.1, 0.49])
def test_the_smoother_is_weighted_least_squares_in_each_window(degree, derivative, bandwidth):
    n, expected = 80, []
    h = math.floor(n * bandwidth + 0.5)
    for t in range(n):
        window = np.arange(2 * h + 1) + np.clip(t - h, 0, n - 2 * h - 1)
        j = window - t
        weights = 1 - (j / (np.abs(j).max() + 1)) ** 2
        terms = np.polyfit(j / n, NOISE[window], degree, w=np.sqrt(weights))[::-1]
        expected.append(math.factorial(derivative) * terms[derivative])
    smooth = smoother(n, bandwidth, degree, derivative)
    np.testing.assert_allclose(smooth(NOISE[:n]), expected, atol=1e-8)
    assert smooth.degrees_of_freedom(n) == pytest.approx(np.trace([*map(smooth, np.eye(n))]))


@pytest.mark.parametrize("delta", [-0.3, 0, 0.3])
def test_the_variance_factor_is_that_of_a_long_kernel_mean(delta):
    h = 2000
    weights = smoother(10 * h, 0.1, 1).weights(h)
    products = np.correlate(weights, weights, "full")[2 * h :]
    gamma = Process(d=delta).autocovariances(2 * h)
    variance = 2 * products @ gamma - products[0] * gamma[0]
    assert variance_factor(delta) / math.tau * h ** (2 * delta - 1) == pytest.approx(variance, 1e-3)


@pytest.mark.parametrize(("d", "size"), [(-0.3, 3), (0, 3), (0.3, 3), (0.7, 0.5), (1.25, 0.5)])
def test_recovers_d_the_differences_and_the_trend(d, size):
    n, m = 1500, round(d)
    trend, fits = 1 + size * wave(n), []
    for seed in range(3):
        x = trend + Process(d=d - m).simulate(n, seed)
        fits.append(fit_semifar(np.cumsum(x) if m else x))
    assert {(fit.differences, fit.order) for fit in fits} == {(m, (0, 0))}
    assert np.mean([fit.d for fit in fits]) == pytest.approx(d, abs=0.06)
    assert np.mean([fit.sigma for fit in fits]) == pytest.approx(1, abs=0.03)
    assert np.mean([np.abs(fit.trend - trend[m:]).mean() for fit in fits]) < 0.1 + max(d - m, 0)
    assert fits[0].reading in repr(fits[0])


def test_recovers_an_ar_term():
    fit = fit_semifar(3 * wave(3000) + Process(d=0.25, ar=[-0.4]).simulate(3000, seed=0))
    assert fit.parameters["estimate"].to_dict() == pytest.approx({"d": 0.25, "ar1": -0.4}, abs=0.05)


@pytest.mark.parametrize("differences", [0, 1])
def test_intervals_cover_the_future_around_a_straight_trend(differences):
    scores = []
    for seed in range(60):
        x = 0.02 * np.arange(230) + Process(d=0.1).simulate(230, seed)
        y = np.cumsum(x) if differences else x
        ahead = fit_semifar(y[:200], (0, 0), differences=differences, bandwidth=0.25).forecast(30)
        scores.append((y[200:] - ahead["value"]) / ahead["standard_error"])
    assert np.sqrt(np.mean(np.square(scores))) == pytest.approx(1.1, abs=0.25)


@pytest.mark.parametrize("y", [3 * wave(300) + NOISE, np.cumsum(NOISE)], ids=["level", "walk"])
@pytest.mark.parametrize("scale", [1e-100, -1e6])
def test_units_change_nothing_and_dates_are_kept(y, scale):
    months = pd.period_range("2000-01", periods=302, freq="M")
    plain, other = fit_semifar(y), fit_semifar(pd.Series(scale * y, months[:300]))
    assert (other.d, other.bandwidth) == pytest.approx((plain.d, plain.bandwidth), abs=1e-4)
    np.testing.assert_allclose(other.forecast(2)["value"] / scale, plain.forecast(2)["value"], 1e-3)
    assert other.trend.index.equals(months[other.differences : 300])
    assert other.forecast(2).index.equals(months[300:])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fit_semifar(NOISE[:49]), "has 49 values"),
        (lambda: fit_semifar(np.tile(NOISE, 40)), "at most 10000"),
        (lambda: fit_semifar(np.arange(100.0)), "exact trend"),
        (lambda: fit_semifar(np.tile([1.0, 2], 50)), "repeats a pattern"),
        (lambda: fit_semifar(np.where(NOISE > 2, np.nan, NOISE)), "unbroken"),
        (lambda: fit_semifar(NOISE, differences=2), "differences is 2"),
        (lambda: fit_semifar(NOISE, bandwidth=0.5), "bandwidth is 0.5"),
        (lambda: fit_semifar(NOISE, pilot_exponent=2), "pilot_exponent is 2"),
        (lambda: fit_semifar(NOISE, (1, 0, 1)), "Give the pair"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(EngineError, match=cause):
        call()
