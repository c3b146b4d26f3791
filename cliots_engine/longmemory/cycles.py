"""One fitted cycle: the interval of its period, and its name."""

import math
from dataclasses import dataclass

import pandas as pd

from cliots_engine._labels import day_steps, month_steps
from cliots_engine.longmemory.criteria import Criterion
from cliots_engine.longmemory.model import Model

# Years. The classical lengths (40 months, 7 to 11, 22, and 48 to 60), widened until they meet.
_NAMES = (("Kitchin", 2, 6), ("Juglar", 6, 14), ("Kuznets", 14, 35), ("Kondratieff", 35, 70))

# Around a pole the log-likelihood falls away like a random walk with drift, as around a change
# point, not like a parabola. Its largest rise is then below x with probability (1 - exp(-x))^2.
_DROP_95 = -math.log(1 - math.sqrt(0.95))


@dataclass(frozen=True)
class Cycle:
    """One factor (1 - 2 eta B + B^2)^d of a GARMA model.

    `period` and its 95% `interval` are in observations; an infinite period is plain long memory.
    `years` and `name` are None when the calendar is unknown. `significant` says that d is above
    zero, allowing for the search over frequencies. `stationary` and `invertible` are False when d
    ends on that boundary.
    """

    period: float
    interval: tuple[float, float]
    eta: float
    d: float
    standard_error: float
    years: float | None
    name: str | None
    significant: bool
    stationary: bool
    invertible: bool


def period_of(frequency: float) -> float:
    """Return the period, in observations, of a frequency in radians."""
    # Rounding gives a period that the caller fixed back exactly.
    return round(math.tau / frequency, 10) if frequency else math.inf


def period_interval(criterion: Criterion, model: Model, position: int) -> tuple[float, float]:
    """Span the periods for one factor that a likelihood-ratio test at 5% does not reject."""
    factors, harmonic = list(model.factors), math.tau / criterion.n
    fitted, best = factors[position], criterion.cost(model)
    ends = []
    for side, limit in ((1, math.pi), (-1, 0.0)):
        frequency = end = fitted.frequency
        step, drop = harmonic / 16, 0.0
        # The likelihood is rugged, so walk on well past the first rejection.
        while frequency != limit and drop < 4 * _DROP_95:
            was_inside = drop < _DROP_95
            frequency = min(max(frequency + side * step, 0.0), math.pi)
            factors[position] = fitted._replace(frequency=frequency)
            drop = criterion.cost(model._replace(factors=tuple(factors))) - best
            if was_inside or drop < _DROP_95:
                end = frequency
            step *= 1.1
        ends.append(period_of(end))
    return ends[0], ends[1]


def observations_a_year(index: pd.Index) -> float | None:
    """Read the sampling rate from dates, or from an index named "year"."""
    if (months := month_steps(index)) is not None:
        return 12 / float(months[0])
    days = day_steps(index)
    return None if days is None else 365.25 / float(days.mean())


def cycle_name(years: float) -> str | None:
    """Name a cycle by its length alone."""
    if years < 1.1 and abs(1 / years - round(1 / years)) < 0.05:
        return "seasonal"
    return next((name for name, shortest, longest in _NAMES if shortest <= years < longest), None)
