"""The page of `cliots dates`."""

from pathlib import Path

import pandas as pd

from tasks.diagnostics.periods import period_label
from tasks.report.charts import (
    COLOURS,
    Panel,
    Spec,
    chart,
    line,
    marks,
    recession_shading,
    time_axis,
)
from tasks.report.page import write_page
from tasks.studies.turning_points import POINTS, SeriesDating


def write_dates_page(dating: SeriesDating, path: Path) -> Path:
    """Write the charts and the table of points A to D, and return the page's path."""
    series, cycles = dating.found.series, dating.abcd.cycles
    deviation = dating.abcd.deviation
    months = pd.Series(False, pd.date_range(series.index[0], series.index[-1], freq="MS"))
    for _, peak, trough, _ in cycles:
        if peak or trough:
            after, through = peak or pd.Timestamp.min, trough or pd.Timestamp.max
            months[(months.index > after) & (months.index <= through)] = True

    def with_points(curve: pd.Series, name: str, top: str, bottom: str, **axis: bool) -> Spec:
        traces = [line(curve, name, ",.6~r" if curve is series else ".2f")]
        for letter, place in ((top, "top center"), (bottom, "bottom center")):
            at = [point for cycle in cycles if (point := getattr(cycle, letter.lower()))]
            label = {"mode": "markers+text", "text": letter, "textposition": place}
            font = {"textfont": {"color": COLOURS["orange"]}}
            traces.append(marks(curve.loc[at], "circle-open") | label | font)
        return chart(
            time_axis(series.index), Panel(traces, axis), shading=recession_shading(months)
        )

    return write_page(
        "dates.html",
        path,
        [dating.found.source],
        name=series.name,
        method=dating.describe_slowdowns(),
        in_percent=series.min() > 0,
        level_chart=with_points(series, str(series.name), "B", "C"),
        deviation_chart=with_points(deviation, "Deviation from trend", "A", "D", zeroline=True),
        header=list(POINTS.values()),
        rows=[[period_label(series, point) if point else "" for point in c] for c in cycles],
    )
