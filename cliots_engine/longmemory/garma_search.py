"""The search for the frequencies of a GARMA model, seeded from the periodogram."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.longmemory.criteria import Criterion
from cliots_engine.longmemory.model import Factor, Model, stationary_limit
from cliots_engine.longmemory.search import Box, Solution, descend
from cliots_engine.longmemory.whittle import MARGIN

# Distances are in harmonics, the 2 pi / n between Fourier frequencies.
SEPARATION = 2.0
_PEAKS = 6
_AROUND_A_PEAK = np.linspace(-1, 1, 7)
_TRIAL_EXPONENTS = (0.15, 0.35)
_REFINED = 2


@dataclass(frozen=True)
class FrequencySearch:
    """Places factors one at a time, after those at the `known` frequencies."""

    criterion: Criterion
    known: tuple[float, ...]
    order: tuple[int, int]

    @property
    def harmonic(self) -> float:
        return math.tau / self.criterion.n

    def run(self, count: int) -> Solution:
        """Place `count` factors in all, then offer each a better place given the others."""
        factors, terms = [Factor(w, 0.1) for w in self.known], np.zeros(sum(self.order))
        best = self._refine(factors, terms) if factors else self._add([], terms)
        while (placed := len(best.model.factors)) < count:
            best = self._add(best.model.factors, best.point[2 * placed :])
        if count > 1 or any(self.order):
            for moving in best.model.factors[len(self.known) :]:
                factors = list(best.model.factors)
                searched = factors[len(self.known) :]
                factors.remove(min(searched, key=lambda f: abs(f.frequency - moving.frequency)))
                best = min(best, self._add(factors, best.point[2 * count :]), key=self._score)
        return best

    def _add(self, others: Sequence[Factor], terms: Floats) -> Solution:
        """Scan around the peaks that `others` leave unexplained, and refine the best."""
        rest = Box((), (), *self.order).model(terms)._replace(factors=tuple(others))
        shocks = rest.shocks(self.criterion.x)
        remainder, white = type(self.criterion)(shocks), np.ones(1)

        def scan(frequencies: Sequence[float]) -> tuple[float, Factor]:
            trials = [
                Factor(w, 2 * d * stationary_limit(w))
                for w in frequencies
                for d in _TRIAL_EXPONENTS
            ]
            return min((remainder.cost(Model((f,), white, white)), f) for f in trials)

        grids = [self._clear(w + self.harmonic * _AROUND_A_PEAK, others) for w in _peaks(shocks)]
        inner = sorted(map(scan, [grid for grid in grids if grid][:_PEAKS]))[:_REFINED]
        # The ends are cases of their own: the two poles of a factor merge there.
        ends = [scan([w]) for w in (0.0, math.pi) if self._apart(w, others)]
        bar = inner[-1][0] + math.log(self.criterion.n) if inner else math.inf
        trials = inner + [end for end in ends if end[0] < bar]
        return min((self._refine([*others, f], terms) for _, f in trials), key=self._score)

    def _refine(self, factors: Sequence[Factor], terms: Floats) -> Solution:
        frequencies = [factor.frequency for factor in factors]
        limits = [stationary_limit(w) * (1 - 2 * MARGIN) for w in frequencies]
        box = Box(
            tuple(self._room(w, frequencies) for w in frequencies),
            tuple((-limit, limit) for limit in limits),
            *self.order,
        )
        start = np.concatenate([frequencies, [factor.d for factor in factors], terms])
        return descend(self.criterion, box, start)

    def _room(self, frequency: float, frequencies: Sequence[float]) -> tuple[float, float]:
        """How far a frequency may move: not at all if fixed, and never up to its neighbours."""
        if frequency in (0, math.pi, *self.known):
            return frequency, frequency
        half = SEPARATION * self.harmonic / 2
        below = [(frequency + w) / 2 + half for w in frequencies if w < frequency]
        above = [(frequency + w) / 2 - half for w in frequencies if w > frequency]
        low, high = max([self.harmonic, *below]), min([math.pi - self.harmonic, *above])
        return min(low, frequency), max(high, frequency)

    def _clear(self, frequencies: Floats, others: Sequence[Factor]) -> list[float]:
        inside = np.abs(frequencies - math.pi / 2) <= math.pi / 2 - self.harmonic
        return [w for w in frequencies[inside].tolist() if self._apart(w, others)]

    def _apart(self, frequency: float, others: Sequence[Factor]) -> bool:
        return all(abs(frequency - f.frequency) >= SEPARATION * self.harmonic for f in others)

    def free_frequencies(self, solution: Solution) -> int:
        """Count the frequencies that were estimated, rather than given or put at an end."""
        return sum(f.frequency not in (0, math.pi, *self.known) for f in solution.model.factors)

    def _score(self, solution: Solution) -> float:
        """Half the BIC, so that a long cycle must earn its frequency against plain long memory."""
        return solution.cost + self.free_frequencies(solution) * math.log(self.criterion.n) / 2


def _peaks(x: Floats) -> list[float]:
    """Return the peaks, highest first, of the periodogram smoothed with the shape of a pole.

    That curve, sum_k r_k cos(k w) / k, is the slope of the likelihood in d at d = 0.
    """
    n = len(x)
    covariances = np.fft.irfft(np.abs(np.fft.rfft(x - x.mean(), 2 * n)) ** 2)[:n]
    covariances[0] = 0
    curve = np.fft.rfft(covariances / np.maximum(np.arange(n), 1), 4 * n).real
    # The grid has four points a harmonic: keep those that are the highest within one harmonic.
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(curve, 4, mode="reflect"), 9)
    tops = np.flatnonzero(curve >= windows.max(axis=1))
    highest = tops[np.argsort(-curve[tops])][: 4 * _PEAKS]
    return [math.tau * top / (4 * n) for top in highest.tolist()]
