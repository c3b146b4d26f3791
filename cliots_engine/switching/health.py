"""Whether a fit found regimes that mean something. An optimiser's "converged" does not say."""

from dataclasses import dataclass
from itertools import combinations
from math import exp, hypot, nan, sqrt
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cliots_engine._display import text_table
from cliots_engine.arrays import Floats
from cliots_engine.switching._coordinates import LOWEST_LOG_SIGMA, Maximum, Units
from cliots_engine.switching._rival import Contest, overlap_of
from cliots_engine.switching._run import Run

ProblemKind: TypeAlias = Literal[
    "level",
    "exact_fit",
    "not_converged",
    "not_separated",
    "rare",
    "brief",
    "overlap",
    "memory",
    "no_recession",
]

_LEAST_SEPARATION = 1.0
# White noise gains this much log-likelihood from a second regime in under 1% of samples.
_LEAST_GAIN = 7.0
# And an AR(1) gains this much in about 1%.
_LEAST_GAIN_OVER_MEMORY = 5.0
# A few cycles of overlapping growth cannot be told from an AR(1), so they need only match noise.
# On an AR(1) the shipped components gain only -4 to 13, depending on the vintage.
_MOST_LOSS_TO_NOISE = 2.0
_LEAST_PAIRS = 12
LEAST_EPISODES = 2
LEAST_MONTHS = 12
_LEAST_DURATION = 2.0
# The briefest regime lasts this many times as long as it would if its months were shuffled.
_LEAST_PERSISTENCE = 1.4


class _Problem(NamedTuple):
    kind: ProblemKind
    text: str


@dataclass(frozen=True, repr=False)
class SwitchingHealth:
    """What a fit says about itself.

    `starts_agreed` of the `starts` reached the highest maximum. `separation` is the distance
    between the closest two regimes: that of their means in sigmas, and more if the sigmas differ.
    `episodes` and `months` have one count a regime, each observed month going to its most probable
    regime. Each of the `problems` is a sentence or two: what is wrong, and what to do.
    `problem_kinds` names each of them for code, in the same order.

    `gain` is the log-likelihood above that of one regime with the same memory: the model's lags, or
    one lag if it has none. Without lags, both predict `overlap` months ahead, which is the number
    of months that each value spans.
    """

    starts: int
    starts_agreed: int
    separation: float
    episodes: tuple[int, ...]
    months: tuple[int, ...]
    problems: tuple[str, ...]
    gain: float = nan
    overlap: int = 1
    problem_kinds: tuple[ProblemKind, ...] = ()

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
                ("log-likelihood above one regime with memory", self.gain),
                ("months that each value spans", self.overlap),
                ("episodes by regime", ", ".join(map(str, self.episodes))),
                ("months by regime", ", ".join(map(str, self.months))),
            ],
        )
        return "\n".join([table, *self.problems])


def assess(
    z: Floats, units: Units, run: Run, maximum: Maximum, overlap: int | None
) -> SwitchingHealth:
    """Judge a fit to the standardised series `z`. The likeliest cause comes first."""
    parameters, regime = run.parameters, run.smoothed.argmax(axis=1)
    regimes, residuals = parameters.model.regimes, z - maximum.point[regime]
    overlap, gain, memory_problems = overlap or overlap_of(z), maximum.gain, list[_Problem]()
    if not parameters.model.order:
        gain, memory_problems = _against_memory(z, units, run, residuals, overlap)
    observed = ~np.isnan(z)
    z, regime = z[observed], regime[observed]
    episodes, months = episodes_and_months(regime, regimes)
    separation = min(
        _separation(*pair)
        for pair in combinations(zip(parameters.means, parameters.sigmas, strict=True), 2)
    )

    problems: list[_Problem] = []

    def report(kind: ProblemKind, text: str) -> None:
        problems.append(_Problem(kind, text))

    if behaves_like_a_level(z, units, residuals[observed]):
        report(
            "level",
            "It looks like a level, not a growth rate: it wanders and does not return to a "
            "regime's mean. Give its growth or its change.",
        )
    if min(parameters.sigmas) < 2 * exp(LOWEST_LOG_SIGMA) * units.deviation:
        report(
            "exact_fit",
            "A regime fits its months exactly, so its sigma is near zero. "
            "Give a series that takes more values, or use a common variance.",
        )
    elif not maximum.converged:
        report(
            "not_converged", "The search did not converge. Use a simpler model or a longer series."
        )
    if separation < _LEAST_SEPARATION:
        report(
            "not_separated",
            f"The regimes are not separated: two of them are {separation:.2f} sigmas apart and "
            f"{_LEAST_SEPARATION:g} is needed. Use fewer regimes or a more cyclical series.",
        )
    elif maximum.gain < _LEAST_GAIN:
        report(
            "not_separated",
            "The regimes are not separated by more than chance: they raise the log-likelihood by "
            f"{maximum.gain:.1f} and {_LEAST_GAIN:g} is needed. "
            "Use a longer or more cyclical series.",
        )
    staying = [parameters.transition[i][i] for i in range(regimes)]
    for i in range(regimes):
        if_shuffled = len(z) / max(len(z) - months[i], 1)
        needed = max(_LEAST_DURATION, _LEAST_PERSISTENCE * if_shuffled)
        if episodes[i] < LEAST_EPISODES or months[i] < LEAST_MONTHS:
            report(
                "rare",
                f"Regime {i} holds {months[i]} month(s) in {episodes[i]} episode(s); a cycle needs "
                f"{LEAST_MONTHS} in {LEAST_EPISODES}. "
                "Leave extreme months out of the estimation, or use a longer series.",
            )
        elif staying[i] == min(staying) < 1 - 1 / needed:
            report(
                "brief",
                f"Regime {i} lasts {1 / (1 - staying[i]):.1f} months on average; a phase of a "
                f"cycle needs {needed:.1f}. Use growth over a longer span, or a smoother series.",
            )
    # The comparison with memory adds nothing about a fit that has failed already.
    found = problems or memory_problems
    return SwitchingHealth(
        maximum.starts,
        maximum.starts_agreed,
        separation,
        episodes,
        months,
        tuple(problem.text for problem in found),
        gain,
        overlap,
        tuple(problem.kind for problem in found),
    )


