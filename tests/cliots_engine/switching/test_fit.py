import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import approx_fprime

from cliots_engine import EngineError
from cliots_engine.switching import SwitchingModel, filter_switching, fit_switching
from cliots_engine.switching._coordinates import layout_of, standardised
from cliots_engine.switching._equations import lagged
from cliots_engine.switching._general_search import search_general
from cliots_engine.switching._likelihood import Likelihood
from cliots_engine.switching._plain_search import search_plain
from tests.cliots_engine.switching.series import SLOPES, growth, parameters, simulate

pytestmark = pytest.mark.filterwarnings("error")

Y, _ = simulate(parameters())
TRUTHS = {
    "plain": parameters(),
    "three regimes": parameters(SwitchingModel(regimes=3)),
    "intercept form": parameters(
        SwitchingModel(order=2), means=(-4, 2), autoregression=(0.6, -0.2)
    ),
    "mean form": parameters(SwitchingModel(order=1, form="mean"), autoregression=(0.5,)),
    "variances": parameters(SwitchingModel(variance="switching"), sigmas=(1.5, 0.6)),
    "student": parameters(SwitchingModel(errors="student"), degrees_of_freedom=4),
    "covariate": parameters(**SLOPES),
    "all at once": parameters(
        SwitchingModel(3, 1, "mean", "switching", "student"),
        sigmas=(1.0, 0.5, 0.7),
        autoregression=(0.3,),
        degrees_of_freedom=5,
        transition_slopes=((0, 0.2, -0.1), (0.3, 0, 0.1), (-0.2, 0.4, 0)),
    ),
}


def value_of(name, given):
    kind, _, digits = name.partition("_")
    if kind == "degrees":
        return given.degrees_of_freedom
    values = {
        "mean": given.means,
        "sigma": given.sigmas,
        "p": given.transition,
        "ar": (None, *given.autoregression),
        "slope": given.transition_slopes,
    }
    return np.array(values[kind])[tuple(map(int, digits or "0"))]


@pytest.mark.parametrize("truth", TRUTHS.values(), ids=TRUTHS)
def test_simulated_parameters_are_recovered(truth):
    y, x = simulate(truth, 1500)
    y[[0, 700, 701, -1]] = np.nan
    fit = fit_switching(y, truth.model, covariate=x)
    assert fit.health.ok
    assert fit.log_likelihood > filter_switching(y, truth, covariate=x).log_likelihood
    draws = fit.draw_parameters(np.random.default_rng(0), 400)
    for name, estimate in fit.estimates.items():
        error = fit.standard_errors[name]
        assert estimate == value_of(name, fit.parameters)
        assert abs(estimate - value_of(name, truth)) < 3.5 * error, name
        # The draws are skewed where the delta method is linear, most for a rare move.
        spread = np.std([value_of(name, draw) for draw in draws])
        assert spread == pytest.approx(error, rel=0.3), name


@pytest.mark.parametrize("truth", TRUTHS.values(), ids=TRUTHS)
def test_the_gradient_is_exact(truth):
    y, x = simulate(truth, 80)
    y[40] = np.nan
    layout = layout_of(truth.model, x is not None)
    lags = lagged(standardised(y)[0], truth.model.order)
    likelihood = Likelihood(lags, None if x is None else x - x.mean(), layout)
    point = np.random.default_rng(1).normal(0, 0.4, layout.size)
    height, gradient = likelihood(point)
    differences = approx_fprime(point, lambda p: likelihood(p)[0])
    assert_allclose(gradient, differences, rtol=1e-4, atol=1e-4)
    assert likelihood(layout.ordered(point))[0] == pytest.approx(height)


@pytest.mark.parametrize("name", ["UNRATE", "IPMANSICS"])
def test_the_compiled_search_agrees_with_the_general_one(name):
    z, _ = standardised(growth(name).loc[:"2019-12"].to_numpy(copy=True))
    z[[0, 100, 101, -1]] = np.nan
    z, _ = standardised(z)
    fast = search_plain(z)
    general = search_general(z, None, layout_of(SwitchingModel(), False), name, 30)
    assert fast.gain == pytest.approx(general.gain, abs=1e-6)
    assert_allclose(fast.point, general.point, atol=1e-4)
    assert_allclose(fast.information, general.information, rtol=1e-3, atol=1e-2)


@pytest.mark.parametrize(
    "model",
    [SwitchingModel(3), SwitchingModel(3, variance="switching"), SwitchingModel(3, 1, "mean")],
    ids=str,
)
@pytest.mark.parametrize("stays", [(1, 1, 1), (2, 2, 2), (5, 5, 5), (40, 40, 40), (1, 30, 2)])
@pytest.mark.parametrize("means", [(0, 50, 100), (100, 50, 0), (0, 10, 100), (0, 990, 1000)])
def test_three_regimes_far_apart_are_found_however_they_rotate(means, stays, model):
    y = np.resize(np.repeat(means, stays), 360) + np.random.default_rng(0).normal(size=360)
    assert_allclose(fit_switching(y, model).means, sorted(means), atol=1)


