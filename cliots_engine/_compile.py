"""How every numba loop is compiled."""

from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

F = TypeVar("F", bound=Callable[..., Any])

# A kernel's machine code holds the kernels and constants that it takes from other files, but numba
# renews its cache only when the kernel's own file changes. So the cache's file names, which numba
# makes from `__qualname__`, get a hash of the whole engine.
_SOURCES = sorted(Path(__file__).parent.rglob("[!.]*.py"))
_HASH = sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:12]


def kernel(function: F) -> F:
    """Compile a loop on first use. It releases the GIL, and divides as numpy does."""
    options = {"nogil": True, "error_model": "numpy"}
    compile_: Any = njit
    name = f"{Path(function.__code__.co_filename).stem}.{function.__qualname__}"
    function.__qualname__ += f".{_HASH}"
    try:
        compiled = compile_(cache=True, **options)(function)
    except RuntimeError:
        # No folder is writable, so compile in every process rather than fail at import.
        return cast(F, compile_(**options)(function))
    for path in Path(compiled.stats.cache_path).glob(f"{name}[.-]*.nb[ci]"):
        if _HASH not in path.name:
            with suppress(OSError):
                path.unlink()
    return cast(F, compiled)
