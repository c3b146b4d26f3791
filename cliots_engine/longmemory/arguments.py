"""Checks of the numbers that callers pass beside the series."""

import math
from numbers import Integral, Real

from cliots_engine.errors import EngineError


def whole(name: str, value: object, lowest: int, highest: int) -> int:
    """Return `value` if it is a whole number within the limits, both included."""
    if not isinstance(value, Integral) or not lowest <= int(value) <= highest:
        raise EngineError(f"{name} is {value!r}. Give a whole number from {lowest} to {highest}.")
    return int(value)


def between(name: str, value: object, above: float = -math.inf, below: float = math.inf) -> float:
    """Return `value` if it is a number strictly between the limits."""
    if not isinstance(value, Real) or not above < float(value) < below:
        limits = [f" above {above:g}"] * (above > -math.inf) + [f" below {below:g}"] * (
            below < math.inf
        )
        raise EngineError(f"{name} is {value!r}. Give a finite number{' and'.join(limits)}.")
    return float(value)


def frequency_of(period: object) -> float:
    """Turn a period in observations into radians; an infinite period is frequency zero."""
    if not isinstance(period, Real) or not float(period) >= 2:
        raise EngineError(
            f"A period is {period!r}. Give at least 2 observations, or math.inf for frequency zero."
        )
    return 2 * math.pi / float(period)


def arma_order(order: object) -> tuple[int, int]:
    """Return the pair (p, q)."""
    if not isinstance(order, tuple | list) or len(order) != 2:
        raise EngineError(f"order is {order!r}. Give the pair (p, q); d is estimated.")
    return whole("The order p", order[0], 0, 12), whole("The order q", order[1], 0, 12)
