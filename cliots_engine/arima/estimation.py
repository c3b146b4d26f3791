"""Exact maximum likelihood, fast enough to repeat a hundred times in one outlier search."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dposv
from scipy.optimize import leastsq

from cliots_engine.arima.model import Arima, Order
from cliots_engine.arima.recursions import filtered, whitened
from cliots_engine.arrays import Floats

_LARGEST_PARTIAL = 0.9999
# Keeps the equations regular when gaps cannot all be told apart, as when every May is missing.
RIDGE = 1e-10


@dataclass(frozen=True)
class Fit:
    """An estimated model. `angles` is the optimiser's point, from which a refit can start."""

    model: Arima
    angles: Floats
    log_likelihood: float
    bic: float


def estimate(
    values: Floats, order: Order, start: Fit | None = None, tolerance: float = 1e-9
) -> Fit:
    """Maximise the exact Gaussian likelihood of the differenced series.

    The constant and the variance are concentrated out, and what remains is a sum of squares
    (Ansley, 1979). Each NaN gets a dummy regressor and a term in the determinant, which gives the
    likelihood of the observed values alone (Gomez, Maravall and Pena, 1999).
    """
    gaps = np.flatnonzero(np.isnan(values))
    # A level far from zero would cost digits, and matters only if nothing in the model removes it.
    centred = values - np.nanmean(values) if order.has_free_level else values
    columns = differenced_with_gaps(centred, order)
    if order.constant:
        columns = np.column_stack([columns, np.ones(len(columns))])
    n = len(columns) - len(gaps)
    ridge = RIDGE * np.eye(columns.shape[1] - 1)

    def scaled_errors(angles: Floats) -> Floats:
        white, log_determinant = whitened(*_model_at(angles, order).polynomials(), columns)
        errors, regressors = white[:, 0], white[:, 1:]
        if ridge.size:
            products = white.T @ white
            root, effects, _ = dposv(products[1:, 1:] + ridge, products[1:, :1])
            errors = errors - regressors.dot(effects[:, 0])
            if len(gaps):
                log_determinant += 2 * np.log(root.diagonal()[: len(gaps)]).sum()
        if not math.isfinite(log_determinant):  # Several roots at the unit circle: turn back.
            return np.full(len(errors), 1e50)
        scaled: Floats = errors * math.exp(log_determinant / (2 * n))
        return scaled

    angles = _first_angles(order, start)
    with np.errstate(invalid="ignore", divide="ignore"):
        if order.arma_terms:
            budget = 40 * (order.arma_terms + 1)
            angles = leastsq(
                scaled_errors, angles, full_output=True, ftol=tolerance, maxfev=budget, factor=0.3
            )[0]
        variance = max(float(np.sum(scaled_errors(angles) ** 2)) / n, 1e-300)
    log_likelihood = -n / 2 * float(np.log(2 * np.pi * variance) + 1)
    bic = -2 * log_likelihood + (order.arma_terms + order.constant) * float(np.log(n))
    return Fit(_model_at(angles, order), angles, log_likelihood, bic)


def differenced_with_gaps(values: Floats, order: Order) -> Floats:
    """Return as columns the differences of the series, zero in its gaps, and of a dummy a gap."""
    gaps = np.flatnonzero(np.isnan(values))
    levels = np.zeros((len(values), 1 + len(gaps)))
    levels[:, 0] = np.nan_to_num(values)
    levels[gaps, 1 + np.arange(len(gaps))] = 1
    return filtered(order.differencing(), np.ones(1), levels)[order.lost_periods :]


def _first_angles(order: Order, start: Fit | None) -> Floats:
    """Carry over the partial autocorrelations that `start` has, and set the others to zero."""
    partials = np.zeros(order.arma_terms)
    if start is not None:
        old, new = (
            [
                (name, lag)
                for name in ("p", "q", "seasonal_p", "seasonal_q")
                for lag in range(getattr(o, name))
            ]
            for o in (start.model.order, order)
        )
        known = dict(zip(old, np.cos(start.angles), strict=True))
        partials[:] = [known.get(term, 0) for term in new]
    # The cosine is flat at the boundary, so a start there could never leave it.
    angles: Floats = np.arccos(partials.clip(-0.99, 0.99))
    return angles


def _model_at(angles: Floats, order: Order) -> Arima:
    """Read the cosines as partial autocorrelations: any point is stationary and invertible."""
    partials = iter((_LARGEST_PARTIAL * np.cos(angles)).tolist())
    factors = []
    for size, sign in ((order.p, -1), (order.q, 1), (order.seasonal_p, -1), (order.seasonal_q, 1)):
        terms: list[float] = []
        for _ in range(size):
            last = next(partials)
            terms = [a + sign * last * b for a, b in zip(terms, terms[::-1], strict=True)] + [last]
        factors.append(tuple(terms))
    return Arima(order, *factors)
