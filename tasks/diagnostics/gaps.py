"""Filling a series' gaps for the tests that refuse them, and saying which were filled."""

import pandas as pd

from cliots_engine.outliers import OutlierSearch
from tasks.diagnostics.periods import period_label
from tasks.errors import TaskError

# Filled values are smoother than real ones, so many of them would sway the tests.
_MOST_FILLED = 0.1


def trimmed(series: pd.Series) -> pd.Series:
    """Drop the missing values at either end."""
    return series.loc[series.first_valid_index() : series.last_valid_index()]


def gaps_of(series: pd.Series) -> pd.Index:
    """Return the periods inside a series that have no value."""
    inside = trimmed(series)
    return inside.index[inside.isna()]


def filled(series: pd.Series, search: OutlierSearch | None) -> pd.Series:
    """Fill the gaps from the outlier search's model, or without one by straight lines."""
    gaps, length = gaps_of(series), len(trimmed(series))
    if len(gaps) > (most := int(_MOST_FILLED * length)):
        raise TaskError(
            f"{series.name} lacks {len(gaps)} of its {length} values, the first at "
            f"{period_label(series, gaps[0])}; at most {most} can be filled for a test. "
            "Use an unbroken part, or a lower frequency."
        )
    if search is None:
        return series.interpolate(limit_area="inside")
    # The model's estimates leave out the outliers, so what lasts of those is added back.
    effects = (series - search.corrected).interpolate(limit_area="inside")
    return series.fillna(search.interpolated + effects)


def describe_filling(series: pd.Series, search: OutlierSearch | None) -> str:
    """Say which values `filled` estimates, and how."""
    gaps = gaps_of(series)
    first, how = period_label(series, gaps[0]), "an ARIMA model" if search else "straight lines"
    if len(gaps) == 1:
        return f"The missing value at {first} was filled from {how} for the tests."
    return (
        f"{len(gaps)} missing values, the first at {first}, were filled from {how} for the tests."
    )
