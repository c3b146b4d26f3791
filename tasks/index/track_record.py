"""How far to trust an index, in a sentence from its own history."""

import numpy as np

from cliots_engine.cycle.signals import first_signals, judge_signals
from tasks.index.chronology import first_dated_month
from tasks.index.nowcast import Nowcast
from warehouse.snapshots import Snapshot


def describe_track_record(nowcast: Nowcast, snapshot: Snapshot) -> str:
    """Count the known recessions that the history finds. Its parameters were fitted to them."""
    reference = nowcast.definition.chronology
    if nowcast.undated and not reference.recessions:
        return "Its recessions could not be dated, so it is untested."
    begins = np.datetime64(first_dated_month(reference, snapshot), "M")
    first = min(int(np.searchsorted(nowcast.periods, begins)), len(nowcast.periods) - 1)
    history = nowcast.periods[first:], nowcast.in_recession[first:], nowcast.chronology
    signalled, false = first_signals(*history), judge_signals(*history).false_signals
    since = f"since {nowcast.period_at(first).year}"
    false_signals = f"{false or 'no'} false signal{'s' * (false != 1)}"
    if not signalled:
        return f"No recession is known {since}, so it is untested. It gave {false_signals}."
    found = sum(position is not None for position in signalled.values())
    return (
        f"With hindsight it found {found} of its {len(signalled)} "
        f"recession{'s' * (len(signalled) != 1)} {since}, with {false_signals}."
    )
