"""Ranking series as components. The lock is free while it computes."""

from itertools import chain

from flows.runtime.steps import Steps
from tasks.run.context import Context
from tasks.run.fetch import load_bundled_if_empty
from tasks.studies.rank import RankRequest, order_ranking, plan_ranking, score_candidates
from warehouse.connection import Row


def rank(step: Steps, context: Context, request: RankRequest) -> Row:
    """Score series as components against the index's chronology."""
    with context.open_writer() as warehouse:
        step(load_bundled_if_empty, warehouse, context)
        heading, batches = step(plan_ranking, warehouse, context.definition, request)
    rows = list(chain(*step.map("Scoring batches of series", score_candidates, batches)))
    return order_ranking(heading, rows)
