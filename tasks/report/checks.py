"""What a run's diagnostics found in each component's series."""

import pandas as pd

from tasks.index.chronology import levels_of
from tasks.reading.model import Reading
from tasks.report.charts import Panel, Spec, chart, time_axis
from tasks.report.outliers import with_outliers
from warehouse.connection import Row, Warehouse
from warehouse.diagnostics import verdicts_of_run
from warehouse.report import outliers_of_run
from warehouse.snapshots import read_snapshot


def checks_section(
    warehouse: Warehouse, reading: Reading, first_period: pd.Timestamp, shading: list[Spec]
) -> list[Row]:
    """Return each verdict of the reading's run, with a `chart` of the series that it judged."""
    verdicts = verdicts_of_run(warehouse, reading.run_id)
    outliers = outliers_of_run(warehouse, reading.run_id)
    snapshot = read_snapshot(warehouse, [row["series_id"] for row in verdicts], reading.as_of)
    for row in verdicts:
        levels = levels_of(row["series_id"], snapshot).loc[first_period:]
        types = outliers["type"][outliers["component"] == row["component"]]
        traces = with_outliers(levels, row["series_id"], types, width=1.1)
        panel = Panel(traces, {"nticks": 5})
        row["chart"] = chart(time_axis(levels.index), panel, shading=shading)
    return verdicts
