"""How near a replay came to a false or a missed signal."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from cliots_engine.cycle import judge_signals
from tasks.studies.backtest.plan import Plan
from tasks.studies.backtest.replay import Replayed, states_of, target_months
from tasks.studies.backtest.scorecard import Margin

_NEAR_MONTHS = 6
_THRESHOLDS = [step / 20 for step in range(1, 20)]


def find_margin(plan: Plan, replayed: Sequence[Replayed]) -> Margin:
    """Find the highest reading away from recessions, and the widest run of clean thresholds.

    The exit moves with the entry if the rule has them equal, and otherwise stays.
    """
    rule, chronology = plan.definition.rule, plan.chronology
    days = [d for d in replayed if d.index_name == plan.definition.name and d.value is not None]
    scored = np.array([day.as_of in plan.days for day in days])
    targets = target_months(days)

    def is_clean(entry: float) -> bool:
        exit_ = entry if rule.exit == rule.entry else min(rule.exit, entry)
        tried = {"rule": replace(rule, entry=entry, exit=exit_)}
        states = states_of(plan.definition.model_copy(update=tried), days)
        record = judge_signals(targets[scored], states[scored], chronology)
        # A state that never changes has nothing to judge, but recession throughout is no record.
        return not (record.false_signals or record.missed_signals or states[scored].all())

    runs = [list(run) for clean, run in groupby(_THRESHOLDS, is_clean) if clean]
    widest = max(runs, key=len, default=None)
    shifts = range(-_NEAR_MONTHS, _NEAR_MONTHS + 1)
    near = np.any([chronology.in_recession(targets + shift) for shift in shifts], axis=0)
    # A recession that is not yet dated could be near the last months.
    judged = targets + _NEAR_MONTHS <= np.datetime64(chronology.settled_through, "M")
    away = [days[at] for at in np.flatnonzero(scored & judged & ~near)]
    highest = max(away, key=lambda day: day.value or 0, default=None)
    return Margin(
        highest.value if highest else None,
        highest.as_of if highest else None,
        *((widest[0], widest[-1]) if widest else (None, None)),
    )
