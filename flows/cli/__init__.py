"""The `cliots` command. Nothing slow is imported before Ctrl-C has its handler."""

import atexit
import gc
import sys

from flows.cli.interrupts import exit_on_ctrl_c


def main(arguments: list[str] | None = None) -> None:
    """Run the command line. A failure that the user can mend is one line and exit code 1."""
    if arguments is None:
        # Imports make a million lasting objects. Garbage collection over them, during the run and
        # again at exit, would take a fifth of its time.
        gc.set_threshold(1_000_000)
        atexit.register(gc.freeze)
        exit_on_ctrl_c()
    from flows.cli.commands import app
    from flows.cli.output import tolerate_any_text
    from tasks.console import inform
    from tasks.errors import EXPECTED_ERRORS

    tolerate_any_text()
    try:
        app(arguments, prog_name="cliots")
    except (*EXPECTED_ERRORS, OSError) as error:
        inform(f"Error: {error}")
        sys.exit(1)


def __getattr__(name: str) -> object:
    if name != "app":
        raise AttributeError(name)
    from flows.cli.commands import app

    return app
