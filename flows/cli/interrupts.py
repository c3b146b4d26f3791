"""Ctrl-C ends a command at once, with exit code 130 and no traceback.

It unwinds where it can, so that temporary files go. Where it cannot, the process just ends, which
the warehouse survives as it does a crash.
"""

import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType

_EXIT_CODE = 130
_SECONDS_TO_UNWIND = 1
_pressed = threading.Event()


@contextmanager
def exiting_on_ctrl_c(*, is_last: bool) -> Iterator[None]:
    """Take charge of Ctrl-C, unless the caller has, or has started us deaf to it.

    `is_last` says that the process ends after the block, and is looked after until it does.
    """
    with ExitStack() as stack:
        is_main = threading.current_thread() is threading.main_thread()
        if is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, _unwind)
            stack.callback(_after_the_command, is_last=is_last)
            stack.enter_context(_listening())
            stack.callback(setattr, sys, "unraisablehook", sys.unraisablehook)
            sys.unraisablehook = _end_if_swallowed
        if is_last:
            # The process that tidies up after a pool that was ended would report doing so.
            os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker:UserWarning")
        try:
            yield
        except KeyboardInterrupt:
            sys.exit(_EXIT_CODE)
        finally:
            # A library may have turned the interrupt into an error of its own.
            if _pressed.is_set():
                sys.exit(_EXIT_CODE)


def leave_ctrl_c_to_the_command() -> None:
    """Let a command that takes its time to stop have a plain KeyboardInterrupt."""
    if signal.getsignal(signal.SIGINT) is _unwind:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _after_the_command(*, is_last: bool) -> None:
    if not is_last:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    elif signal.getsignal(signal.SIGINT) is _unwind:
        signal.signal(signal.SIGINT, lambda *_: _end())


def _unwind(_: int, frame: FrameType | None) -> None:
    # An import would swallow the interrupt, or report it as a failure, which raises an alert.
    while frame and "importlib._bootstrap" not in frame.f_code.co_filename:
        frame = frame.f_back
    if frame or _pressed.is_set():
        _end()
    _pressed.set()
    raise KeyboardInterrupt


def _end_if_swallowed(unraisable: "sys.UnraisableHookArgs") -> None:
    if _pressed.is_set():
        _end()
    sys.__unraisablehook__(unraisable)


def _end() -> None:
    try:
        children = getattr(sys.modules.get("multiprocessing"), "active_children", list)
        for child in children():
            child.kill()
        if os.isatty(2):
            os.write(2, b"\x1b[?25h\n")  # A progress bar hides the cursor.
    finally:
        os._exit(_EXIT_CODE)


def _hurry() -> None:
    is_ours = signal.getsignal(signal.SIGINT) is _unwind or _pressed.is_set()
    if stop := getattr(sys.modules.get("warehouse.connection"), "interrupt_queries", None):
        stop()
    if is_ours:
        time.sleep(_SECONDS_TO_UNWIND)
        _end()


@contextmanager
def _listening() -> Iterator[None]:
    """Hear Ctrl-C in another thread, because Python handles no signal until a long call returns."""

    def listen() -> None:
        with ours:
            while numbers := ours.recv(64):
                if signal.SIGINT in numbers:
                    _hurry()

    ours, pythons = socket.socketpair()
    pythons.setblocking(False)
    threading.Thread(target=listen, daemon=True).start()
    with pythons:
        before = signal.set_wakeup_fd(pythons.fileno())
        try:
            yield
        finally:
            signal.set_wakeup_fd(before)
