import json
import subprocess
import sys
from datetime import date

import numpy as np
import pandas as pd
import pytest

NOISE = np.random.default_rng(0).standard_normal(120)
WALK = 100 + np.cumsum(0.5 + NOISE)


@pytest.fixture
def write(tmp_path):
    def write(values, name="sales", frequency="MS"):
        path, series = tmp_path / f"{name}.csv", pd.Series(values, name=name)
        if frequency:
            series.index = pd.date_range("1900", periods=len(series), freq=frequency, name="date")
        series.to_csv(path, index=bool(frequency))
        return path

    return write


def changed(values, where, value):
    values = pd.Series(values, dtype=object)
    values[where] = value
    return values


def test_the_verdict_comes_first_and_owns_up_to_a_filled_month(cliots):
    result = cliots.ok("diagnose", "unrate", "--log")
    heading, verdict, *tables = result.out.split("\n\n")
    assert heading.startswith("log UNRATE: ")
    assert "Data: bundled snapshot of FRED-MD" in heading
    topics = [line[:11].strip() for line in verdict.splitlines() if line[0] != " "]
    assert topics == ["Trend", "Outliers", "Memory", "Corrected", "Gaps"]
    assert "2025-10 was filled" in verdict
    for shown in ("Corrected  p-value", "ADF with trend", "2020-04", "Hodrick", "Baxter", "GPH"):
        assert shown in "".join(tables)
    assert result.err == ""


@pytest.mark.parametrize(
    ("frequency", "name", "period", "label"),
    [
        ("MS", "monthly", "1905-01-01", "1905-01"),
        ("QS", "quarterly", "1915-01-01", "1915Q1"),
        ("YS", "annual", "1960-01-01", "1960"),
        (None, "undated", 61, "no. 61"),
    ],
)
def test_any_frequency_or_none(cliots, write, frequency, name, period, label):
    path = write(WALK + 30 * (np.arange(120) == 60), frequency=frequency)
    found = cliots("diagnose", path, "--json").json()
    assert (found["frequency"], found["source"]) == (name, str(path))
    assert [(o["period"], o["type"]) for o in found["outliers"]] == [(period, "AO")]
    assert f"a one-off value at {label}." in found["verdict"]
    assert found["values"][60]["corrected"] == pytest.approx(WALK[60], abs=2)
    strategy = found["corrected"]["stationarity"]["strategies"]["dickey_fuller"]
    assert (strategy["trend"]["kind"], strategy["steps"][-1]["on"]) == ("stochastic", "differences")
    raw, corrected = (found[v]["stationarity"]["tests"]["pp_tau_ct"] for v in ("raw", "corrected"))
    assert raw["p_value"] < 0.05 < corrected["p_value"]
    assert set(found["skipped"]) == (set() if frequency else {"hodrick_prescott", "baxter_king"})


def test_noise_is_stationary_and_needs_no_correction(cliots, write):
    found = cliots("diagnose", write(NOISE), "--json").json()
    assert (found["trend"]["kind"], found["memory"]["kind"]) == ("stationary", "short memory")
    assert (found["outliers"], found["corrected"]) == ([], None)
    assert cliots("diagnose", write(NOISE), "--json", "--critical-value", 2.2).json()["outliers"]


def test_long_cycles_are_an_option(cliots, write):
    path = write(3 * np.sin(np.arange(120) * 2 * np.pi / 9) + NOISE, frequency="YS")
    assert "GARMA" not in cliots.ok("diagnose", path).out
    assert "(Juglar)" in cliots.ok("diagnose", path, "--cycles", 1).out
    (cycle,) = cliots("diagnose", path, "--cycles", 1, "--json").json()["long_cycles"]
    assert cycle["period"] == pytest.approx(9, abs=0.3)


@pytest.mark.parametrize(
    ("values", "flags", "cause"),
    [
        ([5.0] * 60, [], "constant at 5"),
        (np.arange(60.0), [], "exactly a polynomial of degree 1"),
        (WALK[:8], [], "has 8 values"),
        (WALK[:1], ["--frequency", "monthly"], "has 1 values"),
        (changed(WALK, 7, "twelve"), [], "twelve"),
        (changed(WALK, np.arange(120) % 5 > 1, None), [], "lacks 69 of its 117 values"),
        (changed(WALK, 7, -1), ["--log"], "-1 at 1900-08, which has no logarithm"),
    ],
)
def test_a_series_on_which_nothing_can_run_is_one_line(cliots, write, values, flags, cause):
    result = cliots("diagnose", write(values), *flags)
    assert (result.code, result.out, result.err.count("\n")) == (1, "", 1)
    assert cause in result.err


