from collections import Counter

import numpy as np
import pandas as pd
import pytest

from cliots_engine import EngineError
from cliots_engine.unitroot import (
    TrendModel,
    assess_stationarity,
    correlogram,
    diagnose_trend,
    dickey_fuller_strategy,
)

N = 240
TIME = np.arange(N)
SEASONS = 3 * np.sin(2 * np.pi * TIME / 12) + np.cos(2 * np.pi * TIME / 4)


def usual_model(strategy, make, rng, draws=9):
    """Return the model found for most series, since any one can fall in a test's 5%."""
    found = Counter(strategy(make(rng.standard_normal(N))).model for _ in range(draws))
    model, count = found.most_common(1)[0]
    assert count > draws / 2, found
    return model


def integrated(noise, times):
    return integrated(noise.cumsum(), times - 1) if times else noise


def seasonal_walk(noise):
    return noise.reshape(-1, 12).cumsum(axis=0).ravel()


@pytest.mark.parametrize("strategy", [dickey_fuller_strategy, diagnose_trend])
@pytest.mark.parametrize(
    ("make", "model"),
    [
        (lambda e: 10 + e, TrendModel("stationary", 0)),
        (lambda e: 0.1 * TIME + e, TrendModel("deterministic", 1)),
        (lambda e: e.cumsum(), TrendModel("stochastic", 1)),
        (lambda e: (0.5 + e).cumsum(), TrendModel("stochastic", 1, drift=True)),
        (lambda e: integrated(e, 2), TrendModel("stochastic", 2)),
    ],
)
def test_both_strategies_find_the_plain_models(strategy, make, model, rng):
    assert usual_model(strategy, make, rng) == model


def test_dickey_fuller_finds_a_drift_that_trends(rng):
    model = usual_model(dickey_fuller_strategy, lambda e: (0.02 * TIME + e).cumsum(), rng)
    assert model == TrendModel("stochastic", 1, drift=True, trending_drift=True)
    assert str(model) == "a stochastic trend (one unit root, with a trending drift)"


def test_dickey_fuller_works_down_the_models():
    steps = dickey_fuller_strategy(np.random.default_rng(1).standard_normal(N).cumsum()).steps
    names = ["ADF, model 3", "Phi3, model 3", "ADF, model 2", "Phi1, model 2"]
    assert [step.result.name for step in steps if step.series == "level"] == names
    assert [step.rejected for step in steps[:5]] == [False] * 4 + [True]
    assert steps[4].series == "differences"


@pytest.mark.parametrize("degree", [2, 3, 4, 5])
def test_the_diagnosis_reaches_degree_five(degree, rng):
    polynomial = usual_model(diagnose_trend, lambda e: TIME.astype(float) ** degree + e, rng, 5)
    assert polynomial == TrendModel("deterministic", degree)
    unit_roots = usual_model(diagnose_trend, lambda e: integrated(e, degree), rng, 5)
    assert unit_roots == TrendModel("stochastic", degree)


def test_the_diagnosis_gives_up_beyond_degree_five(rng):
    with pytest.raises(EngineError, match="not stationary after 5 differences"):
        diagnose_trend(np.exp(TIME / 12) + 1e-3 * rng.standard_normal(N))


@pytest.mark.parametrize("strategy", [dickey_fuller_strategy, diagnose_trend])
@pytest.mark.parametrize(
    ("make", "model"),
    [
        (lambda e: e.cumsum(), TrendModel("stochastic", 1)),
        (lambda e: SEASONS + e.cumsum(), TrendModel("stochastic", 1, seasonality="deterministic")),
        (lambda e: SEASONS + TIME + e, TrendModel("deterministic", 1, seasonality="deterministic")),
        (seasonal_walk, TrendModel("stationary", 0, seasonality="stochastic")),
    ],
)
def test_the_seasonal_step(strategy, make, model, rng):
    assert usual_model(lambda y: strategy(y, 12), make, rng, 7) == model


