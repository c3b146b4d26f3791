"""The failures that a user can mend."""

from cliots_engine.errors import EngineError
from warehouse.errors import WarehouseError


class TaskError(Exception):
    """A step cannot go on. The message is one line with the cause and the remedy."""


class OutageError(TaskError):
    """No source of an index answered. `cause` is the same for all indexes that it stops."""

    def __init__(self, message: str, cause: str = "") -> None:
        super().__init__(message)
        self.cause = cause


# The command line prints these as a line; anything else is a bug and keeps its traceback.
EXPECTED_ERRORS = (TaskError, EngineError, WarehouseError)
