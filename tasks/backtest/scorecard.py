"""Scoring a replay, and saving it."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from statistics import fmean

import numpy as np
import pandas as pd

from cliots_engine.cycle import Chronology, judge_signals, score_probabilities
from cliots_engine.cycle.chronology import month_end
from tasks.backtest.plan import SAHM, Plan
from tasks.backtest.replay import Replayed
from tasks.errors import TaskError
from warehouse.backtests import next_backtest_id
from warehouse.connection import Row, Warehouse, utc_now


def score_backtest(plan: Plan, replayed: Sequence[Replayed]) -> Row:
    """Return the scorecard, as `backtest --json` prints it."""
    name = plan.definition.name
    answered: dict[str, list[Replayed]] = {}
    for day in replayed:
        if day.value is not None:
            answered.setdefault(day.index_name, []).append(day)
    skipped = [d for d in replayed if d.index_name == name and d.value is None]
    if name not in answered:
        raise TaskError(f"No vintage gave a nowcast. The last said: {skipped[-1].message}")
    own = answered.pop(name)
    first, last = own[0].as_of, own[-1].as_of
    peers = [_score(days, plan.chronology) for days in answered.values()]
    announcements = _announcements(plan.chronology, first, last)
    return {
        "mode": plan.mode,
        "source": plan.source,
        "definition_hash": plan.definition.fingerprint,
        "from": first,
        "to": last,
        **_score(own, plan.chronology),
        "skipped": [{"as_of": day.as_of, "message": day.message} for day in skipped],
        "peers": peers + ([announcements] if announcements["signals"] else []),
    }


def _score(days: Sequence[Replayed], chronology: Chronology) -> Row:
    # A nowcast answers for the month before its vintage, however late its data are.
    targets = np.array([day.as_of for day in days], "datetime64[M]") - 1
    truth = chronology.in_recession(targets)
    values = np.array([day.value for day in days])
    states = np.array([day.state == "recession" for day in days])
    ranking = score_probabilities(values, truth)
    # The Sahm indicator is no probability, so its errors are those of its yes or no.
    errors = score_probabilities(states * 1.0, truth) if days[0].index_name == SAHM else ranking
    record = judge_signals(targets, states, chronology)
    signals = []
    for signal in record.signals:
        day = days[signal.position]
        signals.append(
            _signal(signal.kind, day.as_of, signal.turning_point)
            | {"period": day.period, "value": day.value, "false": signal.false}
        )
    return _card(days[0].index_name, signals) | {
        "vintages": len(days),
        "qps": errors.qps,
        "aps": errors.aps,
        "auroc": ranking.auroc,
        "false_signals": record.false_signals,
        "missed_signals": record.missed_signals,
    }


def _announcements(chronology: Chronology, first: date, last: date) -> Row:
    signals = [
        _signal(kind, day, point)
        for r in chronology.recessions
        for kind, point, day in (
            ("start", r.peak, r.peak_announced),
            ("end", r.trough, r.trough_announced),
        )
        if point and day and first.replace(day=1) <= month_end(point) <= last
    ]
    return _card("Announcements", signals)


def _signal(kind: str, as_of: date, turning_point: date | None) -> Row:
    return {
        "kind": kind,
        "as_of": as_of,
        "period": turning_point,
        "value": None,
        "turning_point": turning_point,
        "lag_days": (as_of - month_end(turning_point)).days if turning_point else None,
        "false": False,
    }


def _card(name: str, signals: list[Row]) -> Row:
    """Return a contestant's card with its lags. One that gives no probability has no scores."""
    lags = {
        kind: [s["lag_days"] for s in signals if s["kind"] == kind and s["turning_point"]]
        for kind in ("start", "end")
    }
    return {
        "index": name,
        **dict.fromkeys(("vintages", "qps", "aps", "auroc")),
        "mean_lag_days": {kind: fmean(days) if days else None for kind, days in lags.items()},
        "false_signals": 0,
        "missed_signals": 0,
        "signals": signals,
    }


def save_backtest(warehouse: Warehouse, replayed: Sequence[Replayed], scorecard: Row) -> None:
    """Store a replay apart from what runs published."""
    backtest_id, name = next_backtest_id(warehouse), scorecard["index"]
    days = pd.DataFrame(map(asdict, replayed))
    with warehouse.transaction():
        warehouse.append(
            "replays",
            days.assign(backtest_id=backtest_id, backtest_of=name, mode=scorecard["mode"]),
        )
        card = {
            "backtest_id": backtest_id,
            "index_name": name,
            "definition_hash": scorecard["definition_hash"],
            "finished_at": utc_now(),
            "scorecard": json.dumps(scorecard, default=date.isoformat),
        }
        warehouse.append("scorecards", [card])
