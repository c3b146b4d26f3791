"""Where the warehouse's files are, and how one is copied safely."""

import filecmp
import os
import shutil
from pathlib import Path

from warehouse.errors import WarehouseError


def published_path(home: Path) -> Path:
    """Return the copy that analysts open."""
    return home / "cliots.duckdb"


def private_path(home: Path) -> Path:
    """Return the writer's own file. It is private because one reader would lock a writer out."""
    return home / "private" / "writer.duckdb"


def has_warehouse(home: Path) -> bool:
    """Tell whether either copy exists. Each can be rebuilt from the other."""
    return published_path(home).exists() or private_path(home).exists()


def require_warehouse(home: Path) -> None:
    """Stop a command that has nothing to work on."""
    if not has_warehouse(home):
        raise WarehouseError(f"There is no warehouse in {home} yet. Start with `cliots run`.")


def log_path(path: Path) -> Path:
    """Return where DuckDB logs the commits that it has not yet moved into a file."""
    return path.with_name(f"{path.name}.wal")


def is_copy_of(source: Path, target: Path) -> bool:
    """Tell whether `target` holds the bytes of `source`, and no log that would change them."""
    filecmp.clear_cache()
    is_alone = target.exists() and not log_path(target).exists()
    return is_alone and filecmp.cmp(source, target, shallow=False)


def replace_with_copy(source: Path, target: Path) -> None:
    """Make `target` a copy of a closed file, in one step. Open readers keep the old data."""
    partial = target.with_name(f".{target.name}.partial")
    try:
        shutil.copyfile(source, partial)
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        # An analyst who wrote to the old file leaves a log, which DuckDB would apply to the new.
        log_path(target).unlink(missing_ok=True)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
