"""Forecasts against R 4.2.2: `predict(arima(...))`, with the call in each record."""

import json

import numpy as np
import pandas as pd
import pytest

from benchmarks.forecasts import m3_series, mase, scores_of_r
from cliots_engine.arima import Order, compare_forecasts, forecast, forecast_arima
from cliots_engine.arima.theta import project_theta

ORDERS = {
    "gnp_nom/110drift": Order(1, 1, 0, constant=True),
    "cpi/111": Order(1, 1, 1),
    "cpi/111drift": Order(1, 1, 1, constant=True),
    "air/airline": Order(0, 1, 1, 0, 1, 1, 12),
}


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