def test_the_correlogram_tells_its_three_cases_apart(rng):
    noise = rng.standard_normal(N)
    assert correlogram(noise).finding == "white noise"
    assert correlogram(noise[1:] + noise[:-1]).finding == "short memory"
    assert correlogram(noise + TIME).finding == correlogram(noise.cumsum()).finding == "trend"


def test_an_assessment_of_noise_agrees_throughout(rng):
    result = assess_stationarity(rng.standard_normal(N), 12)
    assert set(result.conclusions) == {"dickey_fuller", "trend_diagnosis", "correlogram"}
    assert result.models == (result.model,) == (TrendModel("stationary", 0),)
    assert (result.looks_stationary, result.strategies_disagree, result.skipped) == (
        True,
        False,
        {},
    )
    assert len(result.tests) == 21
    assert all(0 <= test.p_value <= 1 for test in result.tests.values())
    assert "both find the series to be stationary around a constant." in result.verdict
    assert all(text in repr(result) for text in (*result.tests, "Trend diagnosis", result.verdict))


def test_the_verdict_does_not_rest_on_opp_when_a_moving_average_misleads_it():
    noise = np.random.default_rng(1).standard_normal(301)
    result = assess_stationarity((noise[1:] - 0.5 * noise[:-1]).cumsum(), breaks=False)
    assert result.tests["opp"].rejects()
    assert "zivot_andrews" not in result.tests
    assert [model.kind for model in result.models[:2]] == ["stochastic", "deterministic"]
    assert (result.model, result.strategies_disagree, result.looks_stationary) == (
        None,
        True,
        False,
    )
    assert "disagree" in result.verdict
    assert "OPP often rejects a true unit root" in result.verdict


def test_there_is_no_verdict_when_only_opp_can_speak():
    # A sine obeys an exact second-order recursion, which stops every augmented regression.
    result = assess_stationarity(np.sin(np.arange(60.0)))
    assert result.trend_diagnosis is not None
    assert result.model is None
    assert result.verdict.startswith("No verdict")
    assert "exact rule" in result.skipped["adf_c"]
    assert result.skipped["dickey_fuller"] in repr(result)


def test_the_verdict_mentions_a_break_that_passes_for_a_unit_root(rng):
    years = pd.date_range("1900", periods=100, freq="YS")
    y = pd.Series(rng.standard_normal(100) + 15 * (years.year >= 1950), years)
    assert "a break at 1950-01-01" in assess_stationarity(y).verdict


def test_a_short_series_gets_what_can_run(rng):
    result = assess_stationarity(rng.standard_normal(25), 12)
    assert set(result.skipped) == {"seasonality", "trend_diagnosis"}
    assert "needs 30" in result.skipped["trend_diagnosis"]
    assert result.verdict.startswith("Only Dickey-Fuller could run")
    assert "too short to test for seasons" in result.verdict


def test_an_assessment_bridges_a_few_gaps_and_says_so(walk):
    y = pd.Series(walk, pd.period_range("2006-01", periods=N, freq="M"), name="UNRATE")
    y.iloc[[0, -3, -1]] = np.nan
    result = assess_stationarity(y, breaks=False)
    assert result.verdict.endswith("The missing value at 2025-10 was filled by a straight line.")
    assert result.tests == assess_stationarity(y.iloc[1:-1].interpolate(), breaks=False).tests
    assert y.isna().sum() == 3
    y.iloc[10:14] = np.nan
    with pytest.raises(EngineError, match=r"UNRATE has 5 missing values.*2006-11.*at most 4"):
        assess_stationarity(y)


def test_seasonal_means_are_removed_before_the_tests(walk):
    mild, strong = (assess_stationarity(walk + k * SEASONS, 12, breaks=False) for k in (1, 9))
    assert "canova_hansen" in mild.tests
    assert mild.tests["adf_c"].statistic == pytest.approx(strong.tests["adf_c"].statistic)
