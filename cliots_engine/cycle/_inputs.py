"""The arguments of `nowcast`, checked and on one monthly calendar."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from cliots_engine._labels import dates_of
from cliots_engine.arrays import Floats
from cliots_engine.cycle.chronology import Chronology, Periods, Recession, add_months
from cliots_engine.errors import EngineError


@dataclass(frozen=True)
class Levels:
    """Series on a full calendar of months. A quarter's value stands in its middle month."""

    periods: Periods
    values: dict[Hashable, Floats]
    quarterly: frozenset[Hashable]

    def require(self, names: Iterable[Hashable]) -> None:
        """Refuse a name that is no column."""
        if absent := [name for name in names if name not in self.values]:
            columns = ", ".join(map(str, self.values))
            raise EngineError(f"levels has no column {absent[0]!r}. Choose from {columns}.")

    def changes(self, name: Hashable, *, logged: bool) -> Floats:
        """Return a series' change from the month or the quarter before."""
        values, span = self.values[name], 3 if name in self.quarterly else 1
        if logged and (values <= 0).any():
            at = int((values <= 0).argmax())
            raise EngineError(
                f"{name} is {values[at]:g} in {self.periods[at]}, which has no logarithm. Give "
                "levels, not growth rates, and name a balance or a spread in `differences`."
            )
        values = np.log(values) if logged else values
        changes = np.full(len(values), np.nan)
        changes[span:] = values[span:] - values[:-span]
        return changes


def as_levels(frame: Any, as_of: date | None) -> Levels:
    """Take a frame or a Series of levels, without the months or quarters that end after a day."""
    frame = frame.to_frame() if isinstance(frame, pd.Series) else frame
    if not isinstance(frame, pd.DataFrame) or frame.empty or not frame.columns.is_unique:
        raise EngineError("Give levels as a DataFrame with one named column for each series.")
    months = _months(frame.index, "levels")
    periods = np.arange(months[0] - 1, months[-1] + 2)
    last = np.datetime64(as_of or date.max, "M").astype(np.int64)
    values, quarterly = {}, set()
    for name, column in frame.items():
        try:
            if column.dtype.kind in "mMc":
                raise TypeError("it holds dates or complex numbers")
            given = column.to_numpy(np.float64, na_value=np.nan)
        except (TypeError, ValueError) as error:
            raise EngineError(f"{name} is not numeric ({error}). Give real numbers.") from None
        if np.isinf(given).any():
            raise EngineError(f"{name} has an infinite value. Correct it or leave it missing.")
        at = ends = months[~np.isnan(given)]
        if len(at) > 1 and not (np.diff(at) % 3).any():
            at, ends = at // 3 * 3 + 1, at // 3 * 3 + 2
            quarterly.add(name)
        values[name] = np.full(len(periods), np.nan)
        values[name][at - periods[0]] = np.where(ends <= last, given[~np.isnan(given)], np.nan)
    return Levels(periods.astype("datetime64[M]"), values, frozenset(quarterly))


def as_month(name: str, value: Any, *, last_day: bool = False) -> date:
    """Read a month, in which a quarter is its middle one; or the last day that a label covers."""
    try:
        period = value if isinstance(value, pd.Period) else pd.Period(str(value)[:10])
        first, last = period.start_time.date(), period.end_time.date()
    except (ValueError, AttributeError):
        raise EngineError(f"{name} is {value!r}. Give a date such as '2020-02'.") from None
    return last if last_day else add_months(first, int(period.freqstr.startswith("Q")))


def as_chronology(recessions: Any) -> Chronology:
    """Take recessions in any of the forms that `nowcast` allows."""
    if isinstance(recessions, Chronology):
        return recessions
    if isinstance(recessions, pd.Series):
        recessions = _spells(recessions)
    elif isinstance(recessions, pd.DataFrame) and {"peak", "trough"} <= set(recessions):
        recessions = recessions[["peak", "trough"]].to_numpy(object)
    listed = []
    for pair in () if recessions is None else recessions:
        if isinstance(pair, Recession):
            listed.append(pair)
        elif np.shape(pair) == (2,):
            trough = None if pd.isna(pair[1]) else as_month("A trough", pair[1])
            listed.append(Recession(as_month("A peak", pair[0]), trough))
        else:
            raise EngineError(
                f"recessions holds {pair!r}. Give pairs of peak and trough, such as "
                "[('2020-02', '2020-04')]."
            )
    return Chronology(tuple(sorted(listed, key=lambda recession: recession.peak)))


def _spells(marks: pd.Series) -> list[Recession]:
    marks = marks.dropna()
    if marks.empty or not marks.isin([0, 1, False, True]).all():
        raise EngineError("A Series of recessions must be true or 1 in them, and else false or 0.")
    months = _months(marks.index, "recessions").astype("datetime64[M]")
    edges = np.flatnonzero(np.diff(marks.to_numpy(bool), prepend=False))
    turns = [(months[at] - 1).item() for at in edges]
    return [Recession(*turns[at : at + 2]) for at in range(0, len(turns), 2)]


def _months(index: pd.Index, name: str) -> np.ndarray:
    if (dates := dates_of(index)) is None or dates.hasnans:
        raise EngineError(f"The index of {name} is not dates. Give it one date for each month.")
    months: np.ndarray = (dates.year.to_numpy(np.int64) - 1970) * 12 + dates.month.to_numpy() - 1
    if (np.diff(months) <= 0).any():
        raise EngineError(
            f"The months of {name} repeat or are out of order. Give one row a month, oldest first."
        )
    return months
