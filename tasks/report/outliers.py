"""A series with its outliers marked, each type by its own shape."""

import pandas as pd

from tasks.diagnostics.outliers import TYPE_NAMES
from tasks.report.charts import Spec, line, marks

_SYMBOLS = {"AO": "circle-open", "LS": "square-open", "TC": "diamond-open"}


def with_outliers(series: pd.Series, name: str, types: pd.Series, width: float = 1.4) -> list[Spec]:
    """Draw a series, and on it a mark for each outlier. `types` holds AO, LS or TC by period."""
    notes = types.map(TYPE_NAMES)
    return [
        line(series, name, notes=notes, width=width),
        *(
            marks(series.reindex(types.index[types == code]), symbol, size=8)
            for code, symbol in _SYMBOLS.items()
        ),
    ]
