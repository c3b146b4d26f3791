import numpy as np
import pandas as pd
import pytest
from hmmlearn.hmm import GaussianHMM
from scipy.stats import multivariate_normal

from cliots_engine import EngineError, fit_joint, fit_switching
from cliots_engine.switching.joint import JointParameters, filter_joint, split_evidence

TRUE = JointParameters(
    means=[[-1.0, -20, -0.1], [0.5, 10, 0.0]],
    covariance=[[1, 8, 0.02], [8, 400, 0], [0.02, 0, 0.01]],
    transition=[[0.9, 0.1], [0.03, 0.97]],
)


def simulate(months, missing=0.0, seed=0):
    rng, regimes = np.random.default_rng(seed), [1]
    for draw in rng.random(months - 1):
        regimes.append(int(draw > TRUE.transition[regimes[-1], 0]))
    values = TRUE.means[regimes] + rng.multivariate_normal(np.zeros(3), TRUE.covariance, months)
    values[rng.random(values.shape) < missing] = np.nan
    months = pd.period_range("1700-01", periods=months, freq="M")
    return pd.DataFrame(values, months, list("abc")), pd.Series(regimes, months)


def hmmlearn_at(parameters):
    model = GaussianHMM(2, covariance_type="tied", init_params="", n_iter=500, tol=1e-9)
    leave, enter = parameters.transition[0, 1], parameters.transition[1, 0]
    model.startprob_ = np.array([enter, leave]) / (enter + leave)
    model.transmat_, model.means_ = parameters.transition, parameters.means
    model.covars_ = parameters.covariance
    return model


def test_filter_and_smoother_equal_hmmlearns_tied_model():
    frame, _ = simulate(300)
    fit = fit_joint(frame)
    model, values = hmmlearn_at(fit.parameters), frame.to_numpy()
    assert fit.log_likelihood == pytest.approx(model.score(values), abs=1e-8)
    np.testing.assert_allclose(fit.smoothed, model.predict_proba(values), atol=1e-8)
    filtered = [model.predict_proba(values[: t + 1])[-1] for t in range(0, 300, 7)]
    np.testing.assert_allclose(fit.filtered[::7], filtered, atol=1e-8)
    assert fit.filtered.index.equals(frame.index)


def test_a_month_has_the_density_of_the_series_that_it_has():
    values = simulate(60, missing=0.4)[0].to_numpy()
    assert np.isnan(values).all(axis=1).any()
    belief, total = np.array([0.03, 0.1]) / 0.13, 0.0
    result = filter_joint(values, TRUE)
    for row, filtered in zip(values, result.filtered, strict=True):
        belief, seen = belief @ TRUE.transition, ~np.isnan(row)
        if seen.any():
            covariance = TRUE.covariance[np.ix_(seen, seen)]
            belief *= [multivariate_normal.pdf(row[seen], m[seen], covariance) for m in TRUE.means]
        total += np.log(belief.sum())
        belief /= belief.sum()
        np.testing.assert_allclose(filtered, belief, atol=1e-10)
    assert result.log_likelihood == pytest.approx(total)


@pytest.mark.parametrize("missing", [0, 0.3])
@pytest.mark.parametrize("by", ["EM", "known months"])
def test_simulated_parameters_are_recovered(by, missing):
    frame, regimes = simulate(5000, missing)
    fit = fit_joint(frame, None if by == "EM" else regimes[:4000])
    assert fit.estimated_by == by
    # The errors take the regimes as given, so EM's are somewhat wider.
    assert (np.abs(fit.means - TRUE.means) < 4 * fit.mean_errors).all()
    scale = np.outer(TRUE.sigmas, TRUE.sigmas)
    np.testing.assert_allclose(fit.covariance / scale, TRUE.covariance / scale, atol=0.07)
    np.testing.assert_allclose(fit.transition, TRUE.transition, atol=0.025)
    assert by in repr(fit)


def test_one_series_gives_the_plain_switching_fit():
    series = simulate(600)[0]["a"]
    joint, plain = fit_joint(series), fit_switching(series)
    # EM leaves the stationary start out of its step for the transitions.
    assert joint.log_likelihood == pytest.approx(plain.log_likelihood, abs=0.02)
    np.testing.assert_allclose(joint.means[:, 0], plain.means, atol=0.02)


