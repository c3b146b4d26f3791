"""Judging start and end signals against a chronology."""

from dataclasses import dataclass
from datetime import date
from itertools import chain
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cliots_engine.cycle.chronology import Chronology, Periods, Recession, month_number

Kind: TypeAlias = Literal["start", "end"]

# A signal this long after a trough still counts, if nothing signalled that recession earlier.
_GRACE_MONTHS = 6


@dataclass(frozen=True)
class Signal:
    """A change of state. It is true if it has a turning point; if not, false or too recent."""

    kind: Kind
    position: int
    period: date
    turning_point: date | None
    false: bool

    @property
    def lag_months(self) -> int | None:
        """The signal's month, minus the month after its turning point."""
        if self.turning_point is None:
            return None
        return month_number(self.period) - month_number(self.turning_point) - 1


@dataclass(frozen=True)
class SignalRecord:
    """Signals, counted as in Anas and Ferrara (2002), section 3.3.2.

    A false start and the end that undoes it are one false signal, as are a false end and the
    restart after it.
    """

    signals: tuple[Signal, ...]
    true_signals: int
    false_signals: int
    missed_signals: int

    @property
    def false_signal_risk(self) -> float:
        """False signals as a share of all signals."""
        return self.false_signals / max(self.true_signals + self.false_signals, 1)

    @property
    def missed_signal_risk(self) -> float:
        """Missed turning points as a share of all turning points."""
        return self.missed_signals / max(self.true_signals + self.missed_signals, 1)

    def mean_lag_months(self, kind: Kind) -> float | None:
        """Return the mean lag of the true signals of one kind, if there are any."""
        lags = [s.lag_months for s in self.signals if s.kind == kind and s.lag_months is not None]
        return sum(lags) / len(lags) if lags else None


def judge_signals(
    periods: Periods, in_recession: NDArray[np.bool_], chronology: Chronology
) -> SignalRecord:
    """Match the changes of a state to turning points.

    Of the signalled spells that overlap a recession, the first gives its true start and the last
    its true end. Every other change is false, unless the chronology cannot yet tell.

    Args:
        periods: The months, in order. Some may be skipped.
        in_recession: The state that was signalled in each.
        chronology: The recessions to judge by.

    References:
        Anas, J. and Ferrara, L. (2002). A start-end recession index: application for United-States.
        Centre d'Observation Economique; MPRA Paper 4043. Section 3.3.2.
    """
    months = periods.astype("datetime64[M]").astype(np.int64)
    spells, spans = _spells(months, in_recession)
    true: dict[int, date] = {}
    missed = 0
    judged_through = month_number(chronology.settled_through) - _GRACE_MONTHS
    for recession in chronology.recessions:
        matched = [spells[i] for i in _matching_spells(spans, recession)]
        start, stop = (matched[0][0], matched[-1][1]) if matched else (None, None)
        for position, point in ((start, recession.peak), (stop, recession.trough)):
            if point is None:
                judged_through = month_number(recession.peak)
                continue
            if position is None or position in true:
                missed += bool(months[0] <= month_number(point) < months[-1] - _GRACE_MONTHS)
            # A spell over two recessions starts the first and ends the second.
            if position is not None and (position == stop or position not in true):
                true[position] = point

    signals: list[Signal] = []
    false_signals, awaiting_undo = 0, False
    for position in chain(*spells):
        if 0 < position < len(months):
            false = position not in true and (awaiting_undo or months[position] <= judged_through)
            false_signals += false and not awaiting_undo
            awaiting_undo = false and not awaiting_undo
            kind: Kind = "start" if in_recession[position] else "end"
            period = months[position].astype("datetime64[M]").item()
            signals.append(Signal(kind, position, period, true.get(position), bool(false)))
    true_signals = sum(signal.turning_point is not None for signal in signals)
    return SignalRecord(tuple(signals), true_signals, int(false_signals), missed)


def first_signals(
    periods: Periods, in_recession: NDArray[np.bool_], chronology: Chronology
) -> dict[Recession, int | None]:
    """Give each recession that began in these months the position where its signal began.

    One that was missed has None. One that a signal could still find is left out.
    """
    months = periods.astype("datetime64[M]").astype(np.int64)
    spells, spans = _spells(months, in_recession)
    first: dict[Recession, int | None] = {}
    for recession in chronology.recessions:
        matched = _matching_spells(spans, recession)
        is_over = month_number(recession.trough or date.max) + _GRACE_MONTHS <= months[-1]
        if months[0] <= month_number(recession.peak) and (matched or is_over):
            first[recession] = spells[matched[0]][0] if matched else None
    return first


def _spells(
    months: NDArray[np.int64], in_recession: NDArray[np.bool_]
) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
    """Return each signalled spell as a slice of positions, and as its first and last month."""
    edges = np.flatnonzero(np.diff(in_recession, prepend=False, append=False)).tolist()
    spells = list(zip(edges[::2], edges[1::2], strict=True))
    return spells, [(int(months[start]), int(months[stop - 1])) for start, stop in spells]


def _matching_spells(spans: list[tuple[int, int]], recession: Recession) -> list[int]:
    peak, trough = month_number(recession.peak), month_number(recession.trough or date.max)
    overlapping = [i for i, (first, last) in enumerate(spans) if first <= trough and last > peak]
    late = [i for i, (first, _) in enumerate(spans) if trough < first <= trough + _GRACE_MONTHS]
    return overlapping or late[:1]
