"""The automatic choice of an order, after TRAMO (Gomez and Maravall, 1997)."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np
from scipy.special import betaincc

from cliots_engine.arima.estimation import Fit, estimate
from cliots_engine.arima.model import Order
from cliots_engine.arrays import Floats
from cliots_engine.seasons import seasonal_share

_BIC_PRECISION = 0.05  # Enough to rank models.
_SEASONAL_UNIT_ROOT = 0.85
_CANCELLING = 0.1  # An AR root this near an MA root says nothing.


def default_order(values: Floats, seasonal_period: int) -> Order:
    """Return ARIMA(0,1,1) with a constant, or the airline model if the series has a season."""
    seasonal = int(has_season(values, seasonal_period))
    return Order(0, 1, 1, 0, seasonal, seasonal, seasonal_period, constant=True)


def choose_order(values: Floats, seasonal_period: int) -> Order:
    """Choose the differences by the size of AR roots, and the rest by BIC.

    `values` has no gap. The limits are d <= 2; p, q <= 3 with p + q <= 4; and P, D, Q <= 1.
    """

    fits: dict[Order, Fit] = {}

    def fitted(order: Order, start: Fit | None = None) -> Fit:
        if order not in fits:
            fits[order] = rough_fit(values, order, start)
        return fits[order]

    def best(orders: list[Order]) -> Fit:
        return min(nested_fits(orders, fitted), key=lambda fit: fit.bic)

    base = default_order(values, seasonal_period)
    if base.seasonal_d:
        undifferenced = replace(base, p=1, seasonal_p=1, seasonal_d=0)
        if fitted(undifferenced).model.seasonal_ar[0] < _SEASONAL_UNIT_ROOT:
            base = undifferenced
    # Under a unit root the estimate falls below 1 - 20/n one time in 100 (Dickey and Fuller).
    unit_root = np.clip(1 - 20 / len(values), 0.6, 0.97)
    for d, limit in enumerate((unit_root, max(unit_root, 0.91), np.inf)):
        base = replace(base, p=1, d=d)
        model = fitted(base).model
        if model.ar[0] < limit or model.ar[0] + model.ma[0] < _CANCELLING:
            break
    most = min(4, len(values) // 20)
    if 1 < seasonal_period <= most:  # The regular lags would stand in for a seasonal one.
        base = best(_seasonal_variants(base)).model.order
    fit = best([replace(base, p=p, q=q) for p, q in product(range(4), repeat=2) if p + q <= most])
    if seasonal_period > 1:
        fit = best(_seasonal_variants(fit.model.order))
    order = fit.model.order
    if order.lost_periods:
        plain = fitted(replace(order, constant=False), fit)
        if 2 * (fit.log_likelihood - plain.log_likelihood) < 1.96**2:
            return plain.model.order
    return order


def rough_fit(values: Floats, order: Order, start: Fit | None) -> Fit:
    """Estimate a model just well enough to rank it."""
    return estimate(values, order, start, _BIC_PRECISION / len(values))


def nested_fits(orders: list[Order], fitted: Callable[[Order, Fit | None], Fit]) -> list[Fit]:
    """Start each model from the likeliest of the earlier ones that it contains."""
    done: list[Fit] = []
    for order in orders:
        nested = [fit for fit in done if _contains(order, fit.model.order)]
        done.append(fitted(order, max(nested, key=lambda f: f.log_likelihood, default=None)))
    return done


def _seasonal_variants(order: Order) -> list[Order]:
    return [replace(order, seasonal_p=p, seasonal_q=q) for p, q in product((0, 1), repeat=2)]


def _contains(order: Order, other: Order) -> bool:
    return all(
        mine >= its for mine, its in zip(vars(order).values(), vars(other).values(), strict=True)
    )


def has_season(values: Floats, period: int) -> bool:
    """Test at 0.1% whether the ranks of the changes differ by season, which no outlier can sway."""
    if period == 1:
        return False
    changes = np.diff(values).round(9)
    n = len(changes)
    share = min(seasonal_share(changes, np.arange(n) % period), 1.0)
    # The F test of an analysis of variance, written for the share that it explains.
    return bool(betaincc((period - 1) / 2, (n - period) / 2, share) < 0.001)
