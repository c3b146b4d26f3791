"""Where the general search starts from. No one guess finds every kind of regime."""

from collections.abc import Iterator
from itertools import pairwise
from math import log

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats
from cliots_engine.switching._coordinates import Layout
from cliots_engine.switching._equations import least_squares
from cliots_engine.switching._plain_search import search_plain

# The share of months in each regime at each start, lowest regime first.
_SHARES: dict[int, list[tuple[float, ...]]] = {
    2: [(0.15, 0.85), (0.5, 0.5), (0.85, 0.15)],
    3: [(0.15, 0.6, 0.25), (0.05, 0.2, 0.75), (0.33, 0.34, 0.33), (0.15, 0.8, 0.05)],
}


def starts(z: Floats, lags: Floats, at: Layout, zigzags: bool) -> Iterator[Floats]:
    """Yield points for the standardised series `z`. `lags` has its months whose lags are known."""
    blank = np.zeros(at.size)
    blank[at.degrees] = log(8.0)
    if at.model.regimes == 2:
        # From the maximum of the plain model, no option that contains it can end lower.
        plain, point = search_plain(z).point, blank.copy()
        point[at.means], point[at.sigmas], point[at.odds] = plain[:2], plain[2], plain[3:]
        yield point
    yield _clustered(lags[:, 0], blank, at)

    # The rest leave the series' memory to the autoregression, if there is one.
    blank[at.lags], deviation = least_squares(lags)
    blank[at.sigmas] = log(0.75 * deviation)
    ranked, last = np.sort(lags[:, 0]), at.model.regimes - 1
    for shares in _SHARES[at.model.regimes]:
        point, middles = blank.copy(), np.cumsum(shares) - 0.5 * np.array(shares)
        point[at.means] = ranked[(middles * len(ranked)).astype(int)]
        point[at.odds] = [log(0.03 / shares[i] ** 0.7 / abs(i - j) ** 2) for i, j in at.moves]
        yield point
    if at.model.variance == "switching":
        # The regimes may differ more in calm than in mean.
        point = blank.copy()
        point[at.means] = np.linspace(-0.4, 0.1, last + 1)
        point[at.sigmas] = log(deviation) + np.linspace(0.4, -0.7, last + 1)
        point[at.odds] = [-2.2 if i == 0 else -3.4 for i, _ in at.moves]
        yield point
    if at.model.order:
        # With lags to carry the cycle, a regime may serve best as a month's jump, or a zigzag.
        reach = 0.5 if at.model.form == "mean" else 1 / max(1 - blank[at.lags].sum(), 0.05)
        for regime, sign in ((0, -1), (last, 1)):
            jump, zigzag = blank.copy(), blank.copy()
            jump[regime] = sign * 2.5 * deviation * max(reach, 1)
            jump[at.odds] = [0.0 if i == regime else -3.5 for i, _ in at.moves]
            zigzag[at.means] = np.linspace(-0.5, 0.5, last + 1) * deviation * reach
            zigzag[at.odds] = [4.0 if i == regime else 1.0 for i, _ in at.moves]
            yield from (jump, zigzag) if zigzags else (jump,)


def _clustered(values: Floats, blank: Floats, at: Layout) -> Floats:
    """Take the clusters of values as the regimes, and count their moves.

    The other starts expect regimes that overlap and last. This one finds those that stand far
    apart, whatever their shares and however briefly they stay.
    """
    regimes, point = at.model.regimes, blank.copy()
    regime = _clusters(values, regimes)
    moves = 0.5 + np.bincount(regimes * regime[:-1] + regime[1:], minlength=regimes**2)
    means = np.bincount(regime, values, regimes) / np.bincount(regime, minlength=regimes).clip(1)
    point[at.means], point[at.sigmas] = means, log((values - means[regime]).std() + 1e-3)
    point[at.odds] = [log(moves[regimes * i + j] / moves[regimes * i + i]) for i, j in at.moves]
    return point


def _clusters(values: Floats, count: int) -> NDArray[np.intp]:
    """Number each value's cluster, cutting again and again where the squares within fall most."""
    ranked = np.sort(values)
    sums, cuts = np.append(0.0, ranked.cumsum()), [0, len(ranked)]
    for _ in range(count - 1):
        falls = np.zeros(len(ranked))
        for low, high in pairwise(cuts):
            cut = np.arange(low + 1, high)
            excess = sums[cut] - sums[low] - (cut - low) * ranked[low:high].mean()
            falls[cut] = excess**2 * (high - low) / ((cut - low) * (high - cut))
        cuts = sorted({*cuts, int(falls.argmax())})
    return ranked[cuts[1:-1]].searchsorted(values, side="right")
