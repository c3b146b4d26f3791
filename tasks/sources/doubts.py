"""What can be odd about a vintage, beside the one that it follows.

Each limit lies beyond the worst case among the real vintages that the tests load: FRED-MD's, the
Philadelphia Fed's and the Bundesbank's. One odd value is no matter for the gate, because it may be
true: the run that uses it says so.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tasks.sources.cells.text import listing
from warehouse.ledger import Months, Values
from warehouse.vintages import Change

# Real revisions move yearly growth by up to half of its usual variation; another series, by all.
_REWRITTEN = 0.7
# Over five years they have moved it by more, so a part of a series must be this long to be judged.
_LONG_STRETCH = 120
# The largest real step is 3.2 times, where M1 was redefined in 2020.
_OTHER_UNITS = 5
# No real month has tripled, or cut to a third, most of a file's series.
_LEAP = 3
# Claims rose twelvefold in March 2020, so one series must leap much further.
_LONE_LEAP = 50
_LAG_MONTHS = 2  # By which one publisher may trail another.
# A few related series may retrace their steps together, but they do not jump back together.
_COPIES_THAT_JUMP, _ODD_COPIES, _SURE_COPIES = 3, 6, 9
_COPIES_TRIED = 24  # A sample of a wide file's series tells as much as all.


class Doubt(NamedTuple):
    """What is odd about a vintage, beside that of load `held_load`. A grave doubt refuses it.

    `about` has what the vintage did to the series concerned.
    """

    text: str
    is_grave: bool
    held_load: int
    about: Sequence[Change] = ()


def find_losses(
    changes: list[Change], series: int, load_id: int, may_lag: Callable[[int], bool]
) -> Iterator[Doubt]:
    """Find the months and series that are gone. It is grave if most of the `series` lost some.

    `may_lag` tells whether the vintage may well end a month or two before that of a given load.
    """
    emptied = [change for change in changes if change.withdrawn and not _count(change.new)]
    losers = [change for change in changes if change.withdrawn and _count(change.new)]
    half = (series - len(emptied)) / 2
    if emptied:
        text = f"it has no values for {_names(emptied)}, so those held are withdrawn"
        yield Doubt(text, False, _held_load(emptied[0]), emptied)
    # Within one table of vintages, a publisher often began again with a year or two on a new base.
    thinned = [c for c in losers if _held_load(c) != load_id and 2 * c.withdrawn > _count(c.old)]
    if cut := [change for change in losers if _last(change.new) < _last(change.old)]:
        worst = max(cut, key=lambda change: _last(change.old) - _last(change.new))
        now, was, held = _last(worst.new), _last(worst.old), _held_load(worst)
        text = (
            f"it is cut short, ending in {_month(worst, now)} for {_names(cut)}, while values up "
            f"to {_month(worst, was)} are held"
        )
        lags = was - now <= _LAG_MONTHS and may_lag(held)
        yield Doubt(text, len(cut) > half and not lags, held, cut)
    elif thinned and len(thinned) > half:
        lost = sum(change.withdrawn for change in thinned)
        text = f"it lacks most of the history of {_names(thinned)}, {lost:,} values"
        yield Doubt(text, True, _held_load(thinned[0]), thinned)


def find_leaps(changes: list[Change], step: int) -> Iterator[Doubt]:
    """Find the newest months in other units, where no overlap can show it."""
    grown, leapt = [change for change in changes if change.added], []
    for change in grown:
        # From before the new months, and before the last two, which are often revised.
        at, back = change.changed.item(-1), step * min(max(change.added + 1, 3), 13)
        if at < back:
            continue
        start, end = change.new.item(at - back), change.new.item(at)
        if not (0 <= end < start / _LEAP or end > start * _LEAP) or not _is_steady(
            change.old, step
        ):
            continue
        example = f"{change.series_id} goes from {start:g} to {end:g}"
        sizes = np.abs(np.log(change.new[[at - step, at]] / start))
        if np.isfinite(sizes).all() and sizes.min() > np.log(_LONE_LEAP):
            text = f"{example} in its newest months, as with other units"
            yield Doubt(text, True, _held_load(change), [change])
        leapt.append((change, example))
    if len(leapt) > max(len(grown) / 2, 1):
        group, (change, example) = [change for change, _ in leapt], leapt[0]
        text = f"{_names(group)} all leap at the end, as with other units or zeros: {example}"
        yield Doubt(text, True, _held_load(change), group)


def find_copied_month(changes: list[Change], step: int) -> Iterator[Doubt]:
    """Find a newest month that repeats an earlier one in most series, and may pass for a slump."""
    grown = [change for change in changes if change.added]
    tried = grown[:: len(grown) // _COPIES_TRIED + 1]
    copies: dict[tuple[int, int], list[Change]] = defaultdict(list)
    for change in tried:
        at = change.changed.item(-1)
        (twins,) = (change.new[:at] == change.new[at]).nonzero()
        # Policy rates return to old levels together, but each has held that level many times.
        if len(twins) == 1:
            copies[change.first_month + twins.item(), change.first_month + at].append(change)
    for months, group in copies.items():
        jumps = sum(_ends_in_a_jump(change, step) for change in group)
        is_grave = jumps >= _COPIES_THAT_JUMP or len(group) >= _SURE_COPIES
        if 3 * len(group) > len(tried) and (is_grave or len(group) >= _ODD_COPIES):
            source, copy = (np.datetime64(month, "M") for month in months)
            text = f"its values for {copy} are those of {source}, as if copied: {_names(group)}"
            yield Doubt(text, is_grave, _held_load(group[0]), grown)


def _ends_in_a_jump(change: Change, step: int) -> bool:
    values = change.new[: change.changed.item(-1) + 1]
    values = np.log(values) if _is_positive(values) else values
    moves = np.abs(values[step:] - values[:-step])
    return bool(moves[-1] > 2 * np.quantile(np.append(_finite(moves[:-1]), 0), 0.9))


def find_rewrites(
    changes: list[Change], step: int, is_rival: Callable[[int], bool], *, whole: bool
) -> Iterator[Doubt]:
    """Find the series that were revised into something else. `is_rival` tells another source."""
    flattened: list[Change] = []
    rewritten: list[Change] = []
    overwritten: list[Change] = []
    for change in changes:
        if change.revised < (2 if whole else 1):
            continue
        factors = change.new[change.changed] / change.old[change.changed]
        low, high = np.fmin.reduce(factors), np.fmax.reduce(factors)
        if low > 0.98 and high < 1.02:
            continue
        given = change.given[np.isfinite(change.old[change.given] + change.new[change.given])]
        is_most = 2 * change.revised > len(given)
        judged = given if is_most else change.changed[np.isfinite(factors)]
        if (is_most or len(judged) >= _LONG_STRETCH) and _is_rewritten(change, judged):
            (rewritten if np.ptp(change.new[judged]) else flattened).append(change)
            continue
        found = None if whole else _join(change, given, step)
        if not found and (low < 1 / _OTHER_UNITS or high > _OTHER_UNITS):
            found = _step(change, given)
        if found:
            yield found
        elif is_most and not whole and is_rival(_held_load(change)) and _is_far(change, given):
            overwritten.append(change)
    for group, what, is_grave in [
        # No model fits a constant, so it can pass for nothing.
        (flattened, "values that are all the same", False),
        (rewritten, "values that move quite differently, as another series would", True),
        (overwritten, "values that differ much from another source's", False),
    ]:
        if group:
            count = sum(change.revised for change in group)
            text = f"it rewrites {_names(group)} with {count:,} {what}"
            yield Doubt(text, is_grave, _held_load(group[0]), group)


def _is_rewritten(change: Change, given: Months) -> bool:
    """Tell whether changes over a year differ by nearly as much as they vary, in any units."""
    old, new = change.old, np.full(len(change.old), np.nan)
    new[given] = change.new[given]
    if _is_positive(old) and _is_positive(new):
        old, new = np.log(old), np.log(new)
    else:
        new *= old[given].std() / (new[given].std() or 1)
    growth = old[12:] - old[:-12]
    gaps = _finite(np.abs(new[12:] - new[:-12] - growth))
    if len(gaps) < 12:
        return False
    growth = _finite(growth)
    usual = np.median(np.abs(growth - np.median(growth)))
    return bool(0 < _REWRITTEN * usual < np.median(gaps))


def _is_far(change: Change, given: Months) -> bool:
    gaps = np.abs(change.new[given] / change.old[given] - 1)
    return len(given) >= 12 and bool(np.median(gaps) > 0.05)


def _join(change: Change, given: Months, step: int) -> Doubt | None:
    """Find a partial file that rescales its months, and so breaks from those on either side."""
    shifts = np.log(change.new[given] / change.old[given])
    if not _is_positive(change.old) or not np.isfinite(shifts).all():
        return None
    shift = float(np.median(shifts))
    # A revision moves each month in its own way; a new base moves them all alike.
    if np.mean(np.abs(shifts - shift) < abs(shift) / 4) < 0.8:
        return None
    old, new = (np.log(v[step:] / v[:-step]) for v in (change.old, change.new))
    joins = [at for at in (given[0] - step, given[-1]) if 0 <= at < len(old)]
    usual = np.quantile(np.append(_finite(np.abs(old)), 0), 0.9)
    least = max(0.03 if len(given) >= 6 else 0.15, 2 * usual)
    if not any(abs(new[at]) - abs(old[at]) > least for at in joins):
        return None
    text = (
        f"{change.series_id} is {_times(np.exp(shift))} its stored values where they overlap, like "
        "a change of base or units. Growth across the join would be false: load the whole history "
        "on the new base"
    )
    return Doubt(text, abs(shift) > np.log(_OTHER_UNITS), _held_load(change), [change])


def _step(change: Change, given: Months) -> Doubt | None:
    """Find a series whose units change on the way. New units throughout alter no growth."""
    if len(given) < 4 or not (_is_positive(change.old) and _is_positive(change.new)):
        return None
    given = given[(change.old[given] > 0) & (change.new[given] > 0)]
    old, new = np.log(change.old[given]), np.log(change.new[given])
    shifts = new - old
    at = int(np.abs(np.diff(shifts)).argmax()) + 1
    lasting = np.median(shifts[at:]) - np.median(shifts[:at])
    mends = abs(new[at] - new[at - 1]) < abs(old[at] - old[at - 1])
    if min(at, len(given) - at) < 2 or abs(lasting) < np.log(_OTHER_UNITS) or mends:
        return None
    text = (
        f"{change.series_id} changes units in {_month(change, given[at])}: from then on it is "
        f"{_times(np.exp(lasting))} what its earlier months imply"
    )
    return Doubt(text, True, _held_load(change), [change])


def _is_positive(values: Values) -> bool:
    """Tell a level from a balance or a spread, even if a few of its values are damaged."""
    return bool(np.count_nonzero(values <= 0) <= 0.02 * _count(values))


def _is_steady(values: Values, step: int) -> bool:
    factors = _finite(np.log(values[3 * step :] / values[: -3 * step]))
    return _is_positive(values) and len(factors) >= 12 and np.quantile(np.abs(factors), 0.95) < 0.4


def _finite(values: Values) -> Values:
    return values[np.isfinite(values)]


def _count(values: Values) -> int:
    return int(np.count_nonzero(values == values))


def _last(values: Values) -> int:
    return int(np.flatnonzero(values == values)[-1])


def _held_load(change: Change) -> int:
    return change.follows[1] if change.follows else 0


def _month(change: Change, at: int) -> np.datetime64:
    return np.datetime64(change.first_month + int(at), "M")


def _names(changes: list[Change]) -> str:
    return listing([change.series_id for change in changes], most=3)


def _times(factor: float) -> str:
    return f"about {float(f'{factor:.3g}'):,g} times"
