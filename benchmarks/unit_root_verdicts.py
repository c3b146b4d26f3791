"""How often the overall verdict of `assess_stationarity` is right, wrong and undecided.

A verdict is right if it names the process's kind of trend and its degree. The last column counts
the right verdicts that nevertheless miss a drift, or find one that is not there.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from benchmarks.measure import show
from cliots_engine.arrays import Floats
from cliots_engine.unitroot import TrendModel, assess_stationarity

LENGTHS, DRAWS = (100, 300), 200
OUTCOMES = ("right", "wrong", "undecided", "drift mistaken")
_BURN_IN = 100


@dataclass(frozen=True)
class Process:
    """100 + slope t + ARMA(1,1) noise with standard normal shocks, summed if it has a unit root."""

    unit_root: bool
    slope: float = 0
    ar: float = 0
    ma: float = 0

    def draw(self, n: int, random: np.random.Generator) -> Floats:
        noise = lfilter([1, self.ma], [1, -self.ar], random.normal(size=_BURN_IN + n))[_BURN_IN:]
        return 100 + self.slope * np.arange(n) + (noise.cumsum() if self.unit_root else noise)

    @property
    def truth(self) -> TrendModel:
        if self.unit_root:
            return TrendModel("stochastic", 1, drift=bool(self.slope))
        return TrendModel("deterministic", 1) if self.slope else TrendModel("stationary", 0)


PROCESSES = {
    "Walk": Process(True),
    "Walk, drift 0.3": Process(True, 0.3),
    "Walk, drift -0.3": Process(True, -0.3),
    "Walk, AR(0.5) steps": Process(True, ar=0.5),
    "Walk, MA(-0.5) steps": Process(True, ma=-0.5),
    "Trend 0.05, AR(0.5)": Process(False, 0.05, ar=0.5),
    "Trend -0.05, AR(0.8)": Process(False, -0.05, ar=0.8),
    "White noise": Process(False),
    "AR(0.5)": Process(False, ar=0.5),
    "AR(0.8)": Process(False, ar=0.8),
    "AR(0.9)": Process(False, ar=0.9),
}


def shares(process: Process, n: int, draws: int, random: np.random.Generator) -> dict[str, float]:
    """Return the share of each outcome."""
    counts: Counter[str] = Counter()
    truth = process.truth
    for _ in range(draws):
        model = assess_stationarity(process.draw(n, random), breaks=False).model
        if model is None:
            counts["undecided"] += 1
        elif (model.kind, model.degree) == (truth.kind, truth.degree):
            counts["right"] += 1
            counts["drift mistaken"] += model != truth
        else:
            counts["wrong"] += 1
    return {outcome: counts[outcome] / draws for outcome in OUTCOMES}


def main() -> None:
    random = np.random.default_rng(2026)
    show(f"Of {DRAWS} draws", " / ".join(OUTCOMES))
    for n in LENGTHS:
        for name, process in PROCESSES.items():
            found = shares(process, n, DRAWS, random)
            show(f"{name}, {n} values", " / ".join(f"{share:6.1%}" for share in found.values()))


if __name__ == "__main__":
    main()
