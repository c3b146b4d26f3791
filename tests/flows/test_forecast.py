import numpy as np
import pandas as pd
import pytest

from tests.tasks.report.pages import Page

WALK = 100 + np.random.default_rng(0).normal(size=60).cumsum()


def saved(tmp_path, values, frequency="YS"):
    index = frequency and pd.date_range("1960-01-01", periods=len(values), freq=frequency)
    path = tmp_path / "sales.csv"
    pd.Series(values, index, name="sales").to_csv(path, index=bool(frequency), index_label="date")
    return path


def test_unemployment_is_forecast_past_2020_and_a_missing_month(cliots):
    result = cliots("forecast", "unrate", "--json")
    report = result.json()
    first = report["forecast"][0]
    assert "bundled snapshot" in report["source"]
    assert (report["last"]["period"], first["period"]) == ("2026-07-01", "2026-08-01")
    assert first["value"] == pytest.approx(report["last"]["value"], abs=0.2)
    # With April 2020 left in, the interval is over 1.6 wide.
    assert 0.4 < first["upper"] - first["lower"] < 0.8
    assert "2020-04" in [outlier["label"] for outlier in report["outliers"]]
    assert [c["model"] for c in report["candidates"] if c["chosen"]] == [report["model"]]
    assert "2025-10" in result.err


@pytest.mark.parametrize(
    ("frequency", "first", "steps"),
    [("YS", "2020", 5), ("QS", "1975Q1", 8), ("MS", "1965-01", 12), (None, None, 10)],
)
def test_the_calendar_is_continued(cliots, tmp_path, frequency, first, steps):
    report = cliots("forecast", saved(tmp_path, WALK, frequency), "--json").json()
    assert len(report["forecast"]) == steps
    assert report["forecast"][0]["label"] == (first or str(report["last"]["period"] + 1))


def test_the_text_names_the_data_the_model_and_the_level(cliots, tmp_path):
    path = saved(tmp_path, WALK)
    out = cliots.ok("forecast", path, "--steps", 2, "--level", 80, "--log").out
    assert out.startswith("sales: ARIMA(")
    for words in (", in logs", f"Data: {path}", "Lower 80%", "2021", "Diagnosis:", "(chosen)"):
        assert words in out
    assert "and Theta (50%), averaged" in out.splitlines()[0]
    assert "2022" not in out


def test_twelve_values_get_an_average_and_no_diagnosis(cliots, tmp_path):
    path, page = saved(tmp_path, WALK[:12]), tmp_path / "page.html"
    report = cliots("forecast", path, "--json", "--output", page).json()
    assert [member["model"] for member in report["members"]] == [report["model"], "Theta"]
    average = sum(member["weight"] * member["values"][-1] for member in report["members"])
    assert report["forecast"][-1]["value"] == pytest.approx(average)
    assert report["diagnosis"] is None
    assert report["method"] in page.read_text()
    assert "Diagnosis" not in cliots.ok("forecast", path).out


def test_airline_passengers_peak_in_summer_on_their_own_scale(cliots, reference_data):
    path = reference_data / "series" / "airpassengers.csv"
    report = cliots("forecast", path, "--log", "--alone", "--json").json()
    peak = max(report["forecast"], key=lambda row: row["value"])
    assert peak["label"] == "1961-07"
    assert 640 < peak["value"] < 700
    assert report["comparison"]["held_out"] == 14
    assert "RMSE" in cliots.ok("forecast", path, "--log").out


@pytest.mark.parametrize(
    ("values", "flags", "message"),
    [
        ([5.0] * 40, [], "sales is constant at 5"),
        (WALK[:11], [], "sales has 11 values; a forecast needs 12"),
        (["many", "few"] * 20, [], "no column of numbers"),
        (WALK - 200, ["--log"], "a logarithm needs values above zero"),
        (WALK, ["--steps", 5000], "from 1 to 600"),
    ],
)
def test_bad_input_ends_in_a_one_line_error(cliots, tmp_path, values, flags, message):
    result = cliots("forecast", saved(tmp_path, values), *flags)
    error = result.err.splitlines()[-1]
    assert (result.code, result.out) == (1, "")
    assert error.startswith("Error: ") and message in error


@pytest.mark.parametrize("flags", [["--steps", 0], ["--level", 100], ["--level", 5]])
def test_wrong_usage(cliots, flags):
    assert cliots("forecast", "UNRATE", *flags).code == 2


@pytest.mark.parametrize(
    ("model", "name", "terms"),
    [
        ("ARFIMA(1, d, 0)", "ARFIMA(1,", "d ar1 drift sigma"),
        ("garma(0,1)", "1-factor GARMA(0,1)", "d1 ma1 period1 drift sigma"),
        ("semifar(0,0)", "SEMIFAR(0,", "d bandwidth sigma"),
        ("1,0,0", "ARIMA(1,0,0) with mean", "ar1 mean sigma"),
        ("0,1,0", "ARIMA(0,1,0)", "sigma"),
        ("(0,1,1)+drift", "ARIMA(0,1,1) with drift", "ma1 drift sigma"),
        ("(0,1,1)(0,1,1)", "ARIMA(0,1,1)(0,1,1)[4]", "ma1 sma1 sigma"),
        ("ARIMA(0,1,0)(1,0,0)[3] with drift", "ARIMA(0,1,0)(1,0,0)[3] with", "sar1 drift sigma"),
    ],
)
def test_a_stated_model_gives_its_estimates(cliots, tmp_path, model, name, terms):
    walk = np.random.default_rng(1).normal(0.5, size=150).cumsum()
    report = cliots("forecast", saved(tmp_path, walk, "QS"), "--model", model, "--json").json()
    assert report["method"].startswith(name)
    assert [row["term"] for row in report["estimates"]] == terms.split()
    assert report["estimates"][-1]["standard_error"] is None


def test_the_text_and_the_page_show_the_estimates(cliots, tmp_path):
    path, changes = tmp_path / "page.html", np.diff(WALK)
    text = cliots.ok("forecast", saved(tmp_path, WALK), "--model", "0,1,0+drift", "--output", path)
    drift = ["drift", f"{changes.mean():.5g}", f"{changes.std() / np.sqrt(59):.3g}"]
    assert drift in map(str.split, text.out.splitlines())
    assert drift in Page(path).rows["model"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--model", "garch"), "Give arfima, garma or semifar"),
        (("--model", "0,9,0"), "at most 2 differences"),
        (("--model", "1,0,0+drift"), "A drift needs a difference"),
        (("--model", "(0,1,1)(0,1,1)"), "Give the length of its season"),
        (("--model", "arfima", "--alone"), "--alone takes the diagnosed model"),
        (("--cycles", "2"), "Add --model garma"),
    ],
)
def test_a_model_that_cannot_be_fitted_is_refused(cliots, tmp_path, options, cause):
    result = cliots("forecast", saved(tmp_path, WALK), *options)
    assert result.code and cause in result.err
