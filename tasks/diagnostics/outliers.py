"""An outlier search as rows, and in words."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tasks.diagnostics.periods import period_label
from warehouse.connection import Row

if TYPE_CHECKING:
    # The report uses the names of the types, and need not wait for numba.
    from cliots_engine.outliers import OutlierSearch

TYPE_NAMES = {"AO": "one-off value", "LS": "level shift", "TC": "temporary change"}


def outlier_rows(search: OutlierSearch) -> list[Row]:
    """Return each outlier's `period`, `type`, `effect` and `t_stat`, oldest first."""
    found = search.outliers
    return [dict(zip(found.columns, row, strict=True)) for row in found.itertuples(index=False)]


def count_outliers(search: OutlierSearch) -> str:
    """Say how many outliers there are, and name the strongest and the latest."""
    if not (rows := outlier_rows(search)):
        return "There are no outliers."
    strongest, latest = max(rows, key=lambda row: abs(row["t_stat"])), rows[-1]
    if len(rows) == 1:
        return f"There is one outlier, {_name(search, latest)}."
    count = f"There are {'at least ' * search.truncated}{len(rows)} outliers"
    if strongest is latest:
        return f"{count}; the strongest and latest is {_name(search, latest)}."
    return (
        f"{count}; the strongest is {_name(search, strongest)}, "
        f"and the latest {_name(search, latest)}."
    )


def _name(search: OutlierSearch, outlier: Row) -> str:
    if outlier["period"] == search.corrected.last_valid_index():
        return f"the last value ({period_label(search.corrected, outlier['period'])})"
    return f"a {TYPE_NAMES[outlier['type']]} at {period_label(search.corrected, outlier['period'])}"
