"""A reference list of recessions, and how much of it was known on a day."""

from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from cliots_engine.errors import EngineError

Periods: TypeAlias = NDArray[np.datetime64]

# A turning point without an announcement date counts as known this much later.
_MONTHS_UNTIL_KNOWN = 12
_SHORTEST_RECESSION = 6
# A list may begin later than the data, so it vouches for no more than this before its first peak.
_MONTHS_BEFORE_FIRST_PEAK = 60


def month_number(day: date) -> int:
    """Count months from 1970-01, as datetime64[M] does."""
    return (day.year - 1970) * 12 + day.month - 1


def add_months(day: date, months: int) -> date:
    """Return the first day of the month that is `months` after this day's."""
    year, month = divmod(month_number(day) + months, 12)
    return date(1970 + year, month + 1, 1)


def month_end(day: date) -> date:
    """Return the last day of this day's month."""
    return date.fromordinal(add_months(day, 1).toordinal() - 1)


def _known_by_default(point: date) -> date:
    return month_end(add_months(point, _MONTHS_UNTIL_KNOWN))


@dataclass(frozen=True)
class Recession:
    """It runs from the month after the peak through the trough, which may be still to come."""

    peak: date
    trough: date | None = None
    peak_announced: date | None = None
    trough_announced: date | None = None


@dataclass(frozen=True)
class Chronology:
    """Recessions in order. After `settled_through`, one may have begun that is not yet listed.

    A list that is no longer kept up is never settled beyond `kept_through`.
    """

    recessions: tuple[Recession, ...]
    settled_through: date = date.max
    kept_through: date = date.max

    def __post_init__(self) -> None:
        points = [point for r in self.recessions for point in (r.peak, r.trough or date.max)]
        for earlier, later in pairwise(points):
            if later <= earlier:
                raise EngineError(
                    f"peaks and troughs must alternate in time, and fail to at {later:%Y-%m}"
                )

    def known_on(self, day: date) -> "Chronology":
        """Keep only the turning points that had been announced by this day."""

        def is_known(point: date | None, announced: date | None) -> bool:
            return bool(point and day >= (announced or _known_by_default(point)))

        known = []
        for recession in self.recessions:
            if not is_known(recession.peak, recession.peak_announced):
                break
            if not is_known(recession.trough, recession.trough_announced):
                known.append(replace(recession, trough=None, trough_announced=None))
                break
            known.append(recession)
        return replace(self, recessions=tuple(known)).settled_by(day)

    def settled_by(self, day: date) -> "Chronology":
        """Take the list to be complete up to a year before this day."""
        settled = min(add_months(day, -_MONTHS_UNTIL_KNOWN), self.kept_through)
        return replace(self, settled_through=settled)

    def in_recession(self, periods: Periods) -> NDArray[np.bool_]:
        """Mark the recession months. One without a trough goes on to the end."""
        months = periods.astype("datetime64[M]").astype(np.int64)
        marked = np.zeros(len(months), dtype=np.bool_)
        for r in self.recessions:
            marked |= (months > month_number(r.peak)) & (
                months <= month_number(r.trough or date.max)
            )
        return marked

    def known_regimes(self, periods: Periods) -> NDArray[np.float64]:
        """Return 0 for a month known to be of recession, 1 for one of expansion, and else NaN.

        Expansion is known through `settled_through`. Of a recession without a trough, only the
        first six months are known. They may hold a rebound, so they count only beside others.
        """
        months = periods.astype("datetime64[M]").astype(np.int64)
        regimes = np.where(months <= month_number(self.settled_through), 1.0, np.nan)
        regimes[self.in_recession(periods)] = 0
        if not self.recessions:
            return np.full(len(months), np.nan)
        first, last = self.recessions[0], self.recessions[-1]
        regimes[months <= month_number(first.peak) - _MONTHS_BEFORE_FIRST_PEAK] = np.nan
        if last.trough is None:
            has_others = (regimes[months <= month_number(last.peak)] == 0).any()
            regimes[months > month_number(last.peak) + _SHORTEST_RECESSION * has_others] = np.nan
        return regimes
