"""The check for an outside monitor, which notices what a dead schedule cannot say itself."""

from datetime import timedelta

from tasks.errors import TaskError
from tasks.index.wording import describe_undelivered
from warehouse.alerts import last_good_run_at, pending_deliveries
from warehouse.connection import Warehouse, utc_now

_DAY = timedelta(days=1)


def check_health(warehouse: Warehouse, index_name: str, max_age_days: float) -> None:
    """Raise an error if silence does not mean that all is well."""
    finished_at = last_good_run_at(warehouse, index_name)
    if finished_at is None:
        raise TaskError(f"{index_name} has had no good run on current data. Try `cliots run`.")
    if not (age := (utc_now() - finished_at) / _DAY) <= max_age_days:
        raise TaskError(
            f"The last good run of {index_name} was {age:.1f} days ago; the limit is "
            f"{max_age_days:g}. Check the schedule, and try `cliots run`."
        )
    for delivery in pending_deliveries(warehouse):
        if utc_now() - delivery["raised_at"] > _DAY:
            raise TaskError(describe_undelivered(delivery))
