"""How every numba loop is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a loop on first use. It releases the GIL, and divides as numpy does."""
    options = {"nogil": True, "error_model": "numpy"}
    compile_: Any = njit
    try:
        return cast(F, compile_(cache=True, **options)(function))
    except RuntimeError:
        # No folder is writable, so compile in every process rather than fail at import.
        return cast(F, compile_(**options)(function))
