"""A diagnosis as plain values, which `cliots diagnose --json` prints."""

from dataclasses import asdict

import pandas as pd

from cliots_engine.longmemory import GphResult
from cliots_engine.outliers import OutlierSearch
from cliots_engine.unitroot import StationarityAssessment, Step, TrendModel, UnitRootResult
from tasks.diagnostics.diagnosis import Diagnosis, Examination
from tasks.diagnostics.gaps import gaps_of
from tasks.diagnostics.outliers import outlier_rows
from tasks.diagnostics.periods import FREQUENCY_NAMES, periods_per_year
from tasks.diagnostics.verdict import verdict_by_topic
from warehouse.connection import Row


def summary_record(diagnosis: Diagnosis) -> Row:
    """Return the conclusions without their evidence."""
    series, search, raw = diagnosis.series, diagnosis.search, diagnosis.raw
    fit = diagnosis.long_cycles
    conclusions = raw.stationarity.conclusions if raw.stationarity else {}
    return {
        "series": diagnosis.name,
        "source": diagnosis.source,
        "log": diagnosis.log,
        "frequency": FREQUENCY_NAMES[periods_per_year(series)],
        "from": _period(series.index[0]),
        "to": _period(series.index[-1]),
        "observations": int(series.count()),
        "missing": [_period(period) for period in gaps_of(series)],
        "verdict": " ".join(verdict_by_topic(diagnosis).values()),
        "trend": _model(raw.stationarity.model) if raw.stationarity else None,
        "trend_by_strategy": {name: _model(model) for name, model in conclusions.items()},
        "looks_stationary": raw.stationarity.looks_stationary if raw.stationarity else None,
        "outliers": _outliers(search) if search else None,
        "memory": _memory(raw.memory) if raw.memory else None,
        "long_cycles": [asdict(cycle) for cycle in fit.cycles] if fit else None,
        "skipped": diagnosis.skipped,
    }


def full_record(diagnosis: Diagnosis) -> Row:
    """Return the conclusions, every test and step, and the series period by period."""
    search = diagnosis.search
    columns = {"value": diagnosis.series} | ({"corrected": search.corrected} if search else {})
    values = pd.DataFrame(columns | diagnosis.cycles).to_dict("index")
    return summary_record(diagnosis) | {
        "outlier_search": _search(search) if search else None,
        "raw": _examination(diagnosis.raw),
        "corrected": _examination(diagnosis.corrected) if diagnosis.corrected else None,
        "values": [{"period": _period(period), **row} for period, row in values.items()],
    }


def _period(label: object) -> object:
    return label.date() if isinstance(label, pd.Timestamp) else label


def _outliers(search: OutlierSearch) -> list[Row]:
    return [row | {"period": _period(row["period"])} for row in outlier_rows(search)]


def _search(search: OutlierSearch) -> Row:
    return {
        "model": str(search.model.order),
        "critical_value": search.critical_value,
        "truncated": search.truncated,
        "residual_checks": asdict(search.checks),
    }


def _examination(examination: Examination) -> Row:
    stationarity, memory = examination.stationarity, examination.memory
    return {
        "stationarity": _stationarity(stationarity) if stationarity else None,
        "memory": _memory(memory) if memory else None,
    }


def _stationarity(assessment: StationarityAssessment) -> Row:
    strategies = {
        "dickey_fuller": assessment.dickey_fuller,
        "trend_diagnosis": assessment.trend_diagnosis,
    }
    return {
        "verdict": assessment.verdict,
        "trend": _model(assessment.model),
        "looks_stationary": assessment.looks_stationary,
        "strategies_disagree": assessment.strategies_disagree,
        "strategies": {
            name: {"trend": _model(strategy.model), "steps": list(map(_step, strategy.steps))}
            for name, strategy in strategies.items()
            if strategy
        },
        "correlogram": assessment.correlogram.finding,
        "autocorrelations": assessment.correlogram.autocorrelations.tolist(),
        "partial_autocorrelations": assessment.correlogram.partial_autocorrelations.tolist(),
        "tests": {key: _test(test) for key, test in assessment.tests.items()},
        "skipped": assessment.skipped,
    }


def _model(model: TrendModel | None) -> Row | None:
    return asdict(model) | {"description": str(model)} if model else None


def _test(test: UnitRootResult) -> Row:
    return asdict(test) | {"break_period": _period(test.break_period), "finding": test.finding()}


def _step(step: Step) -> Row:
    return _test(step.result) | {"on": step.series, "finding": step.finding}


def _memory(estimate: GphResult) -> Row:
    fields = ("d", "standard_error", "interval", "differences", "reading", "warnings")
    return {field: getattr(estimate, field) for field in fields} | {
        "kind": estimate.memory,
        "sensitivity": estimate.sensitivity.reset_index().to_dict("records"),
    }
