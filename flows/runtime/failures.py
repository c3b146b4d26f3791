"""What surrounds a run, so that no failure passes in silence."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path

from flows.runtime.steps import Steps
from tasks.alerts.delivery import deliver_alerts
from tasks.alerts.failure import (
    alert_on_failure,
    describe_error,
    forget_direct_failures,
    send_failure_directly,
)
from tasks.index.context import Context
from tasks.index.runs import Run, begin_run, record_failure
from warehouse.connection import Warehouse
from warehouse.results import next_run_id


@contextmanager
def guarded_run(
    step: Steps, context: Context, as_of: date | None
) -> Iterator[tuple[Warehouse, Run]]:
    """Begin a run under the writer's lock. If it fails, record that and alert on it."""
    settings, index_name = context.settings, context.definition.name
    to_alert = bool(settings.alert_urls) and _is_current(as_of)
    try:
        with context.open_writer() as warehouse:
            run = begin_run(warehouse, index_name, step.seconds)
            try:
                yield warehouse, run
            except Exception as error:
                # A step after the commit can fail too, and the run's own id is taken by then.
                run = replace(run, run_id=next_run_id(warehouse))
                with warehouse.transaction():
                    record_failure(warehouse, run, as_of, describe_error(error))
                    if to_alert:
                        alert_on_failure(warehouse, run, describe_error(error))
                if to_alert:
                    deliver_alerts(warehouse, settings)
                    to_alert = False
                raise
    except Exception as error:
        if to_alert:
            send_failure_directly(context.home, index_name, describe_error(error))
        raise
    forget_direct_failures(context.home)


@contextmanager
def guarded_start(home: Path, index: str | None, as_of: date | None) -> Iterator[None]:
    """Alert on what fails before a run can begin, such as a mistake in the settings."""
    try:
        yield
    except Exception as error:
        if _is_current(as_of):
            send_failure_directly(home, Path(index or "cliots").stem, describe_error(error))
        raise


def _is_current(as_of: date | None) -> bool:
    return as_of in (None, date.today())
