"""The backtest. The lock is free while it computes."""

from datetime import date
from itertools import chain

from flows.runtime.steps import Steps
from tasks.backtest.plan import plan_backtest
from tasks.backtest.replay import replay_batch
from tasks.backtest.scorecard import save_backtest, score_backtest
from tasks.index.context import Context
from tasks.index.loading import load_bundled_if_empty
from warehouse.connection import Row


def backtest(
    step: Steps, context: Context, start: date | None, end: date | None, pseudo_real_time: bool
) -> Row:
    """Replay the vintages, score the record and store it. It raises no alert."""
    with context.open_writer() as warehouse:
        step(load_bundled_if_empty, warehouse, context)
        plan = step(plan_backtest, warehouse, context, start, end, pseudo_real_time)
    replayed = list(chain(*step.map("Replaying batches of vintages", replay_batch, plan.batches)))
    scorecard = step(score_backtest, plan, replayed)
    with context.open_writer() as warehouse:
        step(save_backtest, warehouse, replayed, scorecard)
    return scorecard
