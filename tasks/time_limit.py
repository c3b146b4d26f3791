"""A limit on the whole of a call. A socket's time-out never trips on a reply that trickles."""

from collections.abc import Callable
from concurrent.futures import Future
from contextvars import copy_context
from threading import TIMEOUT_MAX, Thread
from typing import TypeVar

T = TypeVar("T")


def call_within(seconds: float, work: Callable[[], T]) -> T:
    """Return what `work` returns, or raise TimeoutError and leave it running in its thread."""
    outcome: Future[T] = Future()

    def call() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    # An executor's thread would keep the process from ending.
    Thread(target=copy_context().run, args=(call,), daemon=True).start()
    return outcome.result(min(seconds, TIMEOUT_MAX))
