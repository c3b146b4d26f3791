"""The diagnosis of many series. The lock is free while it computes."""

from itertools import chain

from flows.runtime.steps import Steps
from tasks.diagnostics.batches import (
    DiagnoseRequest,
    diagnose_batch,
    in_batches,
    read_every_series,
    read_named_series,
)
from tasks.run.context import Context
from tasks.run.fetch import load_bundled_if_empty
from warehouse.connection import Row


def diagnose(step: Steps, context: Context, request: DiagnoseRequest) -> list[Row]:
    """Return a summary of each series' diagnosis, in order. None is stored."""
    if request.names:
        series = step(read_named_series, context, request)
    else:
        with context.open_writer() as warehouse:
            step(load_bundled_if_empty, warehouse, context)
            series = step(read_every_series, warehouse)
    batches = in_batches(series, request.method)
    return list(chain(*step.map("Diagnosing batches of series", diagnose_batch, batches)))
