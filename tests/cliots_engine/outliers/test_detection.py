import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

from cliots_engine import EngineError, detect_outliers
from cliots_engine.arima import Order

pytestmark = pytest.mark.filterwarnings("error")

AR = [1, -1.5, 0.5]
DENOMINATORS = {"AO": [1], "LS": [1, -1], "TC": [1, -0.7], "IO": AR}


def clean(n=200, seed=0):
    return lfilter([1], AR, np.random.default_rng(seed).normal(size=n))


def planted(y, *outliers):
    for position, kind, size in outliers:
        y = y + size * lfilter([1], DENOMINATORS[kind], np.eye(1, len(y), position)[0])
    return y


def monthly(y):
    return pd.Series(y, pd.date_range("2000", periods=len(y), freq="MS"), name="sales")


def found(result):
    return list(zip(result.outliers.period, result.outliers.type, strict=True))


@pytest.mark.parametrize("kind", DENOMINATORS)
def test_each_type_is_found_measured_and_removed(kind):
    result = detect_outliers(planted(clean(), (120, kind, -15)), types=DENOMINATORS)
    assert found(result) == [(120, kind)]
    assert result.outliers.effect[0] == pytest.approx(-15, abs=2)
    assert result.sigma == pytest.approx(1, abs=0.1)
    np.testing.assert_array_equal(result.corrected[:120], clean()[:120])
    np.testing.assert_allclose(result.corrected, clean(), atol=4)


def test_a_clean_series_comes_back_as_it_was():
    y = monthly(clean())
    result = detect_outliers(y)
    assert list(result.outliers) == ["period", "type", "effect", "t_stat"]
    assert result.outliers.period.dtype == y.index.dtype
    assert str(result).splitlines()[2] == "none"
    pd.testing.assert_series_equal(result.corrected, y)


def test_few_clean_series_have_an_outlier():
    assert sum(len(detect_outliers(clean(100, seed)).outliers) > 0 for seed in range(60)) <= 9


def test_the_critical_value_follows_the_length():
    values = [detect_outliers(clean(n)).critical_value for n in (100, 800)]
    assert values == pytest.approx([3.8, 4.2], abs=0.05)


def test_outliers_do_not_hide_each_other():
    spikes = [(position, "AO", 20) for position in (5, 15, 25, 35)]
    result = detect_outliers(planted(np.random.default_rng(0).normal(size=45), *spikes))
    assert found(result) == [spike[:2] for spike in spikes]
    assert result.truncated
    assert "one value in ten" in str(result)


@pytest.mark.parametrize("kind", ["AO", "LS"])
@pytest.mark.parametrize("size", [1e3, 1e9])
def test_a_gross_error_does_not_disturb_the_rest(kind, size):
    result = detect_outliers(planted(clean(), (60, kind, size), (150, "TC", 12)))
    assert found(result) == [(60, kind), (150, "TC")]
    assert result.model.order == Order(1, 1, 0)


@pytest.mark.parametrize("kind", DENOMINATORS)
def test_an_outlier_in_the_last_period_is_called_additive(kind):
    result = detect_outliers(np.append(planted(clean(), (199, kind, 8)), np.nan))
    assert found(result) == [(199, "AO")]
    assert "Only later values can tell its type" in str(result)


@pytest.mark.parametrize("outlier", [(0, "AO"), (197, "LS"), (198, "AO")])
def test_outliers_near_the_ends(outlier):
    assert found(detect_outliers(planted(clean(), (*outlier, 20)))) == [outlier]


def test_the_season_comes_from_the_dates_or_the_argument():
    y = planted(clean() + 20 * np.sin(np.arange(200) * np.pi / 6), (100, "AO", 8))
    for result in (detect_outliers(monthly(y)), detect_outliers(y, seasonal_period=12)):
        assert (result.model.order.seasonal_d, result.model.order.seasonal_period) == (1, 12)
        assert list(result.outliers.type) == ["AO"]
    assert not detect_outliers(monthly(y), seasonal_period=1).model.order.is_seasonal
    y[4::12] = np.nan
    assert detect_outliers(monthly(y)).interpolated.isna().sum() == 17


@pytest.mark.parametrize("order", [Order(2, 1, 1), Order(2, 0, 0), Order(0, 2, 1)])
def test_a_given_order_is_kept(order):
    result = detect_outliers(planted(clean(), (70, "AO", 10)), order=order)
    assert (result.model.order, found(result)) == (order, [(70, "AO")])


def test_gaps_stay_missing_and_are_interpolated_apart():
    whole = monthly(planted(clean(), (90, "LS", 15), (151, "AO", 12)))
    y = whole.copy()
    y.iloc[[0, 2, 30, 31, 32, 150, 199]] = np.nan
    result = detect_outliers(y)
    assert found(result) == [(y.index[90], "LS"), (y.index[151], "AO")]
    assert result.corrected.isna().equals(y.isna())
    np.testing.assert_allclose(result.interpolated.iloc[1:-1], clean()[1:-1], atol=3)
    pd.testing.assert_frame_equal(detect_outliers(y.dropna()).outliers, result.outliers)


def test_a_quarterly_series_in_a_monthly_table():
    quarterly = monthly(np.repeat(planted(clean(80), (40, "LS", 12)), 3))[2::3]
    result = detect_outliers(quarterly.asfreq("MS"))
    assert found(result) == [(quarterly.index[40], "LS")]
    assert result.model.order.seasonal_period == 4


@settings(max_examples=12)
@given(st.integers(0, 999), st.sampled_from([1e-150, -0.01, 1e150]), st.floats(-1e4, 1e4))
def test_units_change_nothing(seed, scale, shift):
    y = planted(clean(100, seed), (30, "TC", 9), (70, "LS", -6))
    plain, rescaled = detect_outliers(y), detect_outliers(scale * (y + shift))
    assert (found(rescaled), rescaled.model.order) == (found(plain), plain.model.order)
    assert (plain.outliers.t_stat.abs() >= plain.critical_value).all()
    # The optimiser stops within 1e-4 of the coefficients.
    np.testing.assert_allclose(rescaled.outliers.effect / scale, plain.outliers.effect, rtol=1e-3)


@pytest.mark.parametrize(
    ("y", "options", "cause"),
    [
        (np.ones(50), {}, "constant"),
        (clean(19), {}, "has 19 values.*needs 20"),
        (["a"] * 50, {}, "not numeric"),
        (np.arange(50) / 10, {}, "exact pattern;"),
        (np.repeat([1, 2], 30), {}, r"but for 1 jump\(s\), the first at 30"),
        (planted(clean(), (9, "AO", 1e20)), {}, "code for a missing value"),
        (np.where(np.arange(200) % 3, np.nan, clean()), {}, "at most half"),
        (np.where(np.arange(2000) % 3, clean(2000), np.nan), {}, "allows 500"),
        (clean(), {"critical_value": np.nan}, "2 or more"),
        (clean(), {"types": ["XX"]}, "AO, LS, TC, IO"),
        (clean(), {"order": (0, 1, 1)}, r"Order\(p, d, q\)"),
        (clean(20), {"order": Order(5, 1, 5)}, "needs 33"),
        (clean(), {"seasonal_period": 0}, "1 or more"),
        (clean(30), {"seasonal_period": 12}, "needs 36"),
    ],
)
def test_bad_input_names_its_cause(y, options, cause):
    with pytest.raises(EngineError, match=cause):
        detect_outliers(y, **options)


def test_the_search_does_not_import_statsmodels():
    code = (
        "import sys, cliots_engine; cliots_engine.detect_outliers([i**3 % 17 for i in range(30)]);"
        "sys.exit('statsmodels' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
