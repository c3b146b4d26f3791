"""Ctrl-C ends a command and its child processes at once, with exit code 130 and no traceback.

Nothing unwinds: the warehouse survives this as it does a crash. A KeyboardInterrupt would not do,
because DuckDB, Prefect and imports delay it, swallow it or report it as a failure.
"""

import os
import signal
import sys
from threading import Thread


def exit_on_ctrl_c() -> None:
    """Handle Ctrl-C for the rest of this process, unless it was started with SIGINT ignored."""
    if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
        return
    signal.signal(signal.SIGINT, _exit)
    if sys.platform != "win32":
        # Python runs no handler during a long call, so a thread waits for the signal instead.
        # Child processes inherit the block, and so print no traceback.
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        Thread(target=_wait_for_ctrl_c, daemon=True).start()


def _wait_for_ctrl_c() -> None:
    while number := signal.sigwait({signal.SIGINT}):
        if callable(handler := signal.getsignal(number)):
            handler(number, None)


def _exit(*_: object) -> None:
    try:
        if os.isatty(2):
            os.write(2, b"\x1b[?25h\n")  # A progress bar hides the cursor.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # Other threads would report the kills.
        from flows.runtime.tether import kill_children

        kill_children(os.getpid())
    finally:
        os._exit(130)
