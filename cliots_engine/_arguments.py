"""Checks of the options that callers pass beside a series."""

import math
from collections.abc import Collection
from numbers import Integral, Real

from cliots_engine.errors import EngineError


def whole_number(name: str, value: object, lowest: int, highest: int) -> int:
    """Return `value` if it is a whole number within the limits, both included."""
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not lowest <= int(value) <= highest
    ):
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


def one_of(name: str, value: object, allowed: Collection[object]) -> None:
    """Refuse an option that is not offered."""
    if value not in tuple(allowed):
        raise EngineError(f"{name} is {value!r}. Use one of {', '.join(map(repr, allowed))}.")
