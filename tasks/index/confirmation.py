"""Whether the state rests on an outlying value that the others do not bear out."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats
from tasks.bugs import describe_error
from tasks.index.definition import Component
from tasks.index.nowcast import Nowcast, compute_nowcast, deciding_values
from warehouse.snapshots import Snapshot

_RECENT_MONTHS = 24
# In usual monthly changes. A slipped decimal is 50 or more; the autumn of 2008 was 4 to 7.
_OUTLYING, _BEARS_OUT, _AGREES = 6, 4, 2
# However deep a slump, a change this many times any other's is not explained by it.
_MOST_AHEAD = 10
_SHARES = np.array([0.1, 0.5, 0.9])


@dataclass(frozen=True)
class Suspects:
    """The outlying values in words, and what the rule would see with usual ones in their place.

    If that could not be computed, `repaired` is None and `reason` says why.
    """

    reason: str
    repaired: Floats | None = None


@dataclass(frozen=True)
class _Series:
    """A series' monthly changes, and how far each is from the usual one, in usual deviations."""

    series_id: str
    component: Component
    levels: Floats
    excess: Floats
    scores: Floats
    impossible: NDArray[np.bool_]
    quarterly: bool


def find_suspects(nowcast: Nowcast, snapshot: Snapshot) -> Suspects | None:
    """Compute the index again with a usual change in place of each lone outlier, if it has any."""
    try:
        return _find_suspects(nowcast, snapshot)
    except Exception as error:
        return Suspects(
            "The state was not checked for whether it rests on an outlying value. "
            + describe_error(error)
        )


def _find_suspects(nowcast: Nowcast, snapshot: Snapshot) -> Suspects | None:
    series = [
        _measure(series_id, component, snapshot)
        for component in nowcast.definition.components
        for series_id in (component.series, *component.splice)
        if series_id in snapshot.levels
    ]
    repaired, named = {}, {}
    for one in series:
        lone = _lone_outliers(one, series)
        if (suspects := one.impossible if one.impossible.any() else lone).any():
            repaired[one.series_id] = _repaired(one, lone)
            named[one.series_id] = _describe(one, suspects, snapshot)
    if not repaired:
        return None
    levels = {**snapshot.levels, **repaired}
    without = compute_nowcast(nowcast.definition, replace(snapshot, levels=levels))
    at = np.searchsorted(without.periods, nowcast.periods).clip(max=len(without.periods) - 1)
    reason = (
        f"The signal rests on an outlying value that the other components do not bear out. "
        f"{' '.join(named.values())} Without it the probability in {without.period:%B %Y} is "
        f"{without.value:.1%}. Check it against its source; `cliots unload` undoes a bad load."
    )
    return Suspects(reason, deciding_values(without.model)[at])


def _measure(series_id: str, component: Component, snapshot: Snapshot) -> _Series:
    levels = snapshot.levels[series_id]
    impossible = (levels <= 0) & component.is_logged
    values = np.log(np.where(impossible, np.nan, levels)) if component.is_logged else levels
    present = np.flatnonzero(~np.isnan(values))
    excess, scores = np.full(len(values), np.nan), np.full(len(values), np.nan)
    # Across a gap too, so that a wrong value cannot hide behind a missing month.
    if len(changes := np.diff(values[present])) > 12:
        if component.adjust:
            for month in range(12):
                if (same := present[1:] % 12 == month).any():
                    changes[same] -= np.median(changes[same])
        low, usual, high = np.interp(
            _SHARES * (len(changes) - 1), np.arange(len(changes)), np.sort(changes)
        )
        excess[present[1:]] = changes - usual
        scores = component.sign * excess / ((high - low) / 2.56 or changes.std() or 1)
    return _Series(
        series_id, component, levels, excess, scores, impossible, series_id in snapshot.quarterly
    )


def _lone_outliers(one: _Series, series: list[_Series]) -> NDArray[np.bool_]:
    lone = np.abs(one.scores) > _OUTLYING
    lone[:-_RECENT_MONTHS] = False
    others = [other for other in series if other.series_id not in one.component.series_ids]
    for at in np.flatnonzero(lone).tolist():
        needed = max(_BEARS_OUT, abs(one.scores[at]) / _MOST_AHEAD)
        scores = np.array([_support(one, other, at) for other in others])
        agree, present = (scores > _AGREES).sum(), (scores == scores).sum()
        # Two errors are no slump, so most of those that have the month must agree as well.
        lone[at] = not (scores > needed).any() or 2 * (agree + 1) <= present + 1
    return lone


def _support(one: _Series, other: _Series, at: int) -> float:
    """Return how far another series moved the same way at that time, or NaN if it has no value."""
    # A quarter's change is made of five months' changes, around its first month.
    before, after = {(True, False): (3, 1), (False, True): (1, 3)}.get(
        (one.quarterly, other.quarterly), (0, 0)
    )
    scores = other.scores[max(at - before, 0) : at + after + 1]
    return float(np.fmax.reduce(np.sign(one.scores[at]) * scores))


def _repaired(one: _Series, lone: NDArray[np.bool_]) -> Floats:
    removed = np.where(lone, one.excess, 0)
    for out, back in pairwise(np.flatnonzero(lone)):
        # One wrong value jumps out and back. What the two changes add up to did happen.
        size, left = abs(one.scores[out]), abs(one.scores[out] + one.scores[back])
        is_spike = left < max(_OUTLYING, size / _MOST_AHEAD)
        if is_spike and np.isnan(one.excess[out + 1 : back]).all():
            removed[[out, back]] -= (removed[out] + removed[back]) / 2
    shift: Floats = np.cumsum(removed)
    if not one.component.is_logged:
        return one.levels - shift
    levels = np.where(one.impossible, np.nan, one.levels * np.exp(-shift))
    # A gap would lose the growth across it, which did happen too.
    if len(known := np.flatnonzero(~np.isnan(levels))):
        between = np.interp(np.arange(len(levels)), known, np.log(levels[known]), np.nan, np.nan)
        levels[one.impossible] = np.exp(between[one.impossible])
    return levels


def _describe(one: _Series, suspects: NDArray[np.bool_], snapshot: Snapshot) -> str:
    # The first of the largest, as the month after a wrong value jumps back as far.
    sizes = np.where(suspects, np.nan_to_num(np.abs(one.scores), nan=1), 0)
    at = int(np.argmax(sizes > 0.8 * sizes.max()))
    before = one.levels[:at][~np.isnan(one.levels[:at])]
    after = f", after {before[-1]:,.10g}" if len(before) else ""
    month = snapshot.periods[at].item()
    return (
        f"{one.component.name} ({one.series_id}) is {one.levels[at]:,.10g} in {month:%B %Y}{after}."
    )
