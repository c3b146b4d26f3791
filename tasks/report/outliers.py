"""A series with its outliers marked, each type by its own shape."""

import pandas as pd

from tasks.report.charts import Spec, line, marks

_TYPES = {
    "AO": ("one-off value", "circle-open"),
    "LS": ("level shift", "square-open"),
    "TC": ("temporary change", "diamond-open"),
}


def with_outliers(series: pd.Series, name: str, types: pd.Series, width: float = 1.4) -> list[Spec]:
    """Draw a series, and on it a mark for each outlier. `types` holds AO, LS or TC by period."""
    notes = types.map(lambda code: _TYPES[code][0])
    return [
        line(series, name, notes=notes, width=width),
        *(
            marks(series.reindex(types.index[types == code]), symbol, size=8)
            for code, (_, symbol) in _TYPES.items()
        ),
    ]
