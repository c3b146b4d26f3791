"""The check for an outside monitor, which notices what a dead schedule cannot say itself."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from pathlib import Path

from tasks.errors import TaskError
from tasks.index.catalogue import load_definition
from tasks.reading.findings import about_deliveries
from warehouse.clock import utc_now
from warehouse.connection import Warehouse
from warehouse.findings import last_good_run

_DAY = timedelta(days=1)


def check_health(
    warehouse: Warehouse, home: Path, indexes: Sequence[str], max_age_days: float
) -> None:
    """Raise an error if silence does not mean that all is well with each of these indexes."""
    faults = [fault for index in indexes for fault in _faults(warehouse, home, index, max_age_days)]
    faults += [f.text for f in about_deliveries(warehouse) if f.severity == "serious"][:1]
    if faults:
        raise TaskError(" ".join(faults))


def _faults(warehouse: Warehouse, home: Path, index: str, max_age_days: float) -> Iterator[str]:
    try:
        name = load_definition(index, home).name
    except TaskError as error:
        # Its last run may be recent, but there will be no next.
        yield str(error)
        return
    if (run := last_good_run(warehouse, name)) is None:
        yield f"{name} has had no good run on current data. Try `cliots run`."
    elif not (age := (utc_now() - run["finished_at"]) / _DAY) <= max_age_days:
        yield (
            f"The last good run of {name} was {age:.1f} days ago; the limit is "
            f"{max_age_days:g}. Check the schedule, and try `cliots run`."
        )
