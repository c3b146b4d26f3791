"""An oddity in a vintage, and the helpers that the checks share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tasks.sources.files.cells.text import listing
from warehouse.ledger import Values
from warehouse.vintages import Change


class Oddity(NamedTuple):
    """What is odd about a vintage, compared with `old_load`. A grave one refuses the load.

    `about` has what the vintage did to the series concerned. A quiet oddity is of a kind that
    publishers cause now and then, so only a reading that uses the series mentions it.
    """

    text: str
    is_grave: bool
    old_load: int
    about: Sequence[Change] = ()
    is_quiet: bool = False


def finite(values: Values) -> Values:
    """Drop the missing and infinite values."""
    return values[np.isfinite(values)]


def count_values(values: Values) -> int:
    """Count the values that are not missing."""
    return int(np.count_nonzero(values == values))


def widest_usual(moves: Values) -> float:
    """Return the size beyond which a move is a jump, for a series whose moves have these sizes."""
    return float(2 * np.quantile(np.append(finite(moves), 0), 0.9))


def old_load(change: Change) -> int:
    """Return the load that gave the old values, or 0."""
    return change.follows[1] if change.follows else 0


def month_at(change: Change, at: int) -> np.datetime64:
    """Return the month of a position among the values."""
    return np.datetime64(change.first_month + int(at), "M")


def series_names(changes: list[Change]) -> str:
    """Name the first few series."""
    return listing([change.series_id for change in changes], most=3)


def is_positive(values: Values) -> bool:
    """Tell a level from a balance or a spread, even if a few of its values are damaged."""
    return bool(np.count_nonzero(values <= 0) <= 0.02 * count_values(values))
