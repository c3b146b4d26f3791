"""Checks of the values that a vintage revises."""

from collections.abc import Callable, Iterator

import numpy as np

from tasks.ingest.checks.common import (
    Oddity,
    finite,
    is_positive,
    month_at,
    old_load,
    series_names,
    widest_usual,
)
from warehouse.ledger import Months, Values
from warehouse.vintages import Change

# Real revisions move yearly growth by up to half of its usual variation; another series, by all.
_REWRITTEN = 0.7
# Over five years they have moved it by more, so a part of a series must be this long to be judged.
_LONG_STRETCH = 120
# The largest real step is 3.2 times, where M1 was redefined in 2020.
_OTHER_UNITS = 5
# In logarithms, where rescaled months join the others. A few months are often revised together.
_BREAK, _SHORT_BREAK = 0.03, 0.15


def find_rewrites(
    changes: list[Change], step: int, is_rival: Callable[[int], bool], *, whole: bool
) -> Iterator[Oddity]:
    """Find the series that were revised into something else.

    `is_rival` says whether a load came from another publisher.
    """
    flattened: list[Change] = []
    rewritten: list[Change] = []
    overwritten: list[Change] = []
    for change in changes:
        if not change.revised:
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
        elif is_most and not whole and is_rival(old_load(change)) and _is_far(change, given):
            overwritten.append(change)
        elif len(tail := _shifted_tail(change, factors)) and (
            found := _join(change, tail, step, is_quiet=True)
        ):
            yield found
    for group, what, is_grave in [
        # Only a warning: no model fits a constant, so it cannot cause a false signal.
        (flattened, "values that are all the same", False),
        (rewritten, "values that move quite differently, as another series would", True),
        (overwritten, "values that differ much from another source's", False),
    ]:
        if group:
            count = sum(change.revised for change in group)
            text = f"it rewrites {series_names(group)} with {count:,} {what}"
            yield Oddity(text, is_grave, old_load(group[0]), group)


def _is_rewritten(change: Change, given: Months) -> bool:
    """Tell whether changes over a year differ by nearly as much as they vary, in any units."""
    old, new = change.old, np.full(len(change.old), np.nan)
    new[given] = change.new[given]
    if is_positive(old) and is_positive(new):
        old, new = np.log(old), np.log(new)
    else:
        new *= old[given].std() / (new[given].std() or 1)
    growth = old[12:] - old[:-12]
    gaps = finite(np.abs(new[12:] - new[:-12] - growth))
    if len(gaps) < 12:
        return False
    growth = finite(growth)
    usual = np.median(np.abs(growth - np.median(growth)))
    return bool(0 < _REWRITTEN * usual < np.median(gaps))


def _is_far(change: Change, given: Months) -> bool:
    gaps = np.abs(change.new[given] / change.old[given] - 1)
    return len(given) >= 12 and bool(np.median(gaps) > 0.05)


def _shifted_tail(change: Change, factors: Values) -> Months:
    """Return the newest revised months, if they moved alike and by more than a revision does."""
    revised, factors = change.changed[is_revised := np.isfinite(factors)], factors[is_revised]
    if not len(revised) or abs(shift := factors.item(-1) - 1) < _BREAK:
        return revised[:0]
    (unlike,) = (np.abs(factors - 1 - shift) > abs(shift) / 4).nonzero()
    return revised[unlike.item(-1) + 1 :] if len(unlike) else revised


def _join(change: Change, given: Months, step: int, *, is_quiet: bool = False) -> Oddity | None:
    """Find months that are rescaled, and so break from those on either side."""
    joins = (
        at for at in (given.item(0) - step, given.item(-1)) if 0 <= at < len(change.old) - step
    )
    breaks = (_move(change.new, at, step) - _move(change.old, at, step) for at in joins)
    size = max((size for size in breaks if size == size), default=0)
    if size <= (_BREAK if is_quiet or len(given) >= 6 else _SHORT_BREAK):
        return None
    shifts = np.log(change.new[given] / change.old[given])
    if not is_positive(change.old) or not np.isfinite(shifts).all():
        return None
    shift = float(np.median(shifts))
    # A revision moves each month in its own way; a new base moves them all alike.
    if np.mean(np.abs(shifts - shift) < abs(shift) / 4) < 0.8:
        return None
    if size <= widest_usual(np.abs(np.log(change.old[step:] / change.old[:-step]))):
        return None
    where = f"from {month_at(change, given[0])} on" if is_quiet else "where they overlap"
    text = (
        f"{change.series_id} is {_times(np.exp(shift))} its stored values {where}, like a change "
        "of base or units. Growth across the join would be false: load the whole history on the "
        "new base"
    )
    is_grave = not is_quiet and abs(shift) > np.log(_OTHER_UNITS)
    return Oddity(text, is_grave, old_load(change), [change], is_quiet)


def _move(values: Values, at: int, step: int) -> float:
    return abs(float(np.log(values[at + step] / values[at])))


def _step(change: Change, given: Months) -> Oddity | None:
    """Find a series whose units change on the way. New units throughout alter no growth."""
    if len(given) < 4 or not (is_positive(change.old) and is_positive(change.new)):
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
        f"{change.series_id} changes units in {month_at(change, given[at])}: from then on it is "
        f"{_times(np.exp(lasting))} what its earlier months imply"
    )
    return Oddity(text, True, old_load(change), [change])


def _times(factor: float) -> str:
    return f"about {float(f'{factor:.3g}'):,g} times"
