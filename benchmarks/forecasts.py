"""Score `forecast` on 160 series of the M3 competition, beside R's `thetaf` on the same series.

MASE is the mean absolute error, over that of the seasonal naive forecast inside the sample.
Coverage is the share of the held-out values that the 95% intervals hold.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import sem

from benchmarks.measure import reference_data, show
from cliots_engine.arima import forecast
from cliots_engine.arrays import Floats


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


if __name__ == "__main__":
    main()
