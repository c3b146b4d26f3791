"""Which flow runs are alive. Each locks a file, and the system frees the lock however it ends."""

from contextlib import AbstractContextManager
from pathlib import Path

from filelock import FileLock, Timeout

from warehouse.files import private_path

# Held until the process ends, and so through the wait between a flow's attempts.
_held: dict[Path, FileLock] = {}


def mark_alive(home: Path, run_id: str) -> None:
    """Show that a flow run belongs to this process."""
    path = _folder(home) / f"{run_id}.run"
    with _guard(home):
        if path not in _held:
            path.touch()
            _held[path] = FileLock(path.with_suffix(".lock"))
            _held[path].acquire(blocking=False)


def read_marks(home: Path) -> dict[str, bool]:
    """Tell, for each flow run that began in this home, whether its process still lives."""
    with _guard(home):
        return {path.stem: _is_locked(path) for path in _folder(home).glob("*.run")}


def remove_mark(home: Path, run_id: str) -> None:
    """Forget a flow run whose process has ended."""
    for suffix in ("lock", "run"):
        (_folder(home) / f"{run_id}.{suffix}").unlink(missing_ok=True)


def _is_locked(path: Path) -> bool:
    try:
        with FileLock(path.with_suffix(".lock"), blocking=False):
            return False
    except Timeout:
        return True


def _guard(home: Path) -> AbstractContextManager[object]:
    """Keep a mark from being read before it is locked."""
    _folder(home).mkdir(parents=True, exist_ok=True)
    return FileLock(_folder(home) / "marks.lock", timeout=30)


def _folder(home: Path) -> Path:
    return private_path(home).with_name("flow-runs")