def episodes_and_months(
    regime: NDArray[np.intp], regimes: int
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Count each regime's episodes and months, given the regime of each month."""
    entered = [regime[0], *regime[1:][regime[1:] != regime[:-1]].tolist()]
    months = np.bincount(regime, minlength=regimes).tolist()
    return tuple(entered.count(i) for i in range(regimes)), tuple(months)


def behaves_like_a_level(z: Floats, units: Units, from_regime_mean: Floats) -> bool:
    """Compare monthly changes with distances from the regime's mean, in absolute value.

    The ratio is 1.4 for independent errors and near 0 for a level. Growth over a long span is
    smooth too, but it changes sign, so a series that never does is judged more strictly.
    """
    zero = -units.mean / units.deviation
    limit = 0.14 if z.min() < zero < z.max() else 0.6
    return bool(np.abs(z[1:] - z[:-1]).sum() < limit * np.abs(from_regime_mean).sum())


def _separation(first: tuple[float, float], second: tuple[float, float]) -> float:
    """Return the root of Jeffreys' divergence between two normal laws, each a mean and a sigma.

    At equal sigmas it is the distance between the means, in sigmas.
    """
    (mean, sigma), (other_mean, other_sigma) = first, second
    apart, ratio = other_mean - mean, other_sigma / sigma
    return hypot(apart / sigma, apart / other_sigma, ratio - 1 / ratio) / sqrt(2)


def _against_memory(
    z: Floats, units: Units, run: Run, residuals: Floats, overlap: int
) -> tuple[float, list[_Problem]]:
    """Return the gain of a fit without lags over an AR(1), and the problem if it is too small."""
    contest = Contest.of(z, units, run, overlap)
    if len(contest.pairs) < _LEAST_PAIRS:
        return nan, []
    gain = contest.gain()
    if overlap > 1:
        # The rival fits no worse with its lag, so a fit that matches it has matched noise too.
        if -gain > _MOST_LOSS_TO_NOISE and -contest.gain(memory=False) > _MOST_LOSS_TO_NOISE:
            text = (
                f"Its regimes may be only the overlap of {overlap}-month growth: they predict "
                f"{overlap} months ahead worse than its mean does. Use a more cyclical series."
            )
            return gain, [_Problem("overlap", text)]
        return gain, []
    if gain < _LEAST_GAIN_OVER_MEMORY:
        # Real regimes may have autocorrelated errors too.
        gain = max(gain, contest.with_lag(residuals).gain())
    if gain < _LEAST_GAIN_OVER_MEMORY:
        text = (
            "One regime with a memory explains it as well: the regimes change the log-likelihood "
            f"of an AR(1) by {gain:+.1f} and {_LEAST_GAIN_OVER_MEMORY:+g} is needed. Use a longer "
            "or more cyclical series, or give `overlap` if each value spans several months."
        )
        return gain, [_Problem("memory", text)]
    return gain, []
