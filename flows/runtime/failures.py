"""What surrounds a run, so that no failure passes in silence."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TypeVar

from flows.runtime.steps import Steps
from tasks.alerts.delivery.send import deliver_alerts
from tasks.alerts.failure import (
    EVERY_INDEX,
    alert_on_failure,
    alert_on_recovery,
    direct_failure_notes,
    send_failure_directly,
)
from tasks.bugs import describe_error
from tasks.console import inform
from tasks.errors import EXPECTED_ERRORS, TaskError
from tasks.run.runs import Run, begin_run, record_failure
from tasks.settings import Settings, index_name
from warehouse import clock
from warehouse.connection import Warehouse
from warehouse.findings import last_good_run, open_failures
from warehouse.results import next_run_id
from warehouse.writer import open_writer

T = TypeVar("T")


@dataclass(frozen=True)
class Request:
    """What a run is asked to do. `may_alert` is false if its failure is no news to the desk."""

    home: Path
    index: str | None = None
    source: str | None = None
    as_of: date | None = None
    may_alert: bool = True

    @property
    def alerts_on_failure(self) -> bool:
        """Whoever asks for another day than today sees the failure, and it is no outage."""
        return self.may_alert and self.as_of in (None, clock.today())


@contextmanager
def guarded_run(
    step: Steps, request: Request, settings: Settings, name: str
) -> Iterator[tuple[Warehouse, Run]]:
    """Begin a run under the writer's lock. Record a failure, and alert on it and on its end."""
    to_alert = request.alerts_on_failure and bool(settings.alert_urls)
    step.seconds.clear()
    try:
        with open_writer(request.home, settings.lock_timeout_seconds, inform) as warehouse:
            asks = (request.source or settings.source or "bundled") != "bundled"
            run = replace(begin_run(warehouse, name, step.seconds), asks_a_source=asks)
            notes = direct_failure_notes(request.home, name)
            was_failing = bool(notes or open_failures(warehouse, name))
            try:
                yield warehouse, run
            except Exception as error:
                # A step after the commit can fail too, and the run's own id is taken by then.
                run = replace(run, run_id=next_run_id(warehouse))
                message = describe_error(error)
                with warehouse.transaction():
                    record_failure(warehouse, run, request.as_of, message)
                    alert_on_failure(warehouse, run, message, to_alert=to_alert)
                if to_alert:
                    deliver_alerts(warehouse, settings)
                    to_alert = False
                raise
        # Only now is the warehouse published, which is where a full disk fails again.
        if was_failing:
            _close_outage(request.home, settings, run, notes)
    except Exception as error:
        if to_alert:
            send_failure_directly(request.home, name, describe_error(error))
        raise


@contextmanager
def guarded_start(request: Request) -> Iterator[None]:
    """Alert on what fails before a run can begin, such as a mistake in the settings."""
    try:
        yield
    except Exception as error:
        if request.alerts_on_failure:
            send_failure_directly(request.home, EVERY_INDEX, describe_error(error))
        raise


def for_each_index(indexes: list[str], work: Callable[[str], T]) -> Iterator[T]:
    """Yield the work's result for each index. One that fails is raised only after the last."""
    failures: dict[str, Exception] = {}
    for index in indexes:
        try:
            result = work(index)
        except Exception as error:
            if len(indexes) == 1:
                raise
            failures[index_name(index)] = error
        else:
            yield result
    if failures:
        causes = [f"{name}: {describe_error(error)}" for name, error in failures.items()]
        message = f"{len(failures)} of {len(indexes)} indexes failed. {' '.join(causes)}"
        # A bug keeps its traceback.
        bugs = [error for error in failures.values() if not isinstance(error, EXPECTED_ERRORS)]
        raise ExceptionGroup(message, bugs) if bugs else TaskError(message)


def _close_outage(home: Path, settings: Settings, run: Run, notes: list[Path]) -> None:
    with open_writer(home, settings.lock_timeout_seconds, inform) as warehouse:
        good = last_good_run(warehouse, run.index_name)
        if good is None or good["run_id"] < run.run_id:
            return  # A look at the past ends no outage, nor does a run on the data held.
        with warehouse.transaction():
            alert_on_recovery(warehouse, run)
        for note in notes:
            note.unlink(missing_ok=True)
        deliver_alerts(warehouse, settings, only_due=True)
