"""Whether a fit found regimes that mean something. An optimiser's "converged" does not say."""

from dataclasses import dataclass
from itertools import pairwise
from math import exp, hypot, sqrt

import numpy as np

from cliots_engine._display import text_table
from cliots_engine.arrays import Floats
from cliots_engine.switching._coordinates import LOWEST_LOG_SIGMA, Maximum, Units
from cliots_engine.switching.parameters import SwitchingParameters

_LEAST_SEPARATION = 1.0
# White noise gains this much log-likelihood from a second regime in under 1% of samples.
_LEAST_GAIN = 7.0
_LEAST_EPISODES = 2
_LEAST_MONTHS = 12
_LEAST_DURATION = 2.0
# The briefest regime lasts this many times as long as it would if its months were shuffled.
_LEAST_PERSISTENCE = 1.4


@dataclass(frozen=True, repr=False)
class SwitchingHealth:
    """What a fit says about itself.

    `starts_agreed` of the `starts` reached the highest maximum. `separation` is the distance
    between the closest two means, in sigmas. `episodes` and `months` have one count a regime,
    each observed month going to its most probable regime. Each of the `problems` is a sentence
    or two: what is wrong, and what to do.
    """

    starts: int
    starts_agreed: int
    separation: float
    episodes: tuple[int, ...]
    months: tuple[int, ...]
    problems: tuple[str, ...]

    @property
    def ok(self) -> bool:
        """Whether no problem was found."""
        return not self.problems

    def __repr__(self) -> str:
        table = text_table(
            "Health: ok" if self.ok else "Health: not ok",
            [
                ("starts that agreed", f"{self.starts_agreed} of {self.starts}"),
                ("separation in sigmas", self.separation),
                ("episodes by regime", ", ".join(map(str, self.episodes))),
                ("months by regime", ", ".join(map(str, self.months))),
            ],
        )
        return "\n".join([table, *self.problems])


def assess(
    z: Floats, units: Units, parameters: SwitchingParameters, smoothed: Floats, maximum: Maximum
) -> SwitchingHealth:
    """Judge a fit to the standardised series `z`. The likeliest cause comes first."""
    regimes = parameters.model.regimes
    observed = ~np.isnan(z)
    z, regime = z[observed], smoothed.argmax(axis=1)[observed]
    months = tuple(np.bincount(regime, minlength=regimes).tolist())
    entered = [regime[0], *regime[1:][regime[1:] != regime[:-1]].tolist()]
    episodes = tuple(entered.count(i) for i in range(regimes))
    separation = min(
        (high - low) / (hypot(*sigmas) / sqrt(2))
        for (low, high), sigmas in zip(
            pairwise(parameters.means), pairwise(parameters.sigmas), strict=True
        )
    )

    problems = []
    if _behaves_like_a_level(z, units, z - maximum.point[regime]):
        problems.append(
            "It looks like a level, not a growth rate: it wanders and does not return to a "
            "regime's mean. Give its growth or its change."
        )
    if min(parameters.sigmas) < 2 * exp(LOWEST_LOG_SIGMA) * units.deviation:
        problems.append(
            "A regime fits its months exactly, so its sigma is near zero. "
            "Give a series that takes more values, or use a common variance."
        )
    elif not maximum.converged:
        problems.append("The search did not converge. Use a simpler model or a longer series.")
    if separation < _LEAST_SEPARATION:
        problems.append(
            f"The regimes are not separated: two means are {separation:.2f} sigmas apart and "
            f"{_LEAST_SEPARATION:g} is needed. Use fewer regimes or a more cyclical series."
        )
    elif maximum.gain < _LEAST_GAIN:
        problems.append(
            "The regimes are not separated by more than chance: they raise the log-likelihood by "
            f"{maximum.gain:.1f} and {_LEAST_GAIN:g} is needed. "
            "Use a longer or more cyclical series."
        )
    staying = [parameters.transition[i][i] for i in range(regimes)]
    for i in range(regimes):
        if_shuffled = len(z) / max(len(z) - months[i], 1)
        needed = max(_LEAST_DURATION, _LEAST_PERSISTENCE * if_shuffled)
        if episodes[i] < _LEAST_EPISODES or months[i] < _LEAST_MONTHS:
            problems.append(
                f"Regime {i} holds {months[i]} month(s) in {episodes[i]} episode(s); a cycle needs "
                f"{_LEAST_MONTHS} in {_LEAST_EPISODES}. "
                "Leave extreme months out of the estimation, or use a longer series."
            )
        elif staying[i] == min(staying) < 1 - 1 / needed:
            problems.append(
                f"Regime {i} lasts {1 / (1 - staying[i]):.1f} months on average; a phase of a "
                f"cycle needs {needed:.1f}. Use growth over a longer span, or a smoother series."
            )
    return SwitchingHealth(
        maximum.starts, maximum.starts_agreed, separation, episodes, months, tuple(problems)
    )


def _behaves_like_a_level(z: Floats, units: Units, from_regime_mean: Floats) -> bool:
    """Compare monthly changes with distances from the regime's mean, in absolute value.

    The ratio is 1.4 for independent errors and near 0 for a level. Growth over a long span is
    smooth too, but it changes sign, so a series that never does is judged more strictly.
    """
    zero = -units.mean / units.deviation
    limit = 0.14 if z.min() < zero < z.max() else 0.6
    return bool(np.abs(z[1:] - z[:-1]).sum() < limit * np.abs(from_regime_mean).sum())
