"""Whether a factor model found regimes that mean something."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats
from cliots_engine.switching._coordinates import standardised
from cliots_engine.switching.factor._search import LEAST_SIGMA, Maximum
from cliots_engine.switching.health import (
    LEAST_EPISODES,
    LEAST_MONTHS,
    ProblemKind,
    SwitchingHealth,
    behaves_like_a_level,
    episodes_and_months,
)

# None of 60 simulated samples with one regime gained this much from a second.
_LEAST_GAIN = 5.0


def assess(values: Floats, names: list[str], smoothed: Floats, maximum: Maximum) -> SwitchingHealth:
    """Judge a fit to months by series. The likeliest cause comes first."""
    regime = smoothed.argmax(axis=1)
    episodes, months = episodes_and_months(regime[~np.isnan(values).all(axis=1)], 2)
    problems = [
        *_of_series(values, names, regime, maximum),
        *_of_regimes(episodes, months, maximum),
    ]
    return SwitchingHealth(
        starts=maximum.starts,
        starts_agreed=maximum.starts_agreed,
        separation=float(np.ptp(maximum.system.intercepts)),
        episodes=episodes,
        months=months,
        problems=tuple(text for _, text in problems),
        problem_kinds=tuple(kind for kind, _ in problems),
        gain=maximum.gain,
    )


def _of_series(
    values: Floats, names: list[str], regime: NDArray[np.intp], maximum: Maximum
) -> Iterator[tuple[ProblemKind, str]]:
    for name, column in zip(names, values.T, strict=True):
        seen = ~np.isnan(column)
        z, units = standardised(column[seen])
        means = np.bincount(regime[seen], z) / np.bincount(regime[seen]).clip(1)
        if behaves_like_a_level(z, units, z - means[regime[seen]]):
            yield "level", f"{name} looks like a level, not a growth rate. Give its change."
    for name, variance in zip(names, maximum.system.variances[1:], strict=True):
        if variance < (2 * LEAST_SIGMA) ** 2:
            text = f"The model fits {name} exactly. Leave out any series made from the others."
            yield "exact_fit", text


def _of_regimes(
    episodes: tuple[int, ...], months: tuple[int, ...], maximum: Maximum
) -> Iterator[tuple[ProblemKind, str]]:
    if not maximum.converged:
        yield "not_converged", "The search did not converge. Use fewer or longer series."
    if maximum.gain < _LEAST_GAIN:
        text = (
            "The regimes are not separated by more than chance: they raise the log-likelihood by "
            f"{maximum.gain:.1f} and {_LEAST_GAIN:g} is needed. Use longer or more cyclical series."
        )
        yield "not_separated", text
    if min(episodes) < LEAST_EPISODES or min(months) < LEAST_MONTHS:
        text = (
            f"A regime holds {min(months)} month(s) in {min(episodes)} episode(s); a cycle needs "
            f"{LEAST_MONTHS} in {LEAST_EPISODES}. Use longer series, or a lower `clip`."
        )
        yield "rare", text
    if months[0] > months[1]:
        text = (
            f"Regime 0 holds {months[0]} of {sum(months)} months, so it is no recession. "
            "Change the sign of the series that rise in one, or use a lower `clip`."
        )
        yield "no_recession", text
