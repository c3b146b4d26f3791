"""Boutahar and Royer-Carenzi's comparison of models on values that none of them has seen."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from cliots_engine.arima.history import History
from cliots_engine.arima.projection import Projection
from cliots_engine.arima.results import Comparison
from cliots_engine.arrays import Floats

_MOST_BY_DEFAULT = 120


def split(history: History, held_out: int | None = None) -> tuple[Floats, int]:
    """Return the values to fit, up to the last one observed, and the number of periods after it.

    By default the last tenth is held out.
    """
    n = len(history.values)
    kept = history.values[: n - (held_out or min(n // 10, _MOST_BY_DEFAULT))]
    stop = int(np.flatnonzero(~np.isnan(kept))[-1]) + 1
    return kept[:stop], n - stop


def score(history: History, projections: Sequence[Projection]) -> tuple[Comparison, int]:
    """Score forecasts of the last values on the series' own scale; also return the best's place."""
    actual = history.series.iloc[-len(projections[0].mean) :]
    names = pd.Index([projection.chosen.model for projection in projections], name="model")
    paths = np.array([history.in_units(projection.mean) for projection in projections])
    seen = actual.notna().to_numpy()
    truth = actual.to_numpy()[seen]
    misses = np.abs(paths[:, seen] - truth)
    rmse = np.hypot.reduce(misses, axis=1) / np.sqrt(len(truth))
    scores = pd.DataFrame(
        {
            "rmse": rmse,
            "mape": 100 * np.mean(misses / np.abs(truth), axis=1) if truth.all() else np.nan,
            "passes": [projection.chosen.passes for projection in projections],
        },
        index=names,
    )
    forecasts = pd.DataFrame(paths.T, index=actual.index, columns=names)
    comparison = Comparison(scores.sort_values("rmse", kind="stable"), actual, forecasts)
    return comparison, int(rmse.argmin())