def test_a_date_with_no_row_is_a_missing_value():
    truth = TRUTHS["all at once"]
    index = pd.period_range("1990Q1", periods=150, freq="Q")
    y, x = (pd.Series(values, index) for values in simulate(truth, 150))
    kept = ~index.isin(index[[40, 41, 148]])
    gapped = fit_switching(y.where(kept), covariate=x.where(kept))
    short = fit_switching(y[kept].to_frame(), covariate=x[kept].to_frame())
    assert short.parameters == gapped.parameters
    pd.testing.assert_frame_equal(short.smoothed, gapped.smoothed[kept])
    pd.testing.assert_frame_equal(short.forecast(2), gapped.forecast(2))


def test_standard_errors_cover_the_truth():
    truth, inside = parameters(), []
    for seed in range(60):
        fit = fit_switching(simulate(truth, 400, seed)[0])
        for name in ("mean_0", "mean_1", "sigma"):
            distance = abs(fit.estimates[name] - value_of(name, truth))
            inside.append(distance < 1.96 * fit.standard_errors[name])
    assert 0.9 < np.mean(inside) < 0.99


@given(st.integers(-200, 200), st.floats(-100, 100), st.sampled_from([-1, 1]))
def test_units_and_sign_change_no_probability(power, shift, sign):
    scale = sign * 10.0**power
    fit, moved = fit_switching(Y), fit_switching(scale * (Y + shift))
    assert_allclose(moved.filtered[:, ::sign], fit.filtered, atol=1e-5)
    assert_allclose(moved.means[::sign] / scale - shift, fit.means, atol=1e-5)
    assert moved.standard_errors["sigma"] / abs(scale) == pytest.approx(
        fit.standard_errors["sigma"], rel=1e-4
    )
    assert moved.log_likelihood + len(Y) * np.log(abs(scale)) == pytest.approx(fit.log_likelihood)
    assert moved.health.ok


def test_units_of_a_covariate_change_no_probability():
    y, x = simulate(TRUTHS["covariate"], 300)
    fit, moved = fit_switching(y, covariate=x), fit_switching(y / 1e4, covariate=1e6 - 1e3 * x)
    assert_allclose(moved.filtered, fit.filtered, atol=1e-5)
    assert moved.estimates["slope_01"] == pytest.approx(fit.estimates["slope_01"] / -1e3, rel=1e-4)


def test_only_a_parameter_on_its_boundary_has_no_standard_error():
    ladder = ((0.9, 0.1, 0), (0.05, 0.9, 0.05), (0, 0.1, 0.9))
    truth = parameters(SwitchingModel(regimes=3), transition=ladder, means=(-6, 0, 6))
    fit = fit_switching(simulate(truth)[0], truth.model)
    assert [name for name, e in fit.standard_errors.items() if np.isnan(e)] == ["p_02", "p_20"]
    assert fit.health.ok
    draws = fit.draw_parameters(np.random.default_rng(0), 20)
    assert max(draw.transition[0][2] for draw in draws) < 1e-5


def test_fits_and_draws_repeat_across_threads_and_pickling():
    fit = fit_switching(Y)
    with ThreadPoolExecutor(4) as pool:
        others = list(pool.map(fit_switching, [Y] * 16))
    for other in [*others, pickle.loads(pickle.dumps(fit))]:
        assert other.parameters == fit.parameters
        first, second = (f.draw_parameters(np.random.default_rng(3), 2) for f in (fit, other))
        assert first == second


def test_a_fit_keeps_the_index_leaves_its_input_and_prints():
    y = growth("UNRATE").loc[:"2019-12"]
    before, fit = y.copy(), fit_switching(y)
    pd.testing.assert_series_equal(y, before)
    pd.testing.assert_frame_equal(fit.filtered, filter_switching(y, fit.parameters).filtered)
    assert fit.smoothed.index.equals(y.index)
    assert fit.smoothed.loc["2009-01", 0] > 0.99
    assert_array_equal(fit.ahead(1)[0], fit.filtered.iloc[-1].to_numpy() @ fit.transition)
    assert list(fit.estimates) == ["mean_0", "mean_1", "sigma", "p_00", "p_11"]
    assert "standard error" in repr(fit)
    assert "Health: ok" in repr(fit)


@pytest.mark.parametrize(
    ("y", "options", "words"),
    [
        (pd.Series(Y[:29], name="HWI"), {}, "HWI has 29 values; .* needs 30"),
        (np.ones(100), {}, "constant"),
        (np.r_[Y, np.inf], {}, "infinite"),
        (Y, {"model": 3}, "Give a SwitchingModel"),
        (np.where(np.arange(500) % 2, Y, np.nan), {"model": SwitchingModel(order=1)}, "0 values"),
        (Y, {"covariate": Y[1:]}, r"shape \(499,\)"),
        (Y, {"covariate": [[1], [1, 2]]}, "one value a month"),
        (Y, {"covariate": np.ones(500)}, "The covariate is constant"),
        (Y, {"covariate": ["a"] * 500}, "The covariate is not numeric"),
        (pd.Series(Y), {"covariate": pd.Series(Y, range(1, 501))}, "Align them"),
    ],
)
def test_bad_input_is_explained(y, options, words):
    with pytest.raises(EngineError, match=words):
        fit_switching(y, **options)


def test_a_bad_number_of_draws_is_explained():
    with pytest.raises(EngineError, match="count is -1"):
        fit_switching(Y).draw_parameters(np.random.default_rng(0), -1)
