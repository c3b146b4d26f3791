"""What the commands and `cliots_engine.nowcast` both ask of a series, and their default rule."""

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.cycle.chronology import Chronology, Periods, add_months
from cliots_engine.cycle.decision import DecisionRule
from cliots_engine.seasons import seasonal_share

YIELD_CURVE, SHARES = "Yield curve", "Share prices"
STALE_AFTER_MONTHS = 3
LEADING_MONTHS_NEEDED = 24
_MONTHS_NEEDED, _QUARTERS_NEEDED = 24, 16
_SEASONAL_YEARS = 15
# Series that their publishers adjusted reach 0.26, and unadjusted ones start near 0.5.
_SEASONAL_SHARE = 0.35
# Kruskal and Wallis' statistic passes these by chance once in 200,000 times.
_SIGNIFICANT_FOR_MONTHS, _SIGNIFICANT_FOR_QUARTERS = 45, 27


def joint_rule(*, adaptive: bool) -> DecisionRule:
    """Return the default rule of the adaptive estimates, or of the plain ones."""
    return DecisionRule(0.8, 0.1, late_entry=0.9) if adaptive else DecisionRule(0.7, 0.1)


def months_allowed(stale_after_months: int, *, quarterly: bool) -> int:
    """Return how far a component may end behind its index. A quarter is at its middle month."""
    return stale_after_months + 3 * quarterly


def known_months(chronology: Chronology, periods: Periods, *, adaptive: bool) -> Floats:
    """Return `known_regimes`, with expansion known a year before the data end, not the day.

    So the same data give the same reading on a later day.
    """
    settled = chronology.settled_by(add_months(periods[-1].item(), 0 if adaptive else 1))
    return settled.known_regimes(periods)


def strong_seasons(changes: Floats, *, quarterly: bool) -> float | None:
    """Return how much of the changes' rank the seasons explain, if it is too much to ignore."""
    present = np.flatnonzero(~np.isnan(changes))[-_SEASONAL_YEARS * (4 if quarterly else 12) :]
    share = seasonal_share(changes[present], present % 12)
    limit = _SIGNIFICANT_FOR_QUARTERS if quarterly else _SIGNIFICANT_FOR_MONTHS
    return share if share > _SEASONAL_SHARE and share * len(present) > limit else None


def why_unfit(changes: Floats, *, quarterly: bool) -> str | None:
    """Say why a component cannot be estimated on these changes, in words that follow its name."""
    observed = changes[~np.isnan(changes)]
    kind, needed = ("quarterly", _QUARTERS_NEEDED) if quarterly else ("monthly", _MONTHS_NEEDED)
    if len(observed) < needed:
        return (
            f"has {len(observed)} {kind} changes in the training window; the joint model needs "
            f"{needed}. Load a longer history."
        )
    if np.ptp(observed) <= 1e-9 * np.abs(observed).max():
        return "is constant, or changes at a constant rate. Check its data."
    return None
