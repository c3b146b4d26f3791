"""Turning points after the fact, by the rules of Bry and Boschan (1971)."""

from collections.abc import Hashable
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from cliots_engine._display import text_table
from cliots_engine._sample import SeriesLike, checked
from cliots_engine._timeline import Timeline, timeline
from cliots_engine.arrays import Floats
from cliots_engine.cycle.filters import frequency, hp_cycle
from cliots_engine.errors import EngineError

_PEAK, _TROUGH = 1, -1
_SPENCER = np.array([-3, -6, -5, 3, 21, 46, 67, 74, 67, 46, 21, 3, -5, -6, -3]) / 320
_CENTRED_YEAR = np.array([0.5, *[1] * 11, 0.5]) / 12
_EXTREME = 3.5  # Standard deviations from the Spencer curve.
_DEEP = 10  # Robust standard deviations of one period's change.


class _Rules(NamedTuple):
    """Lengths, in periods, and the move that makes up for a short phase."""

    window: int
    phase: int
    cycle: int
    ends: int
    deep: float | None = None


_RULES = {12: _Rules(window=5, phase=5, cycle=15, ends=6), 4: _Rules(2, 2, 5, 2)}


class _Turn(NamedTuple):
    position: int
    sign: int

    def height(self, curve: Floats) -> float:
        """How high a peak is, or how low a trough."""
        return float(self.sign * curve[self.position])


@dataclass(frozen=True)
class TurningPoints:
    """Peaks and troughs, which alternate, as labels of the series' index."""

    cycle: str
    peaks: tuple[Hashable, ...]
    troughs: tuple[Hashable, ...]
    starts_with_trough: bool

    def __str__(self) -> str:
        peaks = [None] * self.starts_with_trough + [*self.peaks]
        rows = [map(_shown, row) for row in zip(peaks, [*self.troughs, None], strict=False)]
        title = f"Turning points of the {self.cycle} cycle"
        return text_table(title, [("peak", "trough"), *map(tuple, rows)])


class AbcdCycle(NamedTuple):
    """One slowdown, from `a` to `d`, and the recession within it, from `b` to `c`.

    A point that did not occur, or that lies outside the sample, is None.
    """

    a: Hashable | None
    b: Hashable | None
    c: Hashable | None
    d: Hashable | None


@dataclass(frozen=True)
class AbcdDating:
    """The cycles of a series, in order."""

    cycles: tuple[AbcdCycle, ...]

    def __str__(self) -> str:
        header = ("A slowdown", "B recession", "C recovery", "D rebound")
        return text_table("ABCD dating", [header, *(tuple(map(_shown, c)) for c in self.cycles)])


def bry_boschan(
    y: SeriesLike,
    cycle: Literal["classical", "growth"] = "classical",
    *,
    periods_per_year: int | None = None,
    deep: float | None = None,
) -> TurningPoints:
    """Date the peaks and troughs of a monthly or quarterly, seasonally adjusted level.

    The classical cycle is that of the level, the growth cycle that of its deviation from the
    Hodrick-Prescott trend. A positive series is taken in logs. Monthly turns are found on a
    12-month average and followed through ever less smooth curves to the series itself (Bry and
    Boschan, 1971); quarterly ones are found directly (Harding and Pagan, 2002).

    A phase lasts at least 5 months (2 quarters) unless it is very deep, as in 2020; a cycle lasts
    15 months (5 quarters); and the first and last 6 months (2 quarters) hold no turn. Each date
    uses later data. A gap is bridged by a straight line and is never a turning point.

    `deep` is the move, in logs, that makes up for a short phase. By default it is ten robust
    standard deviations of one period's change.
    """
    if cycle not in ("classical", "growth"):
        raise EngineError(f"cycle is {cycle!r}; choose 'classical' or 'growth'.")
    line, year = _prepared(y, periods_per_year)
    turns = _dated(line, year, cycle, deep)
    peaks, troughs = (
        tuple(line.label(turn.position) for turn in turns if turn.sign == sign)
        for sign in (_PEAK, _TROUGH)
    )
    return TurningPoints(cycle, peaks, troughs, bool(turns) and turns[0].sign == _TROUGH)