def test_a_few_gaps_are_filled_and_many_stop_only_the_tests(cliots, write):
    few = cliots("diagnose", write(changed(WALK, [30, 31, 32, 70], None)), "--json").json()
    assert "4 missing values, the first at 1902-07, were filled" in few["verdict"]
    assert few["trend_by_strategy"]["dickey_fuller"]["kind"] == "stochastic"
    assert few["values"][30]["value"] is None
    many = " ".join(cliots.ok("diagnose", write(changed(WALK, slice(30, 60), None))).out.split())
    assert "Not run Trend and unit roots, Memory: sales lacks 30 of its 120 values" in many
    assert "There are no outliers" in many
    assert "were filled" not in many


def test_a_short_series_gets_the_parts_that_it_allows(cliots, write):
    text = " ".join(cliots.ok("diagnose", write(WALK[:24]), "--cycles", 1).out.split())
    assert "Baxter-King cycle: The filter drops three years" in text
    assert "Long cycles: sales has 24 values" in text
    assert "nan" not in text.lower().split()


@pytest.mark.parametrize("arguments", [[], ["UNRATE", "--all"], ["UNRATE", "--cycles", "8"]])
def test_wrong_usage(cliots, arguments):
    assert cliots("diagnose", *arguments).code == 2


def test_many_series_get_a_line_each(cliots, write):
    files = [write([5.0] * 60, "flat"), write(NOISE, "noise", "YS"), write(WALK, "walk", "QS")]
    named = cliots("diagnose", *files, "--json").json()
    assert [row.get("looks_stationary") for row in named] == [None, True, False]
    assert "constant" in named[0]["error"]
    cliots.ok("ingest", *files)
    held = cliots("diagnose", "--all", "--json").json()
    assert [row | {"source": ""} for row in held] == [row | {"source": ""} for row in named]
    assert str(date.today()) in held[0]["source"]
    lines = cliots.ok("diagnose", "--all", "--cycles", 1).out.split("\n\n")[1].splitlines()
    assert [line.split()[0] for line in lines[2:]] == ["flat", "noise", "walk"]
    assert "one unit root" in lines[-1]


def test_many_series_fail_if_one_is_unknown_or_none_can_run(cliots, write):
    assert "NOSUCH is neither" in cliots("diagnose", "UNRATE", "NOSUCH").err
    assert cliots("diagnose", write([5.0] * 60), write(WALK[:8], "short")).code == 1


def test_a_url_is_kept_from_prefect(cliots):
    result = cliots("diagnose", "UNRATE", "http://127.0.0.1:9/a.csv?key=hunter2", "--prefect")
    assert (result.code, "--no-prefect" in result.err, "hunter2" in result.err) == (1, True, False)


@pytest.mark.xdist_group("prefect")
def test_the_flow_gives_the_results_of_plain_calls(cliots, write, prefect_server):
    study = ["diagnose", write(WALK), write(WALK[::-1], "falling"), "--log", "--json"]
    command = [sys.executable, "-m", "flows.cli", *study, "--home", cliots.home]
    flow = subprocess.run(
        command, env=prefect_server.env, capture_output=True, text=True, timeout=300
    )
    assert flow.returncode == 0, flow.stderr
    assert json.loads(flow.stdout) == cliots(*study).json()
    assert prefect_server.post("flow_runs/count", flows={"name": {"any_": ["cliots-diagnose"]}})


def test_the_published_results_come_out(cliots, reference_data):
    """Chikhi and Diebolt's outliers in US GDP, and the 11-year cycle of sunspots."""
    gdp = [reference_data / "series/us_gdp_measuringworth_2015.csv", "--column", "real_gdp"]
    found = cliots("diagnose", *gdp, "--log", "--critical-value", 3.5, "--json").json()
    outliers = {(o["type"], o["period"][:4]) for o in found["outliers"]}
    assert {("LS", "1908"), ("AO", "1916"), ("LS", "1932")} <= outliers
    sunspots = reference_data / "series/sunspots_annual.csv"
    (cycle,) = cliots("diagnose", sunspots, "--cycles", 1, "--json").json()["long_cycles"]
    assert 10.5 <= cycle["years"] <= 11.2
