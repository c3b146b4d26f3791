"""Scoring a replay, and saving it."""

from collections.abc import Sequence
from datetime import date
from statistics import fmean

import numpy as np
import pandas as pd

from cliots_engine.cycle import Chronology, judge_signals, score_probabilities
from cliots_engine.cycle.chronology import month_end
from cliots_engine.cycle.signals import first_signals
from tasks.errors import TaskError
from tasks.serialize import to_json
from tasks.studies.backtest.margin import find_margin
from tasks.studies.backtest.plan import SAHM, Plan
from tasks.studies.backtest.replay import Replayed, target_months
from tasks.studies.backtest.scorecard import (
    MONTHS_FOR_A_RECORD,
    Card,
    MeanLags,
    Scorecard,
    ScoredRecession,
    ScoredSignal,
    Skipped,
)
from warehouse.backtests import next_backtest_id
from warehouse.clock import utc_now
from warehouse.connection import Warehouse

_MOST_DAYS = 365


def score_backtest(plan: Plan, replayed: Sequence[Replayed]) -> Scorecard:
    """Score the days that were asked for."""
    name = plan.definition.name
    answered: dict[str, list[Replayed]] = {}
    for day in replayed:
        if day.value is not None and day.as_of in plan.days:
            answered.setdefault(day.index_name, []).append(day)
    skipped = tuple(
        Skipped(day.as_of, day.message)
        for day in replayed
        if day.index_name == name and day.message and day.as_of in plan.days
    )
    if name not in answered:
        raise TaskError(f"No vintage gave a nowcast. The last said: {skipped[-1].message}")
    own = answered.pop(name)
    first, last = own[0].as_of, own[-1].as_of
    peers = [_score(days, plan.chronology) for days in answered.values()]
    announcements = _announcements(plan.chronology, first, last)
    return Scorecard(
        **vars(_score(own, plan.chronology)),
        mode=plan.mode,
        source=plan.source,
        definition_hash=plan.definition.fingerprint,
        from_=first,
        to=last,
        skipped=skipped,
        peers=(*peers, *([announcements] if announcements.signals else [])),
        method=plan.definition.method,
        every_vintage=plan.every_vintage,
        windowed=plan.windowed,
        too_short=len(set(target_months(own))) < MONTHS_FOR_A_RECORD,
        margin=find_margin(plan, replayed),
        lag_months=plan.lag_months,
        gdp=plan.batches[0].gdp,
    )


def _score(days: Sequence[Replayed], chronology: Chronology) -> Card:
    targets = target_months(days)
    truth = chronology.in_recession(targets)
    values = np.array([day.value for day in days])
    states = np.array([day.state == "recession" for day in days])
    ranking = score_probabilities(values, truth)
    # The Sahm indicator is no probability, so its errors are those of its yes or no.
    errors = score_probabilities(states * 1.0, truth) if days[0].index_name == SAHM else ranking
    record = judge_signals(targets, states, chronology)
    signals = []
    for signal in record.signals:
        day, point = days[signal.position], signal.turning_point
        lag = (day.as_of - month_end(point)).days if point else None
        signals.append(
            ScoredSignal(signal.kind, day.as_of, day.period, day.value, point, lag, signal.false)
        )
    recessions = []
    for recession, position in first_signals(targets, states, chronology).items():
        known = None if position is None else days[position].as_of
        lag = (known - month_end(recession.peak)).days if known else None
        recessions.append(ScoredRecession(recession.peak, recession.trough, known, lag))
    capped = [
        _MOST_DAYS if r.lag_days is None else min(abs(r.lag_days), _MOST_DAYS) for r in recessions
    ]
    return Card(
        index=days[0].index_name,
        vintages=len(days),
        qps=errors.qps,
        aps=errors.aps,
        auroc=ranking.auroc,
        mean_lag_days=_mean_lags(signals),
        false_signals=record.false_signals,
        missed_signals=record.missed_signals,
        signals=tuple(signals),
        recessions=tuple(recessions),
        found=sum(r.signalled is not None for r in recessions),
        capped_lag_days=fmean(capped) if capped else None,
    )


def _announcements(chronology: Chronology, first: date, last: date) -> Card:
    signals = tuple(
        ScoredSignal(kind, day, point, None, point, (day - month_end(point)).days, False)
        for r in chronology.recessions
        for kind, point, day in (
            ("start", r.peak, r.peak_announced),
            ("end", r.trough, r.trough_announced),
        )
        if point and day and first.replace(day=1) <= month_end(point) <= last
    )
    return Card(index="Announcements", mean_lag_days=_mean_lags(signals), signals=signals)


def _mean_lags(signals: Sequence[ScoredSignal]) -> MeanLags:
    lags = (
        [abs(s.lag_days) for s in signals if s.kind == kind and s.lag_days is not None]
        for kind in ("start", "end")
    )
    return MeanLags(*(fmean(days) if days else None for days in lags))


def save_backtest(
    warehouse: Warehouse, plan: Plan, replayed: Sequence[Replayed], scorecard: Scorecard
) -> None:
    """Store a replay apart from what runs published."""
    backtest_id, name = next_backtest_id(warehouse), scorecard.index
    days = pd.DataFrame(vars(day) for day in replayed if day.as_of in plan.days).drop(columns="day")
    card = {
        "backtest_id": backtest_id,
        "index_name": name,
        "definition_hash": scorecard.definition_hash,
        "finished_at": utc_now(),
        "scorecard": to_json(scorecard),
    }
    with warehouse.transaction():
        warehouse.append(
            "replays", days.assign(backtest_id=backtest_id, backtest_of=name, mode=scorecard.mode)
        )
        warehouse.append("scorecards", [card])
