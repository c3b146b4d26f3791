"""Against R 4.2.2 with tsoutliers 0.6-10, and TRAMO as in JDemetra+ 3.6.0."""

import json

import numpy as np
import pandas as pd
import pytest

from cliots_engine.arima import Arima, Order
from cliots_engine.outliers import detect_outliers
from cliots_engine.outliers.patterns import TYPES, Outlier, Patterns
from cliots_engine.outliers.regression import Regression
from cliots_engine.outliers.scan import robust_sigma


@pytest.fixture
def load(reference_data):
    """load(record id) -> the series, and what the other program made of it."""

    def series_and_outputs(name):
        file = "outliers_tramo.json" if "tramo" in name else "outliers.json"
        records = json.loads((reference_data / "reference" / file).read_text())["records"]
        record = next(r for r in records if r["id"] == name)
        y = pd.read_csv(reference_data / "series" / record["data_file"], index_col=0)
        y.index = pd.PeriodIndex(y.index.astype(str), freq="M" if "uk" in name else "Y")
        y = y[record["column"]][: record["n"]].astype(float)
        return (np.log(y) if "log" in record["transformation"] else y), record["outputs"]

    return series_and_outputs


def names(result):
    return [f"{row.type} {row.period}" for row in result.outliers.itertuples()]


@pytest.mark.parametrize("name", ["nile/fixed/011", "nile/fixed/100", "us_gdp/fixed/011drift"])
def test_effects_and_t_statistics_at_every_date(load, name):
    """outliers.tstatistics(pars, residuals, types, delta=0.7), on R's model and residuals."""
    _, expected = load(name)
    ar, ma, e = expected["ar_incl_differencing"], expected["ma"], np.array(expected["residuals"])
    patterns = Patterns(Arima(Order(len(ar), 0, len(ma)), tuple(ar), tuple(ma)), len(e))
    sigma = robust_sigma(e)
    assert sigma == pytest.approx(expected["sigma_mad"], rel=1e-10)
    sums = zip(TYPES, patterns.products(TYPES, e), patterns.sums_of_squares(TYPES), strict=True)
    for kind, products, squares in sums:
        t_statistics = products / np.sqrt(squares) / sigma
        np.testing.assert_allclose(products / squares, expected["coefhat"][kind], 0, 1e-8)
        np.testing.assert_allclose(t_statistics, expected["tstat"][kind], 0, 1e-8)


def test_gdp_has_the_model_and_outliers_of_tramo(load):
    """Tramo.fullProcess, automatic model. The tolerances are those of two optimisers."""
    y, expected = load("us_gdp/tramo/auto")
    result = detect_outliers(y, critical_value=3.5)
    assert str(result.model.order) == "ARIMA(0,1,1) with drift"
    assert names(result) == ["LS 1908", "AO 1916", "LS 1932", "LS 1946"]
    theirs = pd.DataFrame(expected["regressors"][1:])
    assert result.model.ma[0] == pytest.approx(expected["arima"]["theta"][0]["value"], abs=1e-4)
    np.testing.assert_allclose(result.outliers.effect, theirs.coef, atol=1e-5)
    np.testing.assert_allclose(result.outliers.t_stat, theirs.t, atol=1e-3)


@pytest.mark.parametrize("name", ["us_gdp/tso/auto/AO_LS_TC", "nile/tso/auto/AO_LS_TC"])
def test_the_corrected_series_is_that_of_tso(load, name):
    """tso(y, types=c("AO","LS","TC"), cval=3.5), whose optimiser stops sooner than ours."""
    y, expected = load(name)
    result = detect_outliers(y, critical_value=3.5)
    assert names(result) == [f"{o['type']} {o['time']}" for o in expected["outliers"]]
    np.testing.assert_allclose(result.corrected, expected["adjusted"], atol=1e-5)


def test_the_joint_estimate_under_a_seasonal_model_is_that_of_tramo(load):
    """With TRAMO's coefficients and outliers the formula is the same."""
    y, expected = load("ukdriverdeaths/tramo/fixed")
    ma, seasonal_ma = ((expected["arima"][term][0]["value"],) for term in ("theta", "btheta"))
    model = Arima(Order(0, 1, 1, 0, 1, 1, 12), ma=ma, seasonal_ma=seasonal_ma)
    shifts = [Outlier(y.index.get_loc(month), "LS") for month in ("1973-11", "1974-11", "1983-02")]
    regression = Regression(y.to_numpy(), model, shifts)
    theirs = pd.DataFrame(expected["regressors"])
    np.testing.assert_allclose(regression.effects, theirs.coef, 0, 1e-8)
    np.testing.assert_allclose(regression.t_statistics(), theirs.t, 0, 1e-8)


@pytest.mark.parametrize("critical_value", [3.5, None])
def test_the_seat_belt_law_is_a_level_shift(load, critical_value):
    """The programs disagree on the shifts of 1973-74, and so put this one at -0.23 to -0.25."""
    y, _ = load("ukdriverdeaths/tramo/auto")
    result = detect_outliers(y, critical_value)
    assert str(result.model.order) == "ARIMA(0,1,1)(0,1,1)[12]"
    assert names(result)[-1] == "LS 1983-02"
    assert -0.26 < result.outliers.effect.iloc[-1] < -0.23


def test_the_nile_drops_in_1899_by_default(load):
    assert names(detect_outliers(load("nile/tso/auto/AO_LS_TC")[0])) == ["LS 1899"]


@pytest.mark.parametrize("series", ["UNRATE", "IPMANSICS", "HWI", "USCONS", "CLAIMSx"])
@pytest.mark.parametrize("end", ["2020-04", "2026-02"])
def test_april_2020_stands_out_then_and_now(vintage_folder, series, end):
    data = pd.read_csv(next(vintage_folder.glob("*2026*03*")), skiprows=[1], index_col=0)
    y = np.log(data.loc[data.index.notna(), series])
    y.index = pd.to_datetime(y.index).to_period("M")
    result = detect_outliers(y[:end])
    assert pd.Period("2020-04") in set(result.outliers.period)
    assert not result.truncated
    assert result.corrected.isna().equals(y[:end].isna())
