"""A series' frequency, and the rule by which weekly or daily values become monthly."""

from datetime import date
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from tasks.sources.options import Aggregate
from warehouse.load import Frequency

Dates: TypeAlias = NDArray[np.datetime64]
Values: TypeAlias = NDArray[np.float64]

MONTHS_IN: dict[Frequency, int] = {"annual": 12, "quarterly": 3, "monthly": 1}
RULES: dict[Aggregate, str] = {"mean": "mean", "sum": "sum", "last": "last value"}
_LONGEST_HOLIDAY = 7  # Days between two values of a series kept on working days.
_STRAY_WEEKENDS = 0.1  # The share of its dates that may fall on a weekend; 2/7 if kept every day.


def infer_frequency(days: Dates, at_least: int = 3) -> Frequency:
    """Return the coarsest frequency that the spacing fits. Too few dates count as monthly."""
    step = months_apart(days, at_least)
    return next(frequency for frequency, length in MONTHS_IN.items() if step % length == 0)


def months_apart(days: Dates, at_least: int = 3) -> int:
    """Return the longest step, in months, that reaches every date; 1 if there are too few."""
    months = np.unique(np.unique(days).astype("datetime64[M]").astype(np.int64))
    return int(np.gcd.reduce(np.diff(months))) if len(months) >= at_least else 1


def to_periods(days: Dates, frequency: Frequency) -> Dates:
    """Return the first month of the period in which each day falls."""
    months = days.astype("datetime64[M]")
    periods: Dates = months - months.astype(np.int64) % MONTHS_IN[frequency]
    return periods


def month_end(month: np.datetime64) -> date:
    """Return the last day of a month."""
    day: date = ((month + 1).astype("datetime64[D]") - 1).item()
    return day


def days_apart(days: Dates) -> int | None:
    """Return 1 for daily dates, 7 for weekly, 14 for fortnightly, and None for any other."""
    gaps = np.diff(np.unique(days)).astype(np.int64)
    for step, usual in ((1, gaps <= 4), (7, abs(gaps - 7) <= 2), (14, gaps == 14)):
        if usual.sum() > 0.7 * len(gaps):
            return step
    return None


def to_monthly(days: Dates, values: Values, step: int, rule: Aggregate) -> tuple[Dates, Values]:
    """Return the complete months of sorted weekly or daily values, and one value for each.

    A value belongs to the month of its date. A month is complete if no date that the series'
    rhythm puts in it lacks a value; working-day series may skip holidays of up to a week.
    """
    days, values = days[~np.isnan(values)], values[~np.isnan(values)]
    if not len(days):
        return days.astype("datetime64[M]"), values
    months, starts, counts = np.unique(
        days.astype("datetime64[M]"), return_index=True, return_counts=True
    )
    sums = np.add.reduceat(values, starts)
    monthly = {"mean": sums / counts, "sum": sums, "last": values[starts + counts - 1]}[rule]
    complete = ~np.isin(months, _missed_days(days, step).astype("datetime64[M]"))
    return months[complete], monthly[complete]


def _missed_days(days: Dates, step: int) -> Dates:
    """Return the first and the last date due in each hole, and those due beyond both ends."""
    working = step == 1 and np.is_busday(days).mean() > 1 - _STRAY_WEEKENDS
    holes = np.diff(days).astype(np.int64) > (_LONGEST_HOLIDAY if working else 1.5 * step)
    before = np.append(days[:-1][holes], days[-1])
    after = np.append(days[1:][holes], days[0])
    if working:
        due = np.busday_offset(before, 1, "backward"), np.busday_offset(after, -1, "forward")
        return np.concatenate(due)
    return np.concatenate([before + step, after - step])
