"""The verdicts on processes whose truth is known."""

import numpy as np
import pytest

from benchmarks.unit_root_verdicts import PROCESSES, shares
from cliots_engine.unitroot import assess_stationarity, diagnose_trend, dickey_fuller_strategy


@pytest.mark.parametrize("name", ["Walk", "Walk, drift -0.3", "AR(0.9)", "Trend -0.05, AR(0.8)"])
def test_no_verdict_depends_on_the_sign_or_the_level(name, rng):
    for _ in range(5):
        y = PROCESSES[name].draw(100, rng)
        first, *others = (
            assess_stationarity(version, breaks=False)
            for version in (y, 200 - y, y - y[-1], y - y.mean(), 1e7 - y)
        )
        for other in others:
            assert (other.conclusions, other.verdict) == (first.conclusions, first.verdict)


def test_a_walk_that_falls_towards_zero_is_not_stationary(rng):
    walks = (PROCESSES["Walk, drift -0.3"].draw(100, rng) for _ in range(100))
    assert sum(dickey_fuller_strategy(y).model.kind == "stationary" for y in walks) <= 5


@pytest.mark.parametrize("strategy", [dickey_fuller_strategy, diagnose_trend])
def test_persistent_noise_is_seldom_given_a_trend(strategy, rng):
    draws = (PROCESSES["AR(0.8)"].draw(300, rng) for _ in range(100))
    assert sum(strategy(y).model.kind == "deterministic" for y in draws) <= 4


@pytest.mark.parametrize("name", ["Walk", "Walk, drift -0.3", "Trend -0.05, AR(0.8)", "AR(0.8)"])
def test_the_verdict_on_300_values_is_usually_right_and_seldom_wrong(name, rng):
    found = shares(PROCESSES[name], 300, 30, rng)
    assert found["wrong"] + found["drift mistaken"] <= 0.1
    assert found["right"] >= 0.7


def test_there_is_no_verdict_when_most_tests_contradict_both_strategies(rng):
    walks = (PROCESSES["Walk, MA(-0.5) steps"].draw(100, rng) for _ in range(50))
    result = next(
        result
        for result in (assess_stationarity(y, breaks=False) for y in walks)
        if "most of the single tests do not" in result.verdict
    )
    assert result.dickey_fuller.model.kind == result.trend_diagnosis.kind != "stochastic"
    assert result.model is None


def test_the_drift_is_that_of_the_more_powerful_test():
    y = (0.1 + np.random.default_rng(3).standard_normal(300)).cumsum()
    result = assess_stationarity(y, breaks=False)
    assert (result.dickey_fuller.model.drift, result.model.drift) == (False, True)
    assert "They differ on the drift: Dickey-Fuller finds" in result.verdict


def test_a_plain_rise_is_not_stationary_for_want_of_a_significant_slope(table):
    passengers = table("airpassengers.csv").iloc[:, 0]
    assert diagnose_trend(passengers).model.kind == "deterministic"
