"""One series from any source, for the commands that study a single series."""

import pandas as pd

from tasks.settings import Settings
from tasks.sources.loads import read_source
from tasks.sources.options import NO_OPTIONS, ReadOptions


def read_series(
    source: str, settings: Settings, options: ReadOptions = NO_OPTIONS, column: str | None = None
) -> "pd.Series[float]":
    """Return the newest vintage of one series on a full calendar, NaN for gaps."""
    *_, load = read_source(source, settings, options)
    *_, vintage = load.vintages
    frame = pd.DataFrame(
        vintage.values, vintage.periods.astype("datetime64[s]"), list(vintage.series_ids)
    )
    return frame[column or vintage.series_ids[0]].dropna().asfreq("MS")
