"""Score `forecast` on 160 series of the M3 competition, beside R's `thetaf` on the same series.

MASE is the mean absolute error, over that of the seasonal naive forecast inside the sample.
Coverage is the share of the held-out values that the 95% intervals hold.

The series are then cut short, to 14, 20 and 28 values, and the values that follow are forecast.
There the peer is the same average with normal intervals and a drift that is taken to last. The
interval score is the width plus 40 times any miss, over MASE's scale; lower is better.
"""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy.special import ndtri
from scipy.stats import sem

from benchmarks.measure import reference_data, show
from cliots_engine.arima import forecast, forecasting
from cliots_engine.arrays import Floats
from tasks.diagnostics.periods import FREQUENCY_NAMES


def m3_series(folder: Path) -> Iterator[tuple[str, int, Floats, Floats]]:
    """Yield each series' name, its periods a year, and its known and held-out values."""
    for name, rows in pd.read_csv(folder / "series" / "m3_sample.csv").groupby("id"):
        known, held_out = (rows["value"][rows["part"] == p].to_numpy() for p in ("train", "test"))
        yield str(name), int(rows["frequency"].iloc[0]), known, held_out


def scores_of_r(folder: Path) -> pd.DataFrame:
    """Return `period`, `mase` and `coverage` of R's Theta, by series."""
    scores = pd.read_csv(folder / "reference" / "m3_r_scores.csv", index_col="id")
    return scores.loc[scores["method"] == "theta", ["period", "mase", "coverage"]]


def mase(forecasts: Floats, known: Floats, held_out: Floats, period: int) -> float:
    naive = np.abs(known[period:] - known[:-period]).mean()
    return float(np.abs(held_out - forecasts).mean() / naive)


def cut_short(folder: Path) -> pd.DataFrame:
    """Score the forecasts from each series' first values, with and without the wider intervals."""
    rows = []
    for (_, period, *parts), n in product(m3_series(folder), (14, 20, 28)):
        known, held_out = np.split(np.concatenate(parts), [n, n + len(parts[1])])[:2]
        if len(held_out) < len(parts[1]):
            continue
        ahead = forecast(known, len(held_out), period=period).forecast
        with patch.object(forecasting, "with_uncertain_drift", lambda path, *_: path):
            plain = forecast(known, len(held_out), period=period).forecast
        row: dict[str, float] = {"period": period}
        for name, table, margin in (
            ("ours", ahead, ahead["upper"] - ahead["value"]),
            ("plain", plain, ndtri(0.975) * plain["standard_error"]),
        ):
            values = table["value"].to_numpy()
            misses = (np.abs(held_out - values) - margin).clip(lower=0)
            scale = np.abs(known[period:] - known[:-period]).mean()
            row[f"{name} MASE"] = mase(values, known, held_out, period)
            row[f"{name} coverage"] = (misses == 0).mean()
            row[f"{name} interval score"] = (2 * margin + 40 * misses).mean() / scale
        rows.append(row)
    return pd.DataFrame(rows)


def main() -> None:
    folder, ours = reference_data(), {}
    for name, period, known, held_out in m3_series(folder):
        ahead = forecast(known, len(held_out), period=period).forecast
        ours[name] = {
            "mase": mase(ahead["value"].to_numpy(), known, held_out, period),
            "coverage": ((ahead["lower"] <= held_out) & (held_out <= ahead["upper"])).mean(),
        }
    scores = pd.DataFrame(ours).T.join(scores_of_r(folder).add_suffix("_r"))
    for group, rows in [*scores.groupby("period_r"), ("all", scores)]:
        mean, label = rows.mean(numeric_only=True), f"{group!s}, {len(rows)} series".capitalize()
        error = sem(rows["mase"].to_numpy() - rows["mase_r"].to_numpy())
        show(
            f"{label}: MASE, ours / R's Theta",
            f"{mean['mase']:.3f} / {mean['mase_r']:.3f} (difference known to {error:.3f})",
        )
        show(f"{label}: coverage", f"{mean['coverage']:.1%} / {mean['coverage_r']:.1%}")
    short = cut_short(folder)
    for group, rows in [*short.groupby(short["period"].map(FREQUENCY_NAMES)), ("all", short)]:
        mean, label = rows.mean(), f"{group!s}, {len(rows)} short cuts".capitalize()
        for score, spec in (("MASE", ".3f"), ("coverage", ".1%"), ("interval score", ".1f")):
            both = (format(mean[f"{name} {score}"], spec) for name in ("ours", "plain"))
            show(f"{label}: {score}, ours / plain", " / ".join(both))


if __name__ == "__main__":
    main()
