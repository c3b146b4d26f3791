"""Dating recessions after the fact, from probabilities."""

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.cycle.chronology import Chronology, Periods, Recession
from cliots_engine.cycle.decision import DecisionRule


def date_from_probabilities(periods: Periods, smoothed_probability: Floats) -> Chronology:
    """Date each spell above one half: the month before it is the peak, its last the trough.

    A spell under way in the first month has no peak and is left out; one still under way in the
    last has no trough.

    Args:
        periods: The months, in order.
        smoothed_probability: Each month's probability of recession, given all the data.
    """
    states = DecisionRule().in_recession(smoothed_probability)
    turns = [periods[at].item() for at in np.flatnonzero(np.diff(states))][int(states[0]) :]
    return Chronology(tuple(Recession(*turns[i : i + 2]) for i in range(0, len(turns), 2)))