def test_known_regimes_may_be_numbers_or_booleans_and_too_few_give_em():
    frame, regimes = simulate(400)
    expected = fit_joint(frame, regimes).means
    for known in (regimes == 0, regimes.to_numpy(float), 1 - regimes, regimes[::-1]):
        np.testing.assert_allclose(fit_joint(frame, known).means, expected)
    few = fit_joint(frame, regimes.mask((regimes == 0).cumsum() > 3))
    assert (few.estimated_by, few.known_months[0]) == ("EM", 3)


@pytest.mark.parametrize("robust", [False, True])
def test_units_do_not_matter_and_a_dropped_row_is_a_missing_month(robust):
    frame, regimes = simulate(300, missing=0.1)
    frame.iloc[100:104] = np.nan
    expected = fit_joint(frame, regimes, robust=robust).filtered
    other = (frame * [1e6, 1, 1e-6] + [5, -300, 0]).dropna(how="all")
    found = fit_joint(other, regimes, robust=robust).filtered
    pd.testing.assert_frame_equal(found, expected.loc[other.index], atol=1e-7)


def test_a_robust_fit_bounds_a_wild_value_and_discounts_repeated_series():
    frame, regimes = simulate(400)
    fit = fit_joint(frame, regimes, robust=True)
    wild, wilder = (fit.parameters.evidence(np.array([[x, np.nan, np.nan]])) for x in (-9, -9e9))
    assert wild.tolist() == wilder.tolist() and wild[0, 0] > 0 == wild[0, 1]
    fourfold, eightfold = (fit_joint(np.tile(frame, n), regimes, robust=True) for n in (4, 8))
    np.testing.assert_allclose(fourfold.filtered, eightfold.filtered, atol=1e-8)


def test_the_split_of_a_change_adds_up_and_spares_a_series_without_news():
    frame, regimes = simulate(300, missing=0.1)
    parameters = fit_joint(frame, regimes, robust=True).parameters
    before, after = frame.to_numpy(), frame.to_numpy(copy=True)
    after[200:, :2] = simulate(100, seed=1)[0].to_numpy()[:, :2]
    parts = split_evidence(*map(parameters.evidence, (before, after)), parameters.transition)
    old, new = (filter_joint(values, parameters).filtered[:, 0] for values in (before, after))
    np.testing.assert_allclose(parts.sum(axis=1), new - old, atol=1e-9)
    assert not parts[:, 2].any() and not parts[:200].any() and np.abs(parts).max() > 0.3


def test_forecasts_are_those_of_the_mixture():
    frame, _ = simulate(50)
    result = filter_joint(frame, TRUE)
    forecast = result.forecast(3, level=0.9)["b"]
    assert forecast.index.equals(frame.index[-3:] + 3)
    low = (result.filtered.iloc[-1].to_numpy() @ np.linalg.matrix_power(TRUE.transition, 3))[0]
    rng = np.random.default_rng(0)
    draws = np.where(rng.random(400_000) < low, -20, 10) + rng.normal(0, 20, 400_000)
    expected = [draws.mean(), *np.quantile(draws, [0.05, 0.95]), draws.std()]
    np.testing.assert_allclose(forecast.iloc[-1], expected, atol=0.3)


@pytest.mark.parametrize(
    ("edit", "known", "cause"),
    [
        (lambda f: f.assign(b=1.0), None, "b is constant"),
        (lambda f: f.assign(b=np.nan), None, "b has 0 values"),
        (lambda f: f.assign(b="x"), None, "not all numeric"),
        (lambda f: f.assign(b=2 * f["a"]), None, "one series is a mix of the others"),
        (lambda f: f[::-1], None, "out of order"),
        (lambda f: f["a"].to_numpy(), None, "Give months by series"),
        (lambda f: f, [0, 1], "one value a month"),
        (lambda f: f, [2] * 100, "known holds 2"),
        (lambda f: f, pd.Series([0] * 100), "does not share the frame's index"),
    ],
)
def test_bad_input_is_named(edit, known, cause):
    with pytest.raises(EngineError, match=cause):
        fit_joint(edit(simulate(100)[0]), known)


def test_known_months_say_which_regime_is_low_when_the_series_disagree():
    frame, regimes = simulate(400)
    fit = fit_joint(frame * [-1, -1, 1], regimes == 0)
    assert fit.known_months[0] == (regimes == 0).sum()
    assert fit.smoothed[0][regimes == 0].mean() > 0.7
