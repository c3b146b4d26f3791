"""The failures that a user can mend."""

from cliots_engine.errors import EngineError
from warehouse.errors import WarehouseError


class TaskError(Exception):
    """A step cannot go on. The message is one line with the cause and the remedy."""


# The command line prints these as a line; anything else is a bug and keeps its traceback.
EXPECTED_ERRORS = (TaskError, EngineError, WarehouseError)
