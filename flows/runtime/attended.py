"""Prefect for a command that someone waits for, and may interrupt."""

import os
import signal
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from prefect.context import FlowRunContext
from prefect.settings import get_current_settings
from prefect.states import Crashed
from rich.console import Console

from flows.runtime.client import require_prefect_server, try_before_exit


def start_attended() -> None:
    """Find a server or start the temporary one, and make Ctrl-C end the command at once."""
    if require_prefect_server() or not get_current_settings().server.ephemeral.enabled:
        _on_ctrl_c(_mark_interrupted)
        return
    from prefect.server.api.server import SubprocessASGIServer

    server = SubprocessASGIServer()
    _on_ctrl_c(lambda: server.server_process.kill() if server.server_process else None)
    with ThreadPoolExecutor(1) as thread:
        # The server inherits this thread's deafness to Ctrl-C, and so prints no traceback.
        if hasattr(signal, "pthread_sigmask"):
            thread.submit(signal.pthread_sigmask, signal.SIG_BLOCK, {signal.SIGINT})
        thread.submit(server.start).result()


def _on_ctrl_c(last_act: Callable[[], object]) -> None:
    """Exit without unwinding, which the warehouse allows. Prefect's own way can take minutes."""

    def exit_now(*_: object) -> None:
        try:
            last_act()
            Console(stderr=True).show_cursor()  # A progress bar hides it.
        finally:
            os._exit(130)

    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, exit_now)


def _mark_interrupted() -> None:
    context = FlowRunContext.get()
    if context and (run := context.flow_run):
        try_before_exit(lambda client: client.set_flow_run_state(run.id, Crashed()), 2)
