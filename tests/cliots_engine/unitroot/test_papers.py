"""The papers' simulations in small, and their worked examples."""

import numpy as np
import pytest

from benchmarks import unit_root_simulations as simulations
from cliots_engine.unitroot import (
    TrendModel,
    adf,
    assess_stationarity,
    canova_hansen,
    correlogram,
    diagnose_trend,
    dickey_fuller_phi,
    dickey_fuller_strategy,
)


def assert_within_sampling_error(cells, count):
    assert len(cells) == count
    assert [cell for cell in cells if cell.distance > 3.5] == []


def test_boutahar_table_2():
    assert_within_sampling_error(list(simulations.boutahar_table_2(600)), 30)


def test_boutahar_tables_3_and_4():
    assert_within_sampling_error(list(simulations.boutahar_table_3(100)), 20)
    assert_within_sampling_error(list(simulations.boutahar_table_4(100)), 55)


def test_bensalma_tables_1_to_3():
    assert_within_sampling_error(list(simulations.bensalma_tables(100, (-0.5, 0.0))), 10)


@pytest.mark.parametrize("process", simulations.PROCESSES)
def test_the_batched_decisions_are_those_of_the_public_functions(process, rng):
    series = simulations.draw(process, 300, 12, rng)
    by_diagnosis = simulations.diagnosis_decisions(series).T
    by_dickey_fuller = np.transpose(simulations.dickey_fuller_decisions(series))
    for y, four, six in zip(series, by_diagnosis, by_dickey_fuller, strict=True):
        assert [answer == "Alt" for answer in diagnose_trend(y).pattern.split("/")] == list(four)
        results = [adf(y, trend, 0) for trend in ("n", "c", "ct")]
        results += [dickey_fuller_phi(y, number, 0) for number in (1, 2, 3)]
        assert [result.rejects() for result in results] == list(six)


def test_money_stock_has_two_unit_roots_where_dickey_fuller_finds_one(nelson_plosser):
    money = nelson_plosser["money_stock"]
    diagnosis = diagnose_trend(money)
    assert (diagnosis.pattern, diagnosis.model) == (
        "Null/Null/Alt/Null",
        TrendModel("stochastic", 2),
    )
    assert dickey_fuller_strategy(money, lags=0).model == TrendModel("stochastic", 1, drift=True)
    assessment = assess_stationarity(money)
    assert [model.degree for model in assessment.models] == [1, 2]
    assert assessment.verdict.startswith("The strategies disagree.")


@pytest.mark.parametrize(
    ("file", "last"),
    [("co2_mlo_1958_2018.csv", "2017-12"), ("co2_mlo_noaa_1958_2026.csv", "2019-12")],
)
def test_co2_has_a_quadratic_trend_and_fixed_seasons(table, file, last):
    co2 = table(file)["co2"].loc["1959-01":last]
    assert canova_hansen(co2, 12).p_value > 0.99
    diagnosis = diagnose_trend(co2, 12)
    assert diagnosis.pattern == "Alt/Alt/Alt/Alt"
    assert diagnosis.model == TrendModel("deterministic", 2, seasonality="deterministic")


def test_the_other_nelson_plosser_series_are_as_in_table_s3(nelson_plosser):
    for name, y in nelson_plosser.drop(columns=["money_stock", "unemp"]).items():
        diagnosis = diagnose_trend(y)
        assert (diagnosis.kind, diagnosis.degree) == ("stochastic", 1), name
        assert (diagnosis.runner_up is not None) == (name in ("cpi", "vel"))
        assert correlogram(y).finding == "trend"
    assert correlogram(nelson_plosser["unemp"]).finding == "short memory"
    assert diagnose_trend(nelson_plosser["unemp"]).kind == "stationary"


@pytest.mark.parametrize(
    ("name", "lags", "model"),
    [
        ("gnp_nom", 0, TrendModel("stochastic", 1, drift=True)),
        ("gnp_nom", 1, TrendModel("stochastic", 1, drift=True)),
        ("cpi", 0, TrendModel("stochastic", 1, drift=True)),
        # The paper finds a drift here, from an F statistic with the wrong restricted regression.
        ("cpi", 2, TrendModel("stochastic", 1)),
        ("unemp", 0, TrendModel("stationary", 0)),
    ],
)
def test_bensalma_worked_examples(nelson_plosser, name, lags, model):
    assert dickey_fuller_strategy(nelson_plosser[name], lags=lags).model == model
