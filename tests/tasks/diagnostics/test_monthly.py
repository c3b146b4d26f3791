from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from statsmodels.tsa.stattools import adfuller

from tasks.alerts.findings import record_findings
from tasks.diagnostics import component
from tasks.diagnostics.monthly import diagnose_components
from tasks.reading.query import read_reading
from tasks.run.assess import assess
from tasks.run.context import Context
from tasks.run.fetch import load_for_index
from tasks.run.inputs import Inputs, read_inputs
from tasks.run.runs import begin_run, finish_run
from tasks.run.save import save_nowcast
from tests.tasks.index.samples import blanked, bundled, edited, shipped
from warehouse.alerts import alerts_of_run
from warehouse.diagnostics import verdicts_of_run
from warehouse.results import published_indexes
from warehouse.writer import open_writer


def index_of(*series):
    seri = shipped("seri")
    components = tuple(c for c in seri.components if c.series in series)
    # Training ends early, so that what the tests plant cannot spoil a fit.
    training = seri.training.model_copy(update={"end": date(2000, 12, 1)})
    return seri.model_copy(update={"components": components, "training": training})


def publish(warehouse, inputs):
    """Do what a monthly run does around the step. Returns the run's id."""
    run = begin_run(warehouse, inputs.definition.name, {})
    assessment = assess(warehouse, inputs)
    nowcast = assessment.nowcast
    with warehouse.transaction():
        save_nowcast(warehouse, run, inputs, assessment)
        findings = diagnose_components(warehouse, run, inputs, nowcast)
        record_findings(warehouse, run, inputs, findings, can_send=False)
        finish_run(warehouse, run, inputs)
    return run.run_id


@pytest.fixture
def warehouse(tmp_path):
    with open_writer(tmp_path, 1, print) as warehouse:
        yield warehouse


@pytest.fixture
def run(warehouse):
    """Run on the bundled data through a month, with some series replaced. Returns the alerts."""

    def run(month, components=("UNRATE", "USCONS"), is_past=False, **series):
        as_of = (np.datetime64(month) + 1).item()
        snapshot = replace(edited(bundled(), **series).through(month), as_of=as_of)
        inputs = Inputs(index_of(*components), snapshot, as_of, "test", month, is_past, None)
        return alerts_of_run(warehouse, publish(warehouse, inputs))

    return run


def mistyped(name, month):
    return bundled().levels[name] * np.where(bundled().periods == np.datetime64(month), 1.3, 1)


def test_level_and_growth_are_tested_with_and_without_outliers(warehouse, run):
    assert run("2026-06") == []
    tests = warehouse.frame("FROM diagnostics")
    assert len(tests.groupby(["series_id", "transform", "corrected", "test"])) == len(tests) == 48
    assert tests["error"].isna().all()
    assert tests["p_value"].between(0, 1).all()
    outliers = warehouse.rows("FROM outliers WHERE period = '2020-04-01' ORDER BY series_id")
    assert [(o["series_id"], o["effect"] > 0) for o in outliers] == [
        ("UNRATE", True),
        ("USCONS", False),
    ]
    unemployment, construction = verdicts_of_run(warehouse, 1)
    assert unemployment["verdict"].startswith("Growth looks stationary")
    assert "2025-10 was filled" in unemployment["verdict"]
    assert (construction["growth_is_stationary"], construction["failures"]) == (True, [])

    # statsmodels' adfuller, on the very growth that the model saw.
    growth = warehouse.frame("FROM components WHERE series_id = 'USCONS' ORDER BY period")["growth"]
    longest = int(12 * (len(growth) / 100) ** 0.25)
    adf = tests.query("series_id == 'USCONS' and transform == 'growth' and test == 'adf'")
    raw, corrected = adf.sort_values("corrected")["statistic"]
    assert raw == pytest.approx(adfuller(growth, longest, result_object=False)[0], abs=1e-8)
    assert abs(raw - corrected) > 0.1


