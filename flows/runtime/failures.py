"""What surrounds a run, so that no failure passes in silence."""

from collections import defaultdict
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
from tasks.errors import EXPECTED_ERRORS, OutageError, TaskError
from tasks.run.runs import Run, begin_run, record_failure
from tasks.settings import Settings, index_name
from warehouse import clock
from warehouse.connection import Warehouse
from warehouse.findings import last_good_run, open_failures
from warehouse.results import next_run_id
from warehouse.writer import explaining_disk_errors, open_writer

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


def guarded_runs(
    step: Steps, request: Request, settings: Settings, work: Callable[[Warehouse, Run, str], T]
) -> Iterator[T]:
    """Run each index under the writer's lock, and publish once. Then yield their results.

    A failure is recorded and alerted on, stops no other index, and is raised after the last.
    """
    indexes = settings.watched(request.index)
    to_alert = request.alerts_on_failure and bool(settings.alert_urls)
    asks = (request.source or settings.source or "bundled") != "bundled"
    results, good, failures = [], [], dict[str, Exception]()
    try:
        with open_writer(request.home, settings.lock_timeout_seconds, inform) as warehouse:
            for index in indexes:
                step.seconds.clear()
                run = begin_run(warehouse, index_name(index), step.seconds, asks_a_source=asks)
                was_failing = bool(open_failures(warehouse, run.index_name))
                try:
                    with explaining_disk_errors(request.home):
                        results.append(work(warehouse, run, index))
                    good.append((run, was_failing))
                except Exception as error:
                    _record_failure(warehouse, request, run, error, to_alert=to_alert)
                    if to_alert:
                        deliver_alerts(warehouse, settings)
                    failures[run.index_name] = error
        # Only now is the warehouse published, which is where a full disk fails again.
        for run, was_failing in good:
            _close_outage(request.home, settings, run, was_failing=was_failing)
    except Exception as error:
        if to_alert and len(failures) < len(indexes):
            name = index_name(indexes[0]) if len(indexes) == 1 else EVERY_INDEX
            send_failure_directly(request.home, name, describe_error(error))
        raise
    yield from results
    _raise_failures(failures, len(indexes))


@contextmanager
def guarded_start(request: Request) -> Iterator[None]:
    """Alert on what fails before a run can begin, such as a mistake in the settings."""
    try:
        yield
    except Exception as error:
        if request.alerts_on_failure:
            send_failure_directly(request.home, EVERY_INDEX, describe_error(error))
        raise


def for_each_index(indexes: list[str], work: Callable[[str], T]) -> list[T]:
    """Return the work's result for each index. One that fails is raised only after the last."""
    results, failures = [], dict[str, Exception]()
    for index in indexes:
        try:
            results.append(work(index))
        except Exception as error:
            failures[index_name(index)] = error
    _raise_failures(failures, len(indexes))
    return results


def _raise_failures(failures: dict[str, Exception], indexes: int) -> None:
    if not failures:
        return
    if indexes == 1:
        raise next(iter(failures.values()))
    causes = defaultdict(list)
    for name, error in failures.items():
        causes[error.cause if isinstance(error, OutageError) else describe_error(error)].append(
            name
        )
    listed = " ".join(f"{', '.join(names)}: {cause}" for cause, names in causes.items())
    message = f"{len(failures)} of {indexes} indexes failed. {listed}"
    # A bug keeps its traceback.
    bugs = [error for error in failures.values() if not isinstance(error, EXPECTED_ERRORS)]
    raise ExceptionGroup(message, bugs) if bugs else TaskError(message)


def _record_failure(
    warehouse: Warehouse, request: Request, run: Run, error: Exception, *, to_alert: bool
) -> None:
    # A step after the commit can fail too, and the run's own id is taken by then.
    run, message = replace(run, run_id=next_run_id(warehouse)), describe_error(error)
    if run.step_seconds:  # The first step, loading, has finished. So no source is to blame.
        run = replace(run, asks_a_source=False)
    cause = error.cause if isinstance(error, OutageError) else message
    with warehouse.transaction():
        record_failure(warehouse, run, request.as_of, message)
        alert_on_failure(warehouse, run, message, cause, to_alert=to_alert)


def _close_outage(home: Path, settings: Settings, run: Run, *, was_failing: bool) -> None:
    if not ((notes := direct_failure_notes(home, run.index_name)) or was_failing):
        return
    with open_writer(home, settings.lock_timeout_seconds, inform) as warehouse:
        good = last_good_run(warehouse, run.index_name)
        if good is None or good["run_id"] < run.run_id:
            return  # A look at the past ends no outage, nor does a run that asks no source.
        with warehouse.transaction():
            alert_on_recovery(warehouse, run)
        for note in notes:
            note.unlink(missing_ok=True)
        deliver_alerts(warehouse, settings, only_due=True)