def date_abcd(y: SeriesLike, *, periods_per_year: int | None = None) -> AbcdDating:
    """Date the points A, B, C and D of each cycle (Anas and Ferrara, 2002, section 1.2).

    A and D are the peak and trough of the growth cycle, B and C those of the classical cycle, all
    from `bry_boschan`. A recession joins the slowdown that it overlaps most. Should two recessions
    share a slowdown, the first has its A and the second its D. A recession is always part of a
    slowdown, so an A dated after B moves to B, and a D dated before C moves to C.
    """
    line, year = _prepared(y, periods_per_year)
    n = len(line.values)
    slowdowns = _downswings(_dated(line, year, "growth"), n)
    within: list[list[tuple[int, int]]] = [[] for _ in slowdowns]
    rows = []
    for b, c in _downswings(_dated(line, year, "classical"), n):
        overlaps = [min(c, d) - max(b, a) for a, d in slowdowns]
        if max(overlaps, default=0) > 0:
            within[int(np.argmax(overlaps))].append((b, c))
        else:
            rows.append((b, (-1, b, c, n)))
    for (a, d), recessions in zip(slowdowns, within, strict=True):
        if not recessions:
            rows.append((a, (a, -1, n, d)))
        for b, c in recessions:
            first, last = (b, c) == recessions[0], (b, c) == recessions[-1]
            rows.append((b, (min(a, b) if first else -1, b, c, max(c, d) if last else n)))
    labelled = ([line.label(p) if 0 <= p < n else None for p in row] for _, row in sorted(rows))
    return AbcdDating(tuple(AbcdCycle(*points) for points in labelled))


def _downswings(turns: list[_Turn], n: int) -> list[tuple[int, int]]:
    """Pair each peak with the next trough; -1 and n stand for turns outside the sample."""
    padded = [_Turn(-1, _PEAK), *turns, _Turn(n, _TROUGH)] if turns else []
    return [(p.position, t.position) for p, t in pairwise(padded) if p.sign > t.sign]


def _prepared(y: SeriesLike, periods_per_year: int | None) -> tuple[Timeline, int]:
    method = "Bry-Boschan dating"
    line = timeline(checked(y, method=method, minimum=2, gaps=True))
    year = frequency(line, periods_per_year)
    if year not in _RULES:
        raise EngineError(
            f"{line.sample.name} has {year} period(s) a year; {method} needs 12 or 4. "
            "Give a monthly or quarterly series."
        )
    checked(y, method=method, minimum=3 * year, gaps=True)
    return line, year


def _dated(line: Timeline, year: int, cycle: str, deep: float | None = None) -> list[_Turn]:
    rules, x = _RULES[year]._replace(deep=deep), line.bridged()
    if x.min() > 0:
        x = np.log(x)
    noise_floor = 1e-8 * np.ptp(x)
    if cycle == "growth":
        x = hp_cycle(x, periods_per_year=year).to_numpy()
        if np.ptp(x) < noise_floor:  # Steady growth leaves only rounding errors to date.
            return []
    turns, reach = _monthly_turns(x, rules) if year == 12 else (_local_turns(x, rules), 0)
    observed = np.where(np.isnan(line.values), np.nan, x)
    return _censored(_followed(turns, observed, reach), x, rules)


def _monthly_turns(x: Floats, rules: _Rules) -> tuple[list[_Turn], int]:
    """Return the turns of the short moving average, and how far from them to look in `x`."""
    spencer = _averaged(x, _SPENCER)
    irregular = x - spencer
    tamed = np.where(np.abs(irregular) > _EXTREME * irregular.std(), spencer, x)
    turns = _local_turns(_averaged(tamed, _CENTRED_YEAR), rules)
    spencer = _averaged(tamed, _SPENCER)
    turns = _without_short_cycles(_followed(turns, spencer, rules.window), spencer, rules)
    span = _months_for_cyclical_dominance(spencer, x - spencer)
    return _followed(turns, _averaged(x, np.full(span, 1 / span)), rules.window), max(4, span)