def test_a_new_outlier_raises_one_alert_once(warehouse, run):
    errors = {name: mistyped(name, "2016-02") for name in ("UNRATE", "USCONS")}
    assert run("2016-01") == []
    (alert,) = run("2016-02", **errors)
    assert (alert["kind"], alert["period"]) == ("data_quality", date(2016, 2, 1))
    assert alert["to_send"]
    assert "UNRATE, USCONS" in alert["title"]
    assert alert["body"].count("has an outlier in 2016-02") == 2
    assert run("2016-03") == []
    assert run("2016-04", **errors) == []
    assert warehouse.value("SELECT count(DISTINCT run_id) FROM diagnostic_history") == 4
    assert warehouse.rows("SELECT DISTINCT run_id FROM diagnostics") == [{"run_id": 4}]


def test_the_first_run_and_old_months_raise_none(warehouse, run):
    assert run("2016-02", USCONS=mistyped("USCONS", "2016-02")) == []
    assert run("2016-03", USCONS=mistyped("USCONS", "2014-02")) == []
    assert warehouse.value("SELECT count(*) FROM outliers WHERE period = '2014-02-01'") == 1


def test_a_look_at_the_past_neither_sends_nor_swallows_an_alert(run):
    error = mistyped("USCONS", "2016-02")
    run("2016-01")
    assert run("2016-02", is_past=True, USCONS=error) == []
    assert [a["to_send"] for a in run("2016-03", USCONS=error)] == [True]


def test_growth_that_stops_looking_stationary_alerts_once_a_year_at_most(run):
    # From 2005 on, growth itself climbs: smoothly, so that no month is an outlier.
    months = np.maximum((bundled().periods - np.datetime64("2005-01")).astype(int), 0)
    drifting = bundled().levels["USCONS"] * np.exp(-2.5e-4 * months**2)
    run("2016-01")
    (alert,) = run("2016-02", USCONS=drifting)
    assert "The growth of Construction does not look stationary" in alert["body"]
    assert run("2016-03") == []
    assert run("2016-04", USCONS=drifting) == []
    assert run("2017-05") == []
    assert len(run("2017-06", USCONS=drifting)) == 1


def test_a_spliced_level_is_that_of_the_series_in_use(warehouse, run):
    new_base = 1000 * blanked(bundled(), "HWI", stop="2001-01")
    run("2016-01", ("UNRATE", "HWI"), HWI=blanked(bundled(), "HWI", "2001-03"), JTSJOL=new_base)
    verdict = verdicts_of_run(warehouse, 1)[1]
    assert (verdict["series_id"], verdict["failures"]) == ("JTSJOL", [])
    assert verdict["growth_is_stationary"]
    assert warehouse.rows("FROM outliers WHERE series_id = 'JTSJOL' AND abs(effect) > 1") == []


@pytest.mark.parametrize(
    ("broken", "test", "results"),
    [("detect_outliers", "outlier_search", 24), ("gph", "gph", 40), ("trimmed", "input", 0)],
)
def test_a_failure_is_recorded_and_the_nowcast_stands(
    warehouse, run, monkeypatch, capsys, broken, test, results
):
    def fail(*args, **kwargs):
        raise ZeroDivisionError("it's\nbroken \ud800")

    monkeypatch.setattr(component, broken, fail)
    run("2016-01")
    reason = "Unexpected ZeroDivisionError: it's broken ?"
    assert warehouse.value("SELECT count(*) FROM nowcasts") == 1
    failed = warehouse.rows(
        "SELECT DISTINCT test, statistic, error FROM diagnostics WHERE error > ''"
    )
    assert failed == [{"test": test, "statistic": None, "error": reason}]
    assert warehouse.value("SELECT count(statistic) FROM diagnostics") == results
    assert [row["failures"] for row in verdicts_of_run(warehouse, 1)] == [[reason]] * 2
    assert capsys.readouterr().err.count(reason) == 2
    (index,) = published_indexes(warehouse)
    assert "could not run" in read_reading(warehouse, index).warnings[0]


def test_real_vintages_alert_on_the_pandemic_and_not_before(vintage_folder, tmp_path):
    context, raised = Context.load(tmp_path, None), {}
    with context.open_writer() as warehouse:
        for month in ("2020-03", "2020-04"):
            load_for_index(warehouse, context, str(vintage_folder / f"{month}.csv"))
            run_id = publish(warehouse, read_inputs(warehouse, context.definition, None))
            raised[month] = [alert["title"] for alert in alerts_of_run(warehouse, run_id)]
    pandemic = "seri: check the data of UNRATE, IPMANSICS, CLAIMSx"
    assert raised == {"2020-03": [], "2020-04": [pandemic]}
