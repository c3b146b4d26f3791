"""The Theta method (Assimakopoulos and Nikolopoulos, 2000), which needs no diagnosis.

It is put together from statsmodels' parts, since its `ThetaModel` fixes the first level and takes
the variance from the series with its seasons left in.
"""

import warnings

import numpy as np
from scipy.special import ndtri
from statsmodels.tsa.exponential_smoothing.ets import ETSModel
from statsmodels.tsa.seasonal import seasonal_decompose
from statsmodels.tsa.stattools import acf

from cliots_engine.arima.projection import Path
from cliots_engine.arima.selection import has_season
from cliots_engine.arrays import Floats


def shows_seasons(values: Floats, period: int) -> bool:
    """Say whether two years or more show seasons, by either of two tests.

    One is the Theta method's own: the autocorrelation at a year, at 10%. A trend can hide the
    seasons from it, but not from the other, on the ranks of the changes.
    """
    if period == 1 or len(values) < 2 * period:
        return False
    *shorter, yearly = acf(values, nlags=period)[1:]
    error = np.sqrt((1 + 2 * np.dot(shorter, shorter)) / len(values))
    return bool(abs(yearly) > ndtri(0.95) * error) or has_season(values, period)


def project_theta(values: Floats, period: int, steps: int, *, in_logs: bool) -> Path:
    """Forecast a series that has no gap, with its seasons taken out and put back.

    The seasons are factors if the series is positive and not in logs, and otherwise terms to add.
    """
    n = len(values)
    factors, terms = np.ones(n + steps), np.zeros(n + steps)
    if shows_seasons(values, period):
        if values.min() > 0 and not in_logs:
            factors += np.resize(_seasons(values, period, "multiplicative"), n + steps)
        else:
            terms += np.resize(_seasons(values, period, "additive"), n + steps)
    adjusted = (values - terms[:n]) / factors[:n]
    origin, unit = adjusted[0], np.diff(adjusted).std()
    mean, error = _smoothed((adjusted - origin) / unit, steps)
    return Path((origin + unit * mean) * factors[n:] + terms[n:], unit * error * factors[n:])


def _seasons(values: Floats, period: int, form: str) -> Floats:
    """Return each season's distance from the trend, by the classical decomposition.

    Means of a few years are partly noise, so they are shrunk by James and Stein's rule.
    """
    parts = seasonal_decompose(values, form, period=period)
    effects, noise = parts.seasonal[:period], parts.resid
    if form == "multiplicative":
        effects, noise = effects - 1, (noise - 1) * parts.seasonal
    noise = noise[~np.isnan(noise)]
    variance = noise @ noise / max(len(noise) - period, 1) * period / len(noise)
    shrunk: Floats = effects * np.clip(1 - (period - 3) * variance / (effects @ effects), 0, 1)
    return shrunk


def _smoothed(values: Floats, steps: int) -> tuple[Floats, Floats]:
    """Simple exponential smoothing, plus half the linear trend (Hyndman and Billah, 2003)."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The optimum is often on a boundary, which is harmless.
        fit = ETSModel(values).fit(disp=False)
    n, alpha, later = len(values), fit.smoothing_level, np.arange(steps)
    slope = np.polyfit(np.arange(n), values, 1)[0]
    drift = slope / 2 * (later + (1 - (1 - alpha) ** n) / alpha)
    # Errors often grow with the level, and a calm spell is no promise, so the larger one counts.
    variance = max(fit.sse / (n - 2), np.mean(fit.resid[-(n // 3) :] ** 2))
    return fit.level[-1] + drift, np.sqrt(variance * (1 + alpha**2 * later))
