"""Prefect's log of a failure that the user can mend: one line, and no traceback."""

import logging

from tasks.console import printable
from tasks.errors import EXPECTED_ERRORS

_LOGGERS = ("prefect.task_runs", "prefect.flow_runs", "prefect.flow_engine", "prefect.engine")


def shorten_expected_failures() -> None:
    """Log such a failure once. The task, the flow and Prefect's engine would each log it."""
    for name in _LOGGERS:
        logging.getLogger(name).addFilter(_shorten)


def _shorten(record: logging.LogRecord) -> bool:
    error = record.exc_info[1] if record.exc_info else None
    if not isinstance(error, EXPECTED_ERRORS):
        return True
    record.msg, record.args, record.exc_info = printable(str(error)), (), None
    is_first = "is_logged" not in vars(error)
    vars(error)["is_logged"] = True
    return is_first
