"""Child processes that end with their parent, however it ends, and that never see its Ctrl-C."""

import os
import runpy
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Thread
from typing import Any

import psutil


@contextmanager
def tethered(
    module: str, *arguments: str, env: dict[str, str], grace_seconds: float = 0, **options: Any
) -> Iterator["subprocess.Popen[bytes]"]:
    """Run a module until the block ends. Then it has `grace_seconds`, and its children none."""
    # -P keeps the working folder, where a user may have a `tasks.py`, off the import path.
    command = [sys.executable, "-P", "-m", __name__, str(os.getpid()), module, *arguments]
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        # Prefect reads its children's output as UTF-8, and prints what a code page may lack.
        env=env | {"PYTHONIOENCODING": "utf-8"},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        **options,
    ) as child:
        try:
            yield child
        finally:
            if grace_seconds and sys.platform != "win32":
                child.terminate()
                with suppress(subprocess.TimeoutExpired):
                    child.wait(grace_seconds)
            _kill_with_children(child.pid)


def kill_children(pid: int) -> None:
    """End every process that descends from this one."""
    with suppress(psutil.Error):
        for child in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()


def _kill_with_children(pid: int) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            kill_children(pid)
            os.kill(pid, signal.SIGTERM)
        else:
            os.killpg(pid, signal.SIGKILL)  # The group also holds the children of a dead process.


def _end_with(parent: int) -> None:
    # Waiting on a pipe would be simpler, but on Windows that read hangs the import of numpy.
    if sys.platform == "win32":
        with suppress(psutil.NoSuchProcess):
            psutil.Process(parent).wait()
    else:
        while os.getppid() == parent:
            time.sleep(0.25)
    _kill_with_children(os.getpid())


if __name__ == "__main__":
    Thread(target=_end_with, args=(int(sys.argv[1]),), daemon=True).start()
    del sys.argv[:2]
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
