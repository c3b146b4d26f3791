"""Turning points after the fact, by the rules of Bry and Boschan (1971)."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from cliots_engine._arguments import between, one_of
from cliots_engine._display import text_table
from cliots_engine._sample import SeriesLike, checked
from cliots_engine._timeline import Timeline, timeline
from cliots_engine.arrays import Floats
from cliots_engine.cycle.filters import baxter_king_cycle, frequency, hp_cycle
from cliots_engine.errors import EngineError

_PEAK, _TROUGH = 1, -1
_SPENCER = np.array([-3, -6, -5, 3, 21, 46, 67, 74, 67, 46, 21, 3, -5, -6, -3]) / 320
_CENTRED_YEAR = np.array([0.5, *[1] * 11, 0.5]) / 12
_EXTREME = 3.5  # Standard deviations from the Spencer curve.
_DEEP = 10  # Robust standard deviations of one period's change.

TrendFilter: TypeAlias = Literal["hodrick-prescott", "baxter-king"]
# Each filter, and its least depth in percent. Baxter and King's cycle is so smooth that every
# ripple in it would be a turn.
_FILTERS: dict[str, tuple[Callable[..., pd.Series], float]] = {
    "hodrick-prescott": (hp_cycle, 0.0),
    "baxter-king": (baxter_king_cycle, 0.5),
}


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
    """The cycles of a series, in order, and the `deviation` from trend that gave A and D.

    It and `least_depth` are in percent (100 times the log) if the series is positive, and
    otherwise in its own units.
    """

    cycles: tuple[AbcdCycle, ...]
    deviation: pd.Series = field(default_factory=pd.Series, compare=False, repr=False)
    least_depth: float = field(default=0.0, compare=False, repr=False)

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
    """Date the peaks and troughs of a series, with hindsight.

    Monthly turns are found on a 12-month average and followed through ever less smooth curves to
    the series itself. Quarterly ones are found directly, as by Harding and Pagan.

    A phase lasts at least 5 months (2 quarters) unless it is very deep, as in 2020; a cycle lasts
    15 months (5 quarters); and the first and last 6 months (2 quarters) hold no turn.

    Args:
        y: A monthly or quarterly, seasonally adjusted level. It is taken in logs if it is positive.
            A gap is bridged by a straight line and is never a turning point.
        cycle: "classical" dates the level, and "growth" its deviation from the Hodrick-Prescott
            trend.
        periods_per_year: 12 or 4. By default it is read from the dates.
        deep: The move, in logs, that makes up for a short phase. By default it is ten robust
            standard deviations of one period's change.

    References:
        Bry, G. and Boschan, C. (1971). Cyclical Analysis of Time Series: Selected Procedures and
        Computer Programs. National Bureau of Economic Research.

        Harding, D. and Pagan, A. (2002). Dissecting the cycle: a methodological investigation.
        Journal of Monetary Economics 49(2), 365-381.
    """
    if cycle not in ("classical", "growth"):
        raise EngineError(f"cycle is {cycle!r}; choose 'classical' or 'growth'.")
    line, year = _prepared(y, periods_per_year)
    curve = _level(line) if cycle == "classical" else _deviation(line, year, "hodrick-prescott")
    turns = _dated(curve, line, _RULES[year]._replace(deep=deep), year)
    peaks, troughs = (
        tuple(line.label(turn.position) for turn in turns if turn.sign == sign)
        for sign in (_PEAK, _TROUGH)
    )
    return TurningPoints(cycle, peaks, troughs, bool(turns) and turns[0].sign == _TROUGH)


def date_abcd(
    y: SeriesLike,
    *,
    periods_per_year: int | None = None,
    trend_filter: TrendFilter = "hodrick-prescott",
    least_depth: float | None = None,
) -> AbcdDating:
    """Date the points A, B, C and D of each cycle.

    A and D are the peak and trough of the growth cycle, and B and C those of the classical cycle,
    all by the rules of `bry_boschan`. A recession joins the slowdown that it overlaps most. Should
    two recessions share a slowdown, the first has its A and the second its D. A recession is always
    part of a slowdown, so an A dated after B moves to B, and a D dated before C moves to C.

    Args:
        y: A level, as for `bry_boschan`.
        periods_per_year: 12 or 4. By default it is read from the dates.
        trend_filter: What gives the deviation from trend. "baxter-king" is the paper's choice, and
            dates no A or D in the first or last three years.
        least_depth: The least fall or rise of that deviation between an A and a D, in percent; or
            in the units of a series that is not positive. It does not move B or C. The default is
            0, or 0.5 percent under Baxter-King.

    References:
        Anas, J. and Ferrara, L. (2002). A start-end recession index: application for United-States.
        Centre d'Observation Economique; MPRA Paper 4043. Section 1.2.
    """
    line, year = _prepared(y, periods_per_year)
    n, rules, percent = len(line.values), _RULES[year], 100 if np.nanmin(line.values) > 0 else 1
    deviation = _deviation(line, year, trend_filter)
    if least_depth is None:
        least_depth = _FILTERS[trend_filter][1] if percent == 100 else 0.0
    elif between("least_depth", least_depth) < 0:
        raise EngineError(f"least_depth is {least_depth}. Give 0 or more.")
    turns = _deep_enough(_dated(deviation, line, rules, year), deviation, least_depth / percent)
    slowdowns = _downswings(turns, n)
    first_known, last_known = np.flatnonzero(~np.isnan(deviation))[[0, -1]]
    within: list[list[tuple[int, int]]] = [[] for _ in slowdowns]
    rows = []
    for b, c in _downswings(_dated(_level(line), line, rules, year), n):
        overlaps = [min(c, d, last_known + 1) - max(b, a, first_known - 1) for a, d in slowdowns]
        if max(overlaps, default=0) > 0:
            within[int(np.argmax(overlaps))].append((b, c))
        else:
            rows.append((b, (-1, b, c, n)))
    for (a, d), recessions in zip(slowdowns, within, strict=True):
        if not recessions:
            rows.append((max(a, first_known - 1), (a, -1, n, d)))
        for b, c in recessions:
            first, last = (b, c) == recessions[0], (b, c) == recessions[-1]
            rows.append((b, (min(a, b) if first else -1, b, c, max(c, d) if last else n)))
    labelled = ([line.label(p) if 0 <= p < n else None for p in row] for _, row in sorted(rows))
    cycles = tuple(AbcdCycle(*points) for points in labelled)
    return AbcdDating(cycles, line.series(percent * deviation), least_depth)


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


def _level(line: Timeline) -> Floats:
    x = line.bridged()
    return np.log(x) if x.min() > 0 else x


def _deviation(line: Timeline, year: int, trend_filter: str) -> Floats:
    """Return the level less its trend, with NaN at the ends where the filter has no value."""
    one_of("trend_filter", trend_filter, _FILTERS)
    x = _level(line)
    if trend_filter == "baxter-king" and len(x) < 9 * year:
        raise EngineError(
            f"{line.sample.name} has {len(x)} periods; dating by Baxter-King needs {9 * year}, as "
            "the filter drops three years at each end. Use Hodrick-Prescott."
        )
    deviation: Floats = _FILTERS[trend_filter][0](x, periods_per_year=year).to_numpy()
    # Steady growth leaves only rounding errors to date.
    return deviation * (np.nanmax(deviation) - np.nanmin(deviation) >= 1e-8 * np.ptp(x))


def _dated(curve: Floats, line: Timeline, rules: _Rules, year: int) -> list[_Turn]:
    known = np.flatnonzero(~np.isnan(curve))
    x = curve[known]
    if not np.ptp(x):
        return []
    turns, reach = _monthly_turns(x, rules) if year == 12 else (_local_turns(x, rules), 0)
    observed = np.where(np.isnan(line.values[known]), np.nan, x)
    turns = _censored(_followed(turns, observed, reach), x, rules)
    return [_Turn(int(known[turn.position]), turn.sign) for turn in turns]


def _deep_enough(turns: list[_Turn], curve: Floats, least: float) -> list[_Turn]:
    """Drop the turns of the shallowest rise or fall, until none is shallower than `least`.

    The moves before the first turn and after the last count by how far they go within the sample.
    """
    while turns and least:
        first, last = turns[0], turns[-1]
        heights = [
            np.nanmax(-first.sign * curve[: first.position]),
            *(turn.height(curve) for turn in turns),
            np.nanmax(-last.sign * curve[last.position :]),
        ]
        depths = np.add(heights[:-1], heights[1:])
        if depths[at := int(depths.argmin())] >= least:
            break
        turns = turns[: max(at - 1, 0)] + turns[at + 1 :]
    return turns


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
