import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.stats import t as student

from cliots_engine import EngineError
from cliots_engine.arima import (
    Order,
    compare_forecasts,
    forecast,
    forecast_arima,
    forecast_long_memory,
)
from cliots_engine.arima.projection import project_trend
from cliots_engine.arima.trends import Trend
from cliots_engine.longmemory import Process, fit_arfima, fit_garma, fit_semifar
from cliots_engine.longmemory.differencing import apply_factor

pytestmark = pytest.mark.filterwarnings("error")

NOISE = np.random.default_rng(0).normal(size=200)
WALK = NOISE.cumsum()
TIME = np.arange(200.0)
CURVE = 0.002 * (TIME - 60) ** 2 + NOISE


def dated(values, frequency="MS"):
    return pd.Series(values, pd.date_range("2000-01-01", periods=len(values), freq=frequency))


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def test_a_random_walk_has_the_textbook_forecast():
    ahead = forecast_arima(WALK, Order(0, 1, 0), 4, 0.9).forecast
    error = np.sqrt(np.mean(NOISE[1:] ** 2) * np.arange(1, 5))
    assert ahead.index.tolist() == [200, 201, 202, 203]
    assert ahead["value"].to_numpy() == pytest.approx(WALK[-1])
    assert ahead["upper"].to_numpy() == pytest.approx(WALK[-1] + 1.6448536 * error)


def test_intervals_allow_for_an_estimated_trend_as_in_least_squares():
    y = (0.3 * TIME + NOISE)[:40]
    projection = project_trend(y, Trend(Order(constant=True), degree=1), 20)
    assert projection.chosen.model == "ARIMA(0,0,0) with a linear trend"
    past, future = np.split(np.vander(TIME[:60], 2), [40])
    beta, squares, *_ = np.linalg.lstsq(past, y)
    leverage = np.diag(future @ np.linalg.inv(past.T @ past) @ future.T)
    assert projection.mean == pytest.approx(future @ beta)
    assert projection.standard_error == pytest.approx(np.sqrt(squares / 38 * (1 + leverage)))


def test_intervals_cover_simulated_futures():
    random, inside = np.random.default_rng(1), []
    processes = [
        lambda e: (e + 0.3).cumsum(),
        lambda e: lfilter([1], [1, -0.6], e),
        lambda e: 0.1 * TIME[:95] + lfilter([1], [1, -0.5], e),
    ]
    for process in processes * 20:
        y = process(random.normal(size=95))
        ahead = forecast(y[:90], 5, 0.8).forecast
        inside.append((ahead["lower"] < y[90:]) & (y[90:] < ahead["upper"]))
    # Two standard errors for 60 paths whose steps move together.
    assert np.mean(inside) == pytest.approx(0.8, abs=0.08)


def test_the_choice_is_the_first_by_bic_that_passes():
    result = forecast(lfilter([1], [1, -1.2, 0.6], NOISE))
    bics = [candidate.bic for candidate in result.candidates]
    assert bics == sorted(bics)
    assert result.chosen is next(c for c in result.candidates if c.passes)
    assert result.model == "ARIMA(2,0,0) with mean"
    assert result.model in repr(result)


def test_says_so_when_no_model_passes():
    result = forecast(lfilter([1, 0, 0, 0, 0, 0, 0, 0.9], [1], NOISE))
    assert result.chosen is result.candidates[0]
    assert warned(result, "None of the 9 models")


def test_held_out_values_do_not_reach_the_rivals():
    changed = CURVE.copy()
    changed[-20:] += 0.5 * NOISE[:20]
    changed[-10] += 30
    first, second = forecast(CURVE).comparison, forecast(changed).comparison
    assert len(first.scores) > 1
    pd.testing.assert_frame_equal(first.forecasts, second.forecasts, rtol=1e-4)
    assert (second.scores["rmse"] > first.scores["rmse"].min() + 1).all()


def test_a_bending_trend_is_followed_and_flagged():
    result = forecast(CURVE, 10, combine=False)
    assert result.method == result.model
    assert result.forecast["value"].iloc[-1] == pytest.approx(0.002 * 149**2, abs=1)
    assert warned(result, "polynomial of degree 2")
    assert warned(forecast(1e5 * (TIME / 200) ** 5 + NOISE), "polynomial of degree")


def test_the_forecast_is_the_average_that_it_says_it_is():
    result, alone = forecast(CURVE, 10), forecast(CURVE, 10, combine=False)
    assert (result.weights["Theta"], sum(result.weights.values())) == (0.5, 1)
    average = result.members @ pd.Series(result.weights)
    assert result.forecast["value"].tolist() == pytest.approx(average.tolist())
    assert result.members[result.model].tolist() == alone.forecast["value"].tolist()
    assert result.method.startswith(result.model) and "and Theta (50%)" in repr(result)


