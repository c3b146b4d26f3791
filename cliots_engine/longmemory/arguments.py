"""Checks of the numbers that callers pass beside the series."""

import math
from itertools import product
from numbers import Real

from cliots_engine._arguments import whole_number
from cliots_engine.errors import EngineError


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
    return whole_number("The order p", order[0], 0, 12), whole_number(
        "The order q", order[1], 0, 12
    )


def arma_orders(order: object, most: int) -> tuple[tuple[int, int], ...]:
    """Return the one order given, or for "bic" all with p and q up to `most`, the largest last."""
    if isinstance(order, str) and order == "bic":
        return tuple(product(range(most + 1), range(most + 1)))
    return (arma_order(order),)
