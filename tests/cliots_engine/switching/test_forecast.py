import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tsa.arima.model import ARIMA

from cliots_engine import EngineError
from cliots_engine.switching import SwitchingModel, filter_switching, fit_switching
from tests.cliots_engine.switching.series import SLOPES, growth, parameters, simulate

pytestmark = pytest.mark.filterwarnings("error")

Y, _ = simulate(parameters(), 120)
CASES = {
    "plain": parameters(),
    "three regimes": parameters(SwitchingModel(regimes=3)),
    "intercept form": parameters(SwitchingModel(order=2), autoregression=(0.6, -0.2)),
    "long-lived lags": parameters(SwitchingModel(order=1), means=(-12, 4), autoregression=(0.85,)),
    "mean form": parameters(SwitchingModel(order=2, form="mean"), autoregression=(0.5, 0.3)),
    "variances": parameters(
        SwitchingModel(order=1, variance="switching"), sigmas=(3, 0.5), autoregression=(0.7,)
    ),
    "student": parameters(SwitchingModel(errors="student"), degrees_of_freedom=3),
    "student with lags": parameters(
        SwitchingModel(order=1, errors="student"), degrees_of_freedom=1.5, autoregression=(0.8,)
    ),
    "covariate": parameters(**SLOPES),
    "impossible move": parameters(
        SwitchingModel(order=1), transition=((0, 1), (0.2, 0.8)), autoregression=(0.5,)
    ),
    "all at once": parameters(
        SwitchingModel(3, 1, "mean", "switching", "student"),
        sigmas=(1.0, 0.5, 0.7),
        autoregression=(0.6,),
        degrees_of_freedom=5,
        transition_slopes=((0, 0.2, -0.1), (0.3, 0, 0.1), (-0.2, 0.4, 0)),
    ),
}


def futures(truth, y, x, steps, draws=60_000):
    """Draw paths straight from the model's formulas, from the smoothed last regimes."""
    rng, order = np.random.default_rng(0), truth.model.order
    means, sigmas, p = map(np.array, (truth.means, truth.sigmas, truth.transition))
    if x is not None:
        p = p * np.exp(np.array(truth.transition_slopes) * (x[-1] - truth.covariate_mean))
    thresholds = p.cumsum(axis=1) / p.sum(axis=1, keepdims=True)
    states = filter_switching(y, truth, covariate=x)._run.states[-1]
    digits = (len(means),) * (order + 1 if truth.model.form == "mean" else 1)
    regimes = list(np.unravel_index(rng.choice(len(states), draws, p=states), digits))[::-1]
    values, degrees = list(y), truth.degrees_of_freedom
    for _ in range(steps):
        now = (rng.random((draws, 1)) > thresholds[regimes[-1]]).sum(axis=1)
        errors = rng.standard_t(degrees, draws) if degrees else rng.normal(size=draws)
        value = means[now] + sigmas[now] * errors
        for lag, phi in enumerate(truth.autoregression, 1):
            then = regimes[-lag] if truth.model.form == "mean" else now
            value += phi * (values[-lag] - means[then])
        regimes.append(now)
        values.append(value)
    return np.array(values[-steps:]).T


@pytest.mark.parametrize("truth", CASES.values(), ids=CASES)
def test_forecasts_agree_with_simulation(truth):
    y, x = simulate(truth, 60)
    result, paths = filter_switching(y, truth, covariate=x), futures(truth, y, x, 24)
    for level in (0.6, 0.95):
        found, tail = result.forecast(24, level), (1 - level) / 2
        # Four standard errors of a share, and a tenth more for the draws behind a Student sum.
        close = {"atol": 4.4 * np.sqrt(tail * (1 - tail) / len(paths))}
        assert_allclose((paths < found["lower"].to_numpy()).mean(axis=0), tail, **close)
        assert_allclose((paths > found["upper"].to_numpy()).mean(axis=0), tail, **close)
    if (truth.degrees_of_freedom or np.inf) > 4:
        assert_allclose(found["standard_error"], paths.std(axis=0), rtol=0.025)
        assert_allclose(found["value"], paths.mean(axis=0), atol=0.02 * paths.std(axis=0).max())