def test_where_the_members_disagree_the_interval_holds_them_all():
    result = forecast(CURVE, 30)
    assert result.members.gt(result.forecast["lower"], axis=0).all(axis=None)
    assert result.members.lt(result.forecast["upper"], axis=0).all(axis=None)
    assert warned(result, "disagree widely")
    assert not warned(forecast(WALK), "disagree widely")


def test_a_short_series_is_not_trusted_with_a_second_unit_root():
    y = WALK.cumsum()[:60]
    assert forecast(y, combine=False).model[8] == "2"
    result = forecast(y)
    assert (result.model[8], result.comparison) == ("1", None)
    assert warned(result, "60 values are too few to choose a trend")


@pytest.mark.parametrize("n", [12, 13, 19, 24, 29])
@pytest.mark.parametrize("frequency", ["YS", "QS", "MS"])
def test_twelve_values_are_enough(n, frequency):
    result = forecast(dated(50 + 2 * TIME[:n] + WALK[:n], frequency), 3)
    truth = 50 + 2 * TIME[n : n + 3] + WALK[n : n + 3]
    assert ((result.forecast["lower"] < truth) & (truth < result.forecast["upper"])).all()
    assert result.diagnosis is None


@pytest.mark.parametrize(("n", "shift"), [(24, 100), (36, 100), (36, -20)])
def test_strong_seasons_need_only_two_years(n, shift):
    result = forecast(dated(shift + 50 * (TIME[:n] % 12 == 11) + NOISE[:n]))
    assert result.forecast["value"].tolist() == pytest.approx([shift] * 11 + [shift + 50], abs=3)
    assert not warned(result, "seasons were ignored")


def test_a_short_series_intervals_cover_a_drift_that_wanders():
    random, inside = np.random.default_rng(3), []
    for _ in range(40):
        y = (1 + random.normal(0, 0.3, 22).cumsum() + random.normal(0, 0.5, 22)).cumsum()
        ahead = forecast(y[:16], 6).forecast
        inside.append((ahead["lower"] < y[16:]) & (y[16:] < ahead["upper"]))
    assert 0.88 < np.mean(inside) < 0.99


@pytest.mark.parametrize("log", [False, True])
def test_a_short_series_intervals_follow_students_t_at_any_level(log):
    y = 50 + TIME[:20] + WALK[:20]
    result, narrow = forecast(y, 3, log=log), forecast(y, 3, 0.5, log=log).forecast
    scale = np.log if log else np.asarray
    value, _, upper, error = result.forecast.to_numpy().T
    assert scale(upper) - scale(value) == pytest.approx(student.ppf(0.975, 18) * error)
    np.testing.assert_allclose(result.interval(0.5), narrow[["lower", "upper"]].T)
    assert forecast(y, 3, combine=False).degrees_of_freedom == np.inf


@pytest.mark.parametrize(
    ("model", "fit"), [("arfima", fit_arfima), ("garma", fit_garma), ("semifar", fit_semifar)]
)
def test_a_named_model_forecasts_as_its_own_fit_does(model, fit):
    y = 5 + Process(d=0.2, sigma=0.01).simulate(300, seed=0)
    result, own = (
        forecast_long_memory(np.exp(y), model, 4, log=True, order=(1, 0)),
        fit(y, order=(1, 0)),
    )
    columns = ["value", "lower", "upper"]
    np.testing.assert_allclose(np.log(result.forecast[columns]), own.forecast(4)[columns], 1e-6)
    np.testing.assert_allclose(result.estimates.iloc[:2], own.parameters, atol=1e-4)
    assert result.estimates.loc["sigma", "estimate"] == pytest.approx(own.sigma, rel=1e-5)
    assert model.upper() in result.method and result.diagnosis == own.reading


def test_a_named_model_owns_up_to_gaps_and_seasons():
    y = dated(NOISE + 3 * (TIME % 12 == 0)).mask(TIME == 50)
    result = forecast_long_memory(y, "arfima", order=(0, 0))
    assert warned(result, "has seasons") and warned(result, "1 missing value(s)")


def test_labels_that_are_not_dates_are_owned_up_to():
    y = dated(WALK[:20])
    assert warned(forecast(y.set_axis(y.index.strftime("%d/%m/%y"))), "labels are not monthly")


def test_long_memory_brings_arfima_in_as_a_rival():
    y = apply_factor(np.random.default_rng(2).normal(size=600), 0.0, -0.2)
    assert forecast(y).comparison.scores.index.str.startswith("ARFIMA(0,0.").any()


def test_seasons_are_carried_forward():
    pattern = np.tile([6.0, -2, 0, -4], 22)
    result = forecast(dated(pattern[:80] + 0.3 * WALK[:80], "QS"))
    assert result.forecast.index[0] == pd.Timestamp("2020-01-01")
    assert np.diff(result.forecast["value"]) == pytest.approx(np.diff(pattern[80:]), abs=0.4)
    assert warned(forecast(dated(WALK[:40])), "seasons were ignored")


