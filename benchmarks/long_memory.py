"""Long memory: cost against statsmodels' ARIMA, memory against length, bias and coverage."""

import time
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from statsmodels.tsa.arima.model import ARIMA

from benchmarks.measure import best_seconds, reference_data, show
from cliots_engine.longmemory import MAX_EXACT_LENGTH, Process, fit_arfima, fit_garma, gph
from cliots_engine.longmemory.reading import MemoryEstimate

LENGTH = 500


def speed(folder: Path) -> None:
    nile = pd.read_csv(folder / "series/nilemin.csv")["level"].to_numpy(float)
    sunspots = pd.read_csv(folder / "series/sunspots_annual.csv")["sunspots"].to_numpy(float)
    for label, y, fit, limit in (
        ("Exact ARFIMA(1,d,0), Nile minima", nile, partial(fit_arfima, order=(1, 0)), 5),
        ("Two-factor GARMA, sunspots", sunspots, partial(fit_garma, factors=2), 20),
    ):
        ours = best_seconds(partial(fit, y))
        peer = best_seconds(partial(_fit_arima, y))
        show(f"{label}, in ARIMA(1,0,1) fits (at most {limit})", f"{ours / peer:.1f}")
    show("GPH, Nile minima", f"{1000 * best_seconds(partial(gph, nile), repeats=50):.2f} ms")


def whittle_speed(folder: Path) -> None:
    samples = {
        "Nile minima": pd.read_csv(folder / "series/nilemin.csv")["level"].to_numpy(float),
        **{f"n = {n}": Process(d=0.3, ar=(0.4,), ma=(0.3,)).simulate(n, 0) for n in (200, 5000)},
    }
    for name, y in samples.items():
        ours, peer = _in_turns(partial(fit_arfima, y, (1, 1), "whittle"), partial(_fit_arima, y))
        show(f"Whittle's ARFIMA(1,d,1), {name}, in ARIMA(1,0,1) fits", f"{ours / peer:.3f}")


def _in_turns(*works: Callable[[], object]) -> list[float]:
    """Return each one's least CPU time. Taking turns gives them the same load to bear."""
    rounds = [
        [timeit.timeit(w, number=1, timer=time.process_time) for w in works] for _ in range(6)
    ]
    return [min(seconds) for seconds in zip(*rounds, strict=True)]


def _fit_arima(y: NDArray[np.float64]) -> object:
    return ARIMA(y, order=(1, 0, 1)).fit()


def memory() -> None:
    y = Process(d=0.3).simulate(MAX_EXACT_LENGTH, seed=0)
    fit_arfima(y[:100])
    for length in (MAX_EXACT_LENGTH // 4, MAX_EXACT_LENGTH // 2, MAX_EXACT_LENGTH):
        tracemalloc.start()
        fit_arfima(y[:length])
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        show(f"Exact ARFIMA, peak bytes an observation, n = {length}", f"{peak / length:.0f}")


def _draws(process: Process, count: int) -> Iterator[NDArray[np.float64]]:
    return (process.simulate(LENGTH, seed) for seed in range(count))


def _accuracy(
    label: str, truth: float, estimates: list[float], intervals: list[tuple[float, float]]
) -> None:
    errors = np.array(estimates) - truth
    covered = np.mean([low <= truth <= high for low, high in intervals])
    rmse = np.sqrt(np.mean(errors**2))
    show(label, f"bias {errors.mean():+.3f}  RMSE {rmse:.3f}  coverage {covered:.0%}")


def recovery_of_d() -> None:
    for d, ar, count in ((-0.3, (), 200), (0.3, (), 200), (0.8, (), 200), (0.3, (0.3,), 60)):
        differences, order = round(d), (len(ar), 0)
        fits: dict[str, list[MemoryEstimate]] = {}
        for x in _draws(Process(d=d - differences, ar=ar), count):
            y = np.cumsum(x) if differences else x
            fits.setdefault("GPH", []).append(gph(y, differences=differences))
            for method in ("exact", "whittle", "css"):
                fits.setdefault(method, []).append(fit_arfima(y, order, method))
        for name, found in fits.items():
            label = f"d = {d}, AR = {list(ar)}, {name}, {count} series of {LENGTH}"
            _accuracy(label, d, [fit.d for fit in found], [fit.interval for fit in found])


def recovery_of_cycles() -> None:
    for truth, count in (([(10.0, 0.3)], 100), ([(5.0, 0.3), (20.0, 0.3)], 30)):
        series = list(_draws(Process(cycles=truth), count))
        for method in ("css", "whittle"):
            fits = [fit_garma(y, len(truth), method=method) for y in series]
            for period, d in truth:
                found = [min(f.cycles, key=lambda c: abs(c.period - period)) for f in fits]
                label = f"{len(truth)}-factor GARMA, {method}, {count} series of {LENGTH}"
                periods, intervals = [c.period for c in found], [c.interval for c in found]
                _accuracy(f"{label}: period {period:g}", period, periods, intervals)
                spans = [
                    (c.d - 1.96 * c.standard_error, c.d + 1.96 * c.standard_error) for c in found
                ]
                _accuracy(f"{label}: its d = {d}", d, [c.d for c in found], spans)
    false = np.mean([fit_garma(y).cycles[0].significant for y in _draws(Process(), 200)])
    show(f"Significant cycles in white noise, 200 series of {LENGTH}", f"{false:.1%}")


def main() -> None:
    memory()
    recovery_of_d()
    recovery_of_cycles()
    speed(reference_data())
    whittle_speed(reference_data())


if __name__ == "__main__":
    main()
