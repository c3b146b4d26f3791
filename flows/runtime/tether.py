"""Child processes that end with their parent, however it ends, and that never see its Ctrl-C."""

import os
import runpy
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Thread
from typing import Any


@contextmanager
def tethered(
    module: str, *arguments: str, grace_seconds: float = 0, **options: Any
) -> Iterator["subprocess.Popen[bytes]"]:
    """Run a module until the block ends. Then it has `grace_seconds`, and its children none."""
    # -P keeps the working folder, where a user may have a `tasks.py`, off the import path.
    command = [sys.executable, "-P", "-m", __name__, module, *arguments]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, start_new_session=True, **options
    ) as child:
        try:
            yield child
        finally:
            if grace_seconds:
                child.terminate()
                with suppress(subprocess.TimeoutExpired):
                    child.wait(grace_seconds)
            _kill_with_children(child.pid)


def _kill_with_children(pid: int) -> None:
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True)
    else:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(pid, signal.SIGKILL)


def _end_with_parent() -> None:
    # The parent writes nothing, so this returns when the system closes its end of the pipe.
    os.read(0, 1)
    _kill_with_children(os.getpid())


if __name__ == "__main__":
    Thread(target=_end_with_parent, daemon=True).start()
    del sys.argv[0]
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
