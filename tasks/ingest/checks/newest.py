"""Checks of the months that a vintage adds."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from tasks.ingest.checks.common import (
    Oddity,
    finite,
    is_positive,
    old_load,
    series_names,
    widest_usual,
)
from warehouse.ledger import Values
from warehouse.vintages import Change

# Real months have tripled a few related series, or cut them to a third, but each by its own factor.
_LEAP = 3
# Claims rose twelvefold in March 2020, so one series must leap much further.
_LONE_LEAP = 50
# A few related series may retrace their steps together, but they do not jump back together.
_COPIES_THAT_JUMP, _ODD_COPIES, _SURE_COPIES = 3, 6, 9
_COPIES_TRIED = 24  # A sample of a wide file's series is enough.


def find_leaps(changes: list[Change], step: int) -> Iterator[Oddity]:
    """Find the newest months in other units, when there are no stored values to compare with."""
    grown, leapt = [change for change in changes if change.added], []
    for change in grown:
        # From before the new months, and before the last two, which are often revised.
        at, back = change.changed.item(-1), step * min(max(change.added + 1, 3), 13)
        if at < back:
            continue
        start, end = change.new.item(at - back), change.new.item(at)
        is_leap = start > 0 and (0 <= end < start / _LEAP or end > start * _LEAP)
        if not is_leap or not _is_steady(change.old, step):
            continue
        example = f"{change.series_id} goes from {start:g} to {end:g}"
        sizes = np.abs(np.log(change.new[[at - step, at]] / start))
        if np.isfinite(sizes).all() and sizes.min() > np.log(_LONE_LEAP):
            text = f"{example} in its newest months, as with other units"
            yield Oddity(text, True, old_load(change), [change])
        leapt.append((change, example, end / start))
    if len(leapt) > max(len(grown) / 2, 1):
        group, (change, example, _) = [change for change, *_ in leapt], leapt[0]
        factors = np.sort([factor for *_, factor in leapt])
        alike = np.searchsorted(factors, 1.25 * factors, "right") - np.arange(len(factors))
        is_grave = alike.max() > max(len(grown) / 2, 1)
        text = f"{series_names(group)} all leap at the end, as with other units or zeros: {example}"
        yield Oddity(text, is_grave, old_load(change), group)


def find_copied_month(changes: list[Change], step: int) -> Iterator[Oddity]:
    """Find a newest month that repeats an earlier one in most series, and may pass for a slump."""
    grown = [change for change in changes if change.added]
    tried = grown[:: len(grown) // _COPIES_TRIED + 1]
    copies: dict[tuple[int, int], list[Change]] = defaultdict(list)
    for change in tried:
        at = change.changed.item(-1)
        (twins,) = (change.new[:at] == change.new[at]).nonzero()
        # Policy rates return to old levels together, but each has been at that level many times.
        if len(twins) == 1 and (twins.item() < at - step or not _is_sticky(change.old, step)):
            copies[change.first_month + twins.item(), change.first_month + at].append(change)
    for months, group in copies.items():
        if 3 * len(group) <= len(tried):
            continue
        jumps = sum(_ends_in_a_jump(change, step) for change in group)
        is_grave = jumps >= _COPIES_THAT_JUMP or len(group) >= _SURE_COPIES
        if is_grave or len(group) >= _ODD_COPIES:
            source, copy = (np.datetime64(month, "M") for month in months)
            text = (
                f"its values for {copy} are those of {source}, as if copied: {series_names(group)}"
            )
            yield Oddity(text, is_grave, old_load(group[0]), grown)


def _is_steady(values: Values, step: int) -> bool:
    factors = finite(np.log(values[3 * step :] / values[: -3 * step]))
    return is_positive(values) and len(factors) >= 12 and np.quantile(np.abs(factors), 0.95) < 0.4


def _is_sticky(values: Values, step: int) -> bool:
    """Tell a series that often stays as it was, such as a pay scale."""
    moves = finite(values[step:] - values[:-step])
    return bool(np.count_nonzero(moves) <= len(moves) / 2)


def _ends_in_a_jump(change: Change, step: int) -> bool:
    values = change.new[: change.changed.item(-1) + 1]
    values = np.log(values) if is_positive(values) else values
    moves = np.abs(values[step:] - values[:-step])
    return bool(moves[-1] > widest_usual(moves[:-1]))
