"""Series for the switching tests: simulated from known parameters, and real."""

from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd

from cliots_engine.switching import SwitchingModel, SwitchingParameters

# Span in months, and sign.
COMPONENTS = {
    "UNRATE": (5, -1),
    "IPMANSICS": (3, 1),
    "HWI": (3, 1),
    "USCONS": (3, 1),
    "CMRMTSPLx": (3, 1),
    "CLAIMSx": (3, -1),
}
PAPER_COMPONENTS = list(COMPONENTS)[:4]
PLAIN = {"means": (-2.0, 1.0), "sigmas": (1.0, 1.0), "transition": ((0.88, 0.12), (0.03, 0.97))}
THREE = {
    "means": (-3.0, 0.0, 3.0),
    "sigmas": (1.0, 1.0, 1.0),
    "transition": ((0.85, 0.1, 0.05), (0.04, 0.92, 0.04), (0.03, 0.07, 0.9)),
}
SLOPES = {"transition_slopes": ((0.0, 0.4), (-0.5, 0.0)), "covariate_mean": 10.0}


def parameters(model=None, **changes):
    model = model or SwitchingModel()
    return SwitchingParameters(model=model, **(PLAIN if model.regimes == 2 else THREE) | changes)


def simulate(truth, months=500, seed=0):
    """Return a series and its covariate, or None, written straight from the model's formulas."""
    rng = np.random.default_rng(seed)
    degrees, driven = truth.degrees_of_freedom, truth.transition_slopes is not None
    errors = rng.standard_t(degrees, months) if degrees else rng.normal(size=months)
    x = 2 * rng.normal(size=months)
    x -= x.mean()
    slopes = np.array(truth.transition_slopes) if driven else np.zeros_like(truth.transition)
    regimes, y = [1] * (truth.model.order + 1), [truth.means[1]] * truth.model.order
    for t in range(months):
        odds = np.array(truth.transition[regimes[-1]]) * np.exp(slopes[regimes[-1]] * x[t])
        now = int(np.searchsorted(odds.cumsum(), rng.random() * odds.sum()))
        value = truth.means[now] + truth.sigmas[now] * errors[t]
        for lag, phi in enumerate(truth.autoregression, 1):
            then = regimes[-lag] if truth.model.form == "mean" else now
            value += phi * (y[-lag] - truth.means[then])
        regimes.append(now)
        y.append(value)
    return np.array(y[-months:]), x + truth.covariate_mean if driven else None


@cache
def snapshot():
    with files("tasks").joinpath("sources/snapshot/2026-08.csv.gz").open("rb") as file:
        levels = pd.read_csv(file, compression="gzip", index_col="period")
    return levels.set_axis(pd.PeriodIndex(levels.index, freq="M"))


def vintage(path):
    levels = pd.read_csv(path, skiprows=[1]).dropna(subset="sasdate")
    return levels.set_index(pd.to_datetime(levels.pop("sasdate"), format="mixed").dt.to_period("M"))


def growth(name, levels=None):
    span, sign = COMPONENTS[name]
    levels = snapshot() if levels is None else levels
    return (sign * np.log(levels[name]).diff(span)).loc["1965-01":]


def without_2020(y):
    return y.mask((y.index >= "2020-03") & (y.index <= "2020-12"))