@pytest.mark.parametrize(("scale", "shift"), [(1e-150, 0), (1e150, 0), (-3, 1e6)])
def test_units_change_nothing(scale, shift):
    plain, other = forecast(CURVE), forecast(scale * CURVE + shift)
    assert other.model == plain.model
    values = (other.forecast["value"] - shift) / scale
    assert values.to_numpy() == pytest.approx(plain.forecast["value"].to_numpy(), rel=1e-5)


def test_logs_come_back_on_the_original_scale():
    y = np.exp(0.05 * WALK)
    logged, direct = forecast(y, log=True), forecast(np.log(y))
    for column in ("value", "lower", "upper"):
        expected = np.exp(direct.forecast[column].to_numpy())
        assert logged.forecast[column].to_numpy() == pytest.approx(expected)
    assert logged.history.tolist() == y.tolist()


@pytest.mark.parametrize("kind", ["starts", "ends", "periods"])
def test_an_absent_row_is_a_gap_and_the_calendar_goes_on(kind):
    full = dated(WALK[:62], "ME" if kind == "ends" else "MS")
    full = full.to_period() if kind == "periods" else full
    y = full.iloc[:60].drop(full.index[[1, 58]])
    result = forecast(y, 2)
    assert result.forecast.index.tolist() == full.index[60:].tolist()
    assert result.history.isna().sum() == 2
    assert warned(result, "2 missing value(s), the first at 2000-02")


def test_a_gappy_start_is_left_out():
    y = WALK.copy()
    y[1:60:2] = np.nan
    result = forecast(y)
    assert result.history.index[0] == 60
    assert warned(result, "too many gaps before 60")


@pytest.mark.parametrize(("kind", "persistence"), [("AO", 0), ("LS", 1), ("TC", 0.7)])
def test_an_extreme_outlier_leaves_only_its_own_remainder(kind, persistence):
    shock = lfilter([200.0], [1, -persistence], np.arange(203) == 193)
    plain, hit = forecast(WALK, 3).forecast, forecast(WALK + shock[:200], 3)
    assert hit.outliers[["period", "type"]].to_numpy().tolist() == [[193, kind]]
    assert (hit.forecast - plain)["value"].to_numpy() == pytest.approx(shock[200:], abs=2)
    assert (hit.forecast / plain)["standard_error"].to_numpy() == pytest.approx(1, abs=0.02)


def test_the_interval_after_an_outlier_in_the_last_period_spans_both_outcomes():
    result = forecast(WALK + 50 * (TIME == 199), 1)
    ahead = result.forecast.iloc[0]
    assert ahead["lower"] < WALK[-1] + 2 and WALK[-1] + 48 < ahead["upper"]
    assert warned(result, "The last value is an outlier")


def test_a_growing_variance_is_flagged():
    assert warned(forecast(NOISE * np.where(TIME < 160, 1, 2.5)), "too narrow")


def test_mape_is_missing_where_a_held_out_value_is_zero():
    scores = compare_forecasts(WALK - WALK[-1], [Order(0, 1, 0)], 5).scores
    assert scores["rmse"].iloc[0] == pytest.approx(np.sqrt(np.mean((WALK[-5:] - WALK[-6]) ** 2)))
    assert scores["mape"].isna().all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: forecast(np.ones(50)), "constant at 1"),
        (lambda: forecast(WALK[:11]), "has 11 values; a forecast needs 12"),
        (lambda: forecast(np.tile([1.0, 5, 2, 3], 4), period=4), "fixed seasonal pattern"),
        (lambda: forecast(["a"] * 50), "not numeric"),
        (lambda: forecast(TIME), "exactly a polynomial"),
        (lambda: forecast(TIME, log=True), "is 0 at 0; a logarithm"),
        (lambda: forecast(np.where(TIME == 50, 1e20, WALK)), r"is 1e\+20 at 50"),
        (lambda: forecast(np.where(TIME % 3 == 1, np.nan, WALK)), "lacks 66 of its 199"),
        (lambda: forecast(dated(np.where(TIME % 12 == 4, np.nan, WALK))), "no value at 2000-05"),
        (lambda: forecast(WALK, 0), "steps is 0"),
        (lambda: forecast(WALK, level=95), "level is 95"),
        (lambda: forecast(WALK, period=7), "period"),
        (lambda: forecast_arima(WALK, (0, 1, 1)), "give a cliots_engine.arima.Order"),
        (lambda: forecast_arima(WALK[:30], Order(6, 1, 6)), "needs 37"),
        (lambda: forecast_long_memory(WALK, "garch"), "model is 'garch'"),
        (lambda: compare_forecasts(WALK, []), "one Order or more"),
        (lambda: compare_forecasts(WALK, [Order()], 150), "held_out is 150"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(EngineError, match=message):
        call()


def test_the_other_users_of_arima_do_not_load_the_forecasts():
    code = (
        "import sys, cliots_engine.cycle, cliots_engine.outliers;"
        "print([m for m in sys.modules if any(w in m for w in "
        "('statsmodels', 'unitroot', 'longmemory'))])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
