"""What an index says about time: its dates, its spacing, and the labels that it lacks.

Dates may be timestamps, periods, `datetime.date`s, or text or digits that can be read only one way.
Numbers are years if the index is named "year" or they all lie between 1600 and 2100. Any other
labels say nothing, and their rows are taken as they come.
"""

import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cliots_engine.arrays import Floats

# %q is the quarter. Day-first and month-first dates are left out: they can be read both ways.
_FORMATS = (
    *("%Y-%m-%d", "%Y-%m", "%Y/%m/%d", "%Y/%m", "%Y%m", "%Y%m%d", "%YM%m", "%Y"),
    *("%YQ%q", "%Y-Q%q", "%Y Q%q", "%b %Y", "%B %Y", "%b-%Y", "%Y %b", "%m/%Y"),
)
_LONGEST_HOLIDAY = 7  # Days. Weekends and holidays are not gaps in a daily series.


def dates_of(index: pd.Index) -> pd.DatetimeIndex | None:
    """Return the labels as timestamps, if they are dates."""
    if isinstance(index, pd.DatetimeIndex):
        return index
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if isinstance(index, pd.RangeIndex | pd.MultiIndex) or index.dtype.kind == "f":
        return None
    if index.dtype.kind in "iu" and index.min() < 100_001:
        return None
    # A date of any type prints as ISO text. Without its offset from UTC it keeps its own day.
    text = pd.Index(index.map(str)).str.replace(r"(?<=:\d\d)(Z|[+-]\d\d:\d\d)$", "", regex=True)
    if text.str.fullmatch(r"\d{4}[- ]?Q[1-4]").all():
        return pd.PeriodIndex(text.str.replace(r"[- ]", "", regex=True), freq="Q").to_timestamp()
    if re.search(r"\d{4}", text[0]):
        for form in (*(form for form in _FORMATS if "%q" not in form), "ISO8601"):
            with suppress(ValueError):
                return pd.DatetimeIndex(pd.to_datetime(text, format=form))
    return None


def years_of(index: pd.Index) -> Floats | None:
    """Return the labels if they are years, whole or with the season as a fraction."""
    if index.dtype.kind not in "iuf":
        return None
    if str(index.name).lower() == "year" or (index.min() >= 1600 and index.max() <= 2100):
        return index.to_numpy(dtype=np.float64)
    return None


def in_order(index: pd.Index) -> bool:
    """Say whether time runs forwards. A year may repeat, as it does beside monthly values."""
    if (dates := dates_of(index)) is not None:
        return dates.is_monotonic_increasing and dates.is_unique
    return years_of(index) is None or index.is_monotonic_increasing


def month_steps(index: pd.Index) -> Floats | None:
    """Return the months between neighbouring labels, if they are monthly or slower dates."""
    if (dates := dates_of(index)) is not None:
        steps = np.diff(12.0 * dates.year.to_numpy() + dates.month.to_numpy())
    elif (years := years_of(index)) is not None:
        steps = np.round(12 * np.diff(years))
    else:
        return None
    return steps if steps.min() > 0 else None


def day_steps(index: pd.Index) -> Floats | None:
    """Return the days between neighbouring labels, if they are dates."""
    if (dates := dates_of(index)) is None:
        return None
    return np.asarray((dates[1:] - dates[:-1]) / pd.Timedelta(days=1), dtype=np.float64)


def places(index: pd.Index) -> tuple[NDArray[np.int64], bool]:
    """Return each label's distance from the first, and whether it is in months or in steps.

    A date that has no row leaves its place empty.
    """
    steps = months = month_steps(index)
    if steps is None and (days := day_steps(index)) is not None:
        usual = float(np.median(days))
        steps = np.where(days > max(1.5 * usual, _LONGEST_HOLIDAY), np.round(days / usual), 1)
    if steps is None:
        return np.arange(len(index)), False
    return np.append(0, steps.cumsum()).astype(np.int64), months is not None


def calendar_rows(index: pd.Index) -> NDArray[np.intp]:
    """Return each label's row on the coarsest regular calendar that holds them all."""
    distances, _ = places(index)
    rows: NDArray[np.intp] = distances // np.gcd.reduce(distances)
    return rows


def completed(index: pd.Index, at: NDArray[np.intp]) -> pd.Index:
    """Put the labels of dates or years `at` these positions, and label the positions between."""
    every, dates, months = np.arange(at[-1] + 1), dates_of(index), month_steps(index)
    if dates is None:
        return _numbered_like(index, np.interp(every, at, index))
    if months is None:
        elapsed = np.interp(every, at, (dates - dates[0]).total_seconds()).round()
        full = dates[0] + pd.to_timedelta(elapsed, unit="s")
    else:
        full = _months_later(dates, 0, every * int(months[0] // at[1]))
    return _written_like(index, dates.union(full.delete(at)))


def continued(index: pd.Index, steps: int) -> pd.Index:
    """Extend regular labels with others of their kind; number the steps from 1 after any others."""
    ahead, dates, months = np.arange(1, steps + 1), dates_of(index), month_steps(index)
    if dates is not None:
        if frequency := dates.freq or pd.DatetimeIndex(dates, freq="infer").freq:
            future = pd.date_range(dates[-1], periods=steps + 1, freq=frequency)[1:]
            return _written_like(index, future)
        if months is not None:
            return _written_like(index, _months_later(dates, -1, ahead * int(months.min())))
    elif index.dtype.kind in "iuf":
        strides = np.diff(index.to_numpy(dtype=np.float64))
        # Years with fractions are printed to a few decimals, so their strides differ a little.
        if strides.min() > 0 and np.ptp(strides) <= 0.02 * strides.min():
            return _numbered_like(index, index[-1] + strides.mean() * ahead)
    return pd.RangeIndex(1, steps + 1, name="step")


def _months_later(dates: pd.DatetimeIndex, row: int, months: Iterable[int]) -> pd.DatetimeIndex:
    later = pd.DatetimeIndex([dates[row] + pd.DateOffset(months=int(m)) for m in months])
    return later + pd.offsets.MonthEnd(0) if dates.is_month_end.all() else later


def _numbered_like(index: pd.Index, numbers: Floats) -> pd.Index:
    labels: pd.Index = pd.Index(numbers, name=index.name)
    return labels if index.dtype.kind == "f" else labels.astype(np.int64)


def _written_like(index: pd.Index, dates: pd.DatetimeIndex) -> pd.Index:
    """Give dates the type, the format and the name of the labels in `index`."""
    dates = dates.rename(index.name)
    if isinstance(index, pd.PeriodIndex):
        return dates.to_period(index.freqstr)
    if index.inferred_type == "date":
        return pd.Index(dates.date, name=index.name)
    if index.inferred_type in ("string", "integer") and (last := dates_of(index[-1:])) is not None:
        for form in _FORMATS:
            if last.to_period("D")[0].strftime(form) == str(index[-1]):
                return dates.to_period("D").strftime(form).astype(index.dtype)
    return dates