def _averaged(x: Floats, weights: Floats) -> Floats:
    """Return a centred moving average, with each end extended at its recent slope."""
    before, after = len(weights) // 2, (len(weights) - 1) // 2
    head = x[0] - (x[4] - x[0]) / 4 * np.arange(before, 0, -1)
    tail = x[-1] + (x[-1] - x[-5]) / 4 * np.arange(1, after + 1)
    return np.convolve(np.concatenate([head, x, tail]), weights, mode="valid")


def _months_for_cyclical_dominance(smooth: Floats, irregular: Floats) -> int:
    """Return the shortest span, from 3 to 6, over which the cycle moves more than the noise."""
    for span in (3, 4, 5):
        cycle, noise = (np.abs(x[span:] - x[:-span]).mean() for x in (smooth, irregular))
        if cycle > noise:
            return span
    return 6


def _local_turns(curve: Floats, rules: _Rules) -> list[_Turn]:
    turns = []
    for sign in (_PEAK, _TROUGH):
        padded = np.pad(sign * curve, rules.window, constant_values=-np.inf)
        latest_best = sliding_window_view(padded, 2 * rules.window + 1)[:, ::-1].argmax(axis=1)
        turns += [
            _Turn(t, sign) for t in range(1, len(curve) - 1) if latest_best[t] == rules.window
        ]
    return _alternating(sorted(turns), curve)


def _most_extreme(turn: _Turn, curve: Floats, reach: int) -> _Turn:
    """Move a turn to the best point within reach, the latest of equals, or else out of a gap."""
    near = np.flatnonzero(~np.isnan(curve))
    distance = np.abs(near - turn.position)
    near = near[distance <= max(reach, distance.min())][::-1]
    return _Turn(int(near[np.argmax(turn.sign * curve[near])]), turn.sign)


def _followed(turns: list[_Turn], curve: Floats, reach: int) -> list[_Turn]:
    return _alternating(sorted(_most_extreme(turn, curve, reach) for turn in turns), curve)


def _alternating(turns: list[_Turn], curve: Floats) -> list[_Turn]:
    """Of successive peaks keep the highest, and of successive troughs the lowest."""
    kept: list[_Turn] = []
    for turn in turns:
        if not kept or kept[-1].sign != turn.sign:
            kept.append(turn)
        elif turn.height(curve) >= kept[-1].height(curve):
            kept[-1] = turn
    return kept


def _without_short_cycles(turns: list[_Turn], curve: Floats, rules: _Rules) -> list[_Turn]:
    for first, second in zip(turns, turns[2:], strict=False):
        if second.position - first.position < rules.cycle:
            lesser = second if second.height(curve) < first.height(curve) else first
            rest = _alternating([turn for turn in turns if turn != lesser], curve)
            return _without_short_cycles(rest, curve, rules)
    return turns


def _censored(turns: list[_Turn], x: Floats, rules: _Rules) -> list[_Turn]:
    """Apply the rules on ends, cycles and phases until none removes a turn."""
    changes = np.diff(x)
    deep = rules.deep or _DEEP * 1.4826 * np.median(np.abs(changes - np.median(changes)))
    turns = [turn for turn in turns if rules.ends <= turn.position < len(x) - rules.ends]
    while turns := _without_short_cycles(turns, x, rules):
        first, last = turns[0], turns[-1]
        unfit = _unfit_phase(turns, x, rules, deep)
        if (first.sign * x[: first.position]).max() > first.height(x):
            unfit = (first,)
        elif (last.sign * x[last.position :]).max() > last.height(x):
            unfit = (last,)
        if not unfit:
            break
        turns = _alternating([turn for turn in turns if turn not in unfit], x)
    return turns


def _unfit_phase(turns: list[_Turn], x: Floats, rules: _Rules, deep: float) -> tuple[_Turn, ...]:
    """Return the ends of the first phase that goes the wrong way, or is short and not deep."""
    for start, end in pairwise(turns):
        short = end.position - start.position < rules.phase
        if start.height(x) + end.height(x) <= (deep if short else 0):
            return start, end
    return ()


def _shown(label: Hashable | None) -> str:
    if label is None:
        return "-"
    return f"{label:%Y-%m}" if isinstance(label, pd.Timestamp) else str(label)
