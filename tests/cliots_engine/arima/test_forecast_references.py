"""Forecasts against R: `predict(arima(...))`.

The records of the reference data come from R 4.2.2, and name their calls. The numbers written here
come from R 4.5.3, with arima(method="ML", optim.control=list(reltol=1e-14)) and forecast 9.0.2.
"""

import json

import numpy as np
import pandas as pd
import pytest
from statsmodels.datasets import elnino, macrodata, nile

from benchmarks.forecasts import m3_series, mase, scores_of_r
from cliots_engine.arima import Order, compare_forecasts, forecast, forecast_arima
from cliots_engine.arima.theta import project_theta

ORDERS = {
    "gnp_nom/110drift": Order(1, 1, 0, constant=True),
    "cpi/111": Order(1, 1, 1),
    "cpi/111drift": Order(1, 1, 1, constant=True),
    "air/airline": Order(0, 1, 1, 0, 1, 1, 12),
}


MACRO = macrodata.load_pandas().data
NILE = nile.load_pandas().data["volume"]


@pytest.mark.parametrize(
    ("y", "order", "estimates", "values", "errors"),
    [
        (
            np.log(MACRO["realgdp"]),  # The drift is R's xreg=1:203.
            Order(1, 1, 0, constant=True),
            {"ar1": (0.306032, 0.06744), "drift": (0.00779344, 0.0008486), "sigma": 0.00835871},
            [9.479470, 9.487176, 9.494943],
            [0.00835871, 0.01374930, 0.01805335],
        ),
        (
            NILE,
            Order(1, 0, 1, constant=True),
            {"ar1": (0.86103, 0.1067), "ma1": (-0.51768, 0.1908), "mean": (920.695, 46.66)}
            | {"sigma": 141.038},
            [800.365, 817.087, 831.485],
            [141.038, 149.120, 154.840],
        ),
    ],
    ids=["gdp", "nile"],
)
def test_estimates_and_forecasts_match_r_on_shipped_series(y, order, estimates, values, errors):
    result = forecast_arima(y, order, 3)
    assert result.forecast["value"].tolist() == pytest.approx(values, rel=1e-5)
    assert result.forecast["standard_error"].tolist() == pytest.approx(errors, rel=1e-4)
    assert result.estimates.index.tolist() == list(estimates)
    assert result.estimates.loc["sigma", "estimate"] == pytest.approx(estimates["sigma"], rel=1e-4)
    for term, estimate, error in result.estimates.drop("sigma").itertuples():
        assert estimate == pytest.approx(estimates[term][0], rel=1e-3)
        # R's information matrix also has the terms between the constant and the others.
        assert error == pytest.approx(estimates[term][1], rel=0.02)
    assert "Estimates" in repr(result)


def test_a_seasonal_order_matches_r_on_the_sea_temperatures_of_1991_to_2010():
    y = elnino.load_pandas().data.iloc[-20:, 1:].to_numpy().ravel()
    result = forecast_arima(y, Order(1, 0, 0, 0, 1, 1, 12), 3)
    found = result.estimates["estimate"].to_dict()
    # The MA term is on its boundary, where two optimisers stop at different points.
    assert found == pytest.approx({"ar1": 0.9108, "sma1": -1, "sigma": 0.4717}, abs=2e-3)
    assert result.forecast["value"].tolist() == pytest.approx([23.888, 25.429, 25.891], abs=2e-3)


def test_held_out_scores_match_r_on_consumer_prices():
    """Both orders of the paper's Table 6, fitted to 183 quarters and scored on the last 20."""
    scores = compare_forecasts(np.log(MACRO["cpi"]), [Order(0, 2, 2), Order(1, 1, 1)]).scores
    assert scores.index.tolist() == ["ARIMA(1,1,1)", "ARIMA(0,2,2)"]
    assert scores["rmse"].tolist() == pytest.approx([0.012037, 0.021462], rel=0.005)
    assert scores["mape"].tolist() == pytest.approx([0.16872, 0.26823], rel=0.005)


@pytest.mark.parametrize(
    ("y", "values"),
    [(NILE, [799.812, 798.455, 797.098]), (MACRO["realgdp"], [13017.27, 13044.21, 13071.15])],
    ids=["nile", "gdp"],
)
def test_theta_matches_thetaf_of_r(y, values):
    path = project_theta(y.to_numpy(), 1, 3, in_logs=False)
    assert path.mean == pytest.approx(values, rel=1e-4)


def record_and_series(reference_data, file, name):
    records = json.loads((reference_data / "reference" / file).read_text())["records"]
    record = next(record for record in records if record["id"] == name)
    table = pd.read_csv(reference_data / "series" / record["data_file"], index_col=0)
    return record, table[record["column"]].dropna()


@pytest.mark.parametrize("name", ORDERS)
def test_forecasts_and_standard_errors_match_r(reference_data, name):
    record, series = record_and_series(reference_data, "arima.json", name)
    log = "log" in record["transformation"]
    ahead = forecast_arima(series, ORDERS[name], 3, log=log).forecast
    values = np.log(ahead["value"]) if log else ahead["value"]
    assert values.tolist() == pytest.approx(record["outputs"]["forecast"], abs=1e-5)
    errors = record["outputs"]["forecast_se"]
    assert ahead["standard_error"].tolist() == pytest.approx(errors, abs=1e-5)


def test_the_money_stock_comparison_of_boutahar_and_royer_carenzi(reference_data):
    twice, money = record_and_series(reference_data, "trend_diagnosis.json", "table6/022")
    once, _ = record_and_series(reference_data, "trend_diagnosis.json", "table6/111")
    comparison = compare_forecasts(money, [Order(1, 1, 1), Order(0, 2, 2)])

    assert comparison.actual.index.tolist() == list(range(1979, 1989))
    assert comparison.scores["rmse"].round(3).tolist() == [0.038, 0.317]
    assert comparison.scores["mape"].round(3).tolist() == [0.362, 3.549]
    for model, record in (("ARIMA(0,2,2)", twice), ("ARIMA(1,1,1)", once)):
        # R stopped at its default tolerance here, and ten steps magnify the difference.
        expected = pytest.approx(record["outputs"]["forecast"], abs=2e-4)
        assert comparison.forecasts[model].tolist() == expected


def test_the_money_stock_is_given_two_unit_roots_as_in_the_paper(reference_data):
    _, money = record_and_series(reference_data, "trend_diagnosis.json", "table6/022")
    result = forecast(money, combine=False)
    assert [name[8] for name in result.comparison.scores.index] == ["2", "1"]
    assert result.model == "ARIMA(1,2,1)"


def test_airline_passengers_get_the_airline_model(reference_data):
    record, passengers = record_and_series(reference_data, "arima.json", "air/airline")
    result = forecast(passengers, 3, log=True, period=12, combine=False)
    assert result.model == str(ORDERS["air/airline"])
    expected = np.exp(record["outputs"]["forecast"])
    assert result.forecast["value"].to_numpy() == pytest.approx(expected, rel=1e-4)


def test_theta_scores_as_thetaf_of_r_on_the_yearly_series_of_m3(reference_data):
    # Only these have no seasons, which we test for and shrink in our own way.
    theirs = scores_of_r(reference_data).query("period == 'YEARLY'")["mase"]
    ours = {
        name: mase(project_theta(known, 1, len(held_out), in_logs=False).mean, known, held_out, 1)
        for name, period, known, held_out in m3_series(reference_data)
        if period == 1
    }
    assert len(ours) == 20
    assert ours == pytest.approx(theirs.to_dict(), abs=0.005)
