"""The outlier search: its cost against one statsmodels fit, and its hits and false alarms."""

import warnings

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from statsmodels.tsa.arima.model import ARIMA

from benchmarks.measure import best_seconds, show
from cliots_engine.arrays import Floats
from cliots_engine.outliers import detect_outliers

AR, MA = [1, -1.5, 0.5], [1, -0.2]  # ARIMA(1,1,1), with unit innovations.
SHAPES: dict[str, tuple[list[float], list[float]]] = {
    "AO": ([1], [1]),
    "LS": ([1], [1, -1]),
    "TC": ([1], [1, -0.7]),
    "IO": (MA, AR),
}
LENGTH, PLANTED_RUNS, CLEAN_RUNS = 200, 50, 200


def simulated(rng: np.random.Generator, n: int, outliers: dict[int, str], size: float) -> Floats:
    y = np.asarray(lfilter(MA, AR, rng.normal(size=n)), dtype=float)
    for position, kind in outliers.items():
        y += size * rng.choice([-1, 1]) * lfilter(*SHAPES[kind], np.eye(1, n, position)[0])
    return y


def cost(rng: np.random.Generator) -> None:
    """Time monthly series with an outlier every 100 months, so the longer has ten times more."""
    short, long = (
        pd.Series(
            simulated(rng, n, {t: ("AO", "LS", "TC")[t % 3] for t in range(50, n, 100)}, 8),
            pd.period_range("1300", periods=n, freq="M"),
        )
        for n in (800, 8000)
    )
    with warnings.catch_warnings(action="ignore"):
        peer = best_seconds(lambda: ARIMA(short.to_numpy(), order=(1, 1, 1)).fit())
    seconds = best_seconds(lambda: detect_outliers(short))
    longer = best_seconds(lambda: detect_outliers(long), repeats=2, warm_up=False)
    show("Outlier search, 800 months", f"{seconds:.3f} s")
    show("  in statsmodels ARIMA(1,1,1) fits (at most 20)", f"{seconds / peer:.1f}")
    show("  8,000 months against 800 (at most 30)", f"{longer / seconds:.1f}")


def detection(rng: np.random.Generator, kind: str, size: float) -> None:
    types = tuple(SHAPES) if kind == "IO" else ("AO", "LS", "TC")
    dated = typed = false = 0
    for _ in range(PLANTED_RUNS):
        position = int(rng.integers(10, LENGTH - 10))
        y = simulated(rng, LENGTH, {position: kind}, size)
        found = detect_outliers(y, types=types).outliers
        hit = found["period"] == position
        dated += int(hit.any())
        typed += int((found["type"][hit] == kind).any())
        false += int((~hit).any())
    rates = " / ".join(f"{count / PLANTED_RUNS:.0%}" for count in (dated, typed, false))
    show(f"{kind} of {size} sigma: date found / and type / any other date", rates)


def main() -> None:
    cost(np.random.default_rng(0))
    rng = np.random.default_rng(1)
    for kind in SHAPES:
        for size in (5, 8):
            detection(rng, kind, size)
    clean = (detect_outliers(simulated(rng, LENGTH, {}, 0)) for _ in range(CLEAN_RUNS))
    false = sum(len(result.outliers) > 0 for result in clean)
    show(f"Clean series of {LENGTH} values with any outlier", f"{false / CLEAN_RUNS:.1%}")


if __name__ == "__main__":
    main()
