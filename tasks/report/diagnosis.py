"""The page of `cliots diagnose`."""

from pathlib import Path

import numpy as np
import pandas as pd

from cliots_engine.longmemory import periodogram
from cliots_engine.unitroot import Correlogram
from tasks.diagnostics.attempts import Attempts
from tasks.diagnostics.diagnosis import PART_NAMES, Diagnosis
from tasks.diagnostics.gaps import filled
from tasks.diagnostics.periods import periods_per_year
from tasks.diagnostics.tables import diagnosis_tables
from tasks.diagnostics.verdict import describe_series, verdict_by_topic
from tasks.report.charts import COLOURS, Panel, Spec, chart, line, time_axis
from tasks.report.outliers import with_outliers
from tasks.report.page import write_page

_CYCLE_LINES = {"hodrick_prescott": ("faint", 1.0), "baxter_king": ("blue", 1.8)}


def write_diagnosis_page(diagnosis: Diagnosis, path: Path) -> Path:
    """Write the verdict, the charts and the tables of a diagnosis, and return the page's path."""
    stationarity, memory, attempt = diagnosis.raw.stationarity, diagnosis.raw.memory, Attempts()
    on_changes = bool(memory.differences) if memory else False
    return write_page(
        "diagnosis.html",
        path,
        [diagnosis.source],
        diagnosis=diagnosis,
        description=describe_series(diagnosis),
        verdict=verdict_by_topic(diagnosis),
        year=periods_per_year(diagnosis.series),
        series_chart=_series_chart(diagnosis),
        correlogram_charts=stationarity and _correlogram_charts(stationarity.correlogram),
        periodogram_chart=attempt("periodogram", _periodogram_chart, diagnosis, on_changes),
        on_changes=on_changes,
        failures=attempt.failures,
        cycles_chart=_cycles_chart(diagnosis) if diagnosis.cycles else None,
        tables=diagnosis_tables(diagnosis),
    )


def _series_chart(diagnosis: Diagnosis) -> Spec:
    series, search = diagnosis.series, diagnosis.search
    if search and diagnosis.corrected:
        traces = [
            line(search.corrected, "Without the outliers", colour="faint", width=1.2),
            *with_outliers(series, str(series.name), search.outliers.set_index("period")["type"]),
        ]
    else:
        traces = [line(series, str(series.name))]
    return chart(time_axis(series.index), Panel(traces))


def _correlogram_charts(correlogram: Correlogram) -> tuple[Spec, Spec]:
    return (
        _bars_by_lag(correlogram.autocorrelations, "Autocorrelation", correlogram.band),
        _bars_by_lag(correlogram.partial_autocorrelations, "Partial", correlogram.band),
    )


def _bars_by_lag(values: pd.Series, name: str, band: float) -> Spec:
    bars = {
        "type": "bar",
        "name": name,
        "x": values.index.tolist(),
        "y": values.tolist(),
        "width": 0.5,
        "marker": {"color": COLOURS["blue"]},
        "hovertemplate": "%{y:.2f}",
    }
    axis = {"range": [min(values.min(), -band) - 0.1, 1.04], "zeroline": True, "nticks": 6}
    return chart({"title": {"text": "Lag"}}, Panel([bars], axis, levels=[-band, band]))


def _periodogram_chart(diagnosis: Diagnosis, on_changes: bool) -> Spec:
    """Draw the periodogram that the memory was estimated on, by the length of the cycle."""
    series, year = filled(diagnosis.series, diagnosis.search), periods_per_year(diagnosis.series)
    ordinates = periodogram(series.diff().iloc[1:] if on_changes else series)
    power = pd.Series(ordinates["power"].to_numpy(), ordinates["period"] / (year or 1))
    axis = {
        "type": "log",
        "title": {"text": f"Length of the cycle, in {'years' if year else 'values'}"},
        "tickvals": [0.25, 0.5, 1, *np.outer(10 ** np.arange(6), [2, 5, 10]).ravel().tolist()],
        "hoverformat": ".3~r",
    }
    scale = {"type": "log", "exponentformat": "power", "minexponent": 2, "dtick": 2}
    return chart(axis, Panel([line(power, "Power", ".3~g", width=1)], scale))


def _cycles_chart(diagnosis: Diagnosis) -> Spec:
    traces = [
        line(diagnosis.cycles[name], PART_NAMES[name], ".3~r", colour=colour, width=width)
        for name, (colour, width) in _CYCLE_LINES.items()
        if name in diagnosis.cycles
    ]
    return chart(time_axis(diagnosis.series.index), Panel(traces, {"zeroline": True}))