def test_a_known_regime_gives_a_mixture_that_can_be_solved_by_hand():
    given = parameters(means=(-100, 100), transition=((0.5, 0.5), (0.1, 0.9)))
    found = filter_switching([99.0, 101.0], given).forecast(2, level=0.9)
    # The low regime has 0.1 and then 0.1 * 0.5 + 0.9 * 0.1, and lies too far off to overlap.
    low = np.array([0.1, 0.14])
    assert_allclose(found["value"], [80, 72])
    assert_allclose(found["lower"], -100 + stats.norm.ppf(0.05 / low))
    assert_allclose(found["upper"], 100 + stats.norm.isf(0.05 / (1 - low)))
    assert_allclose(found["standard_error"] ** 2, 1 + 200**2 * low * (1 - low))


@pytest.mark.parametrize("form", ["intercept", "mean"])
@pytest.mark.parametrize("gaps", [[], [-1], [-2, -1], [-2], [-5, -3, -1]], ids=str)
def test_equal_regimes_forecast_as_statsmodels_arima_does(form, gaps):
    phi, y = (0.5, 0.3, -0.2), Y.copy()
    y[gaps] = np.nan
    given = parameters(SwitchingModel(order=3, form=form), means=(2, 2), autoregression=phi)
    peer = ARIMA(y, order=(3, 0, 0)).filter([2, *phi, 1]).get_forecast(15)
    expected = np.column_stack([peer.predicted_mean, peer.conf_int(alpha=0.2), peer.se_mean])
    assert_allclose(filter_switching(y, given).forecast(15, 0.8), expected, atol=1e-7)


def test_cauchy_shocks_add_their_scales_and_have_no_standard_error():
    model = SwitchingModel(order=1, errors="student")
    given = parameters(model, means=(0, 0), autoregression=(0.5,), degrees_of_freedom=1)
    found = filter_switching([1.0, 0.0], given).forecast(3, level=0.5)
    assert found["upper"].iloc[0] == pytest.approx(1)
    assert_allclose(found["upper"], [1, 1.5, 1.75], rtol=0.02)
    assert np.isinf(found["standard_error"]).all()


@pytest.mark.parametrize("truth", CASES.values(), ids=CASES)
def test_missing_last_values_are_steps_already_taken(truth):
    y, x = simulate(truth, 60)
    longer = None if x is None else np.r_[x, x[-1], np.nan]
    late = filter_switching(np.r_[y, np.nan, np.nan], truth, covariate=longer).forecast(2)
    pd.testing.assert_frame_equal(late, filter_switching(y, truth, covariate=x).forecast(4)[2:])


def test_a_covariate_known_past_the_last_value_moves_the_regimes():
    truth = CASES["covariate"]
    y, x = simulate(truth, 60)
    result = filter_switching(np.r_[y, np.nan, np.nan], truth, covariate=np.r_[x, 0, 12])
    assert_allclose(result.forecast(5)["value"], result.ahead(5) @ truth.means)


def test_a_fit_continues_its_index_in_any_units():
    y = growth("UNRATE").loc[:"2019-12"]
    found = fit_switching(y).forecast(3)
    assert list(found) == ["value", "lower", "upper", "standard_error"]
    assert found.index.equals(pd.period_range("2020-01", periods=3, freq="M"))
    for unit in (1e-200, 1e200):
        assert_allclose(fit_switching(unit * y).forecast(3) / unit, found, rtol=1e-5)


@pytest.mark.parametrize(
    ("y", "phi", "options", "words"),
    [
        (Y, (0.5,), {"steps": 0}, "steps is 0"),
        (Y, (0.5,), {"steps": 2.5}, "steps is 2.5"),
        (Y, (0.5,), {"steps": 1, "level": 95}, "level is 95"),
        (Y, (5.0,), {"steps": 600}, "explosive"),
        ([1, np.nan, 2], (0.5, 0.1), {"steps": 1}, "never has 2 values in a row"),
    ],
)
def test_bad_requests_are_explained(y, phi, options, words):
    given = parameters(SwitchingModel(order=len(phi)), autoregression=phi)
    with pytest.raises(EngineError, match=words):
        filter_switching(y, given).forecast(**options)
