"""A series' frequency, and the names of its periods."""

from collections.abc import Hashable

import pandas as pd

FREQUENCY_NAMES = {12: "monthly", 4: "quarterly", 1: "annual", None: "undated"}
_FORMATS = {12: "%Y-%m", 4: "%YQ%q", 1: "%Y"}


def periods_per_year(series: pd.Series) -> int | None:
    """Return 12, 4 or 1 for a series on a full calendar, and None for one without dates."""
    if not isinstance(series.index, pd.DatetimeIndex) or len(series) < 2:
        return None
    return 12 // round((series.index[1] - series.index[0]).days / 30)


def period_label(series: pd.Series, period: Hashable) -> str:
    """Name a period of a series: 2020-04, 2020Q2, 2020, or its number if there are no dates."""
    if not isinstance(period, pd.Timestamp):
        return f"no. {period}"
    return period.to_period("M").strftime(_FORMATS[periods_per_year(series) or 12])
