"""The backtest. The lock is free while it computes."""

from datetime import date
from itertools import chain

from flows.runtime.steps import Steps
from tasks.run.context import Context
from tasks.run.fetch import load_bundled_if_empty
from tasks.studies.backtest.plan import BacktestRequest, plan_backtest
from tasks.studies.backtest.replay import carry_states, replay_batch
from tasks.studies.backtest.scorecard import Scorecard
from tasks.studies.backtest.scoring import save_backtest, score_backtest


def backtest(
    step: Steps,
    context: Context,
    start: date | None,
    end: date | None,
    pseudo_real_time: bool,
    every_vintage: bool = False,
) -> Scorecard:
    """Replay the vintages, score the record and store it. It raises no alert."""
    request = BacktestRequest(start, end, pseudo_real_time, every_vintage)
    with context.open_writer() as warehouse:
        step(load_bundled_if_empty, warehouse, context)
        plan = step(plan_backtest, warehouse, context, request)
    batches = step.map("Replaying batches of vintages", replay_batch, plan.batches)
    replayed = carry_states(plan, list(chain(*batches)))
    scorecard = step(score_backtest, plan, replayed)
    with context.open_writer() as warehouse:
        step(save_backtest, warehouse, plan, replayed, scorecard)
    return scorecard
