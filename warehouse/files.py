"""Where the warehouse's files are, and how one is copied safely."""

import os
import shutil
from pathlib import Path


def published_path(home: Path) -> Path:
    """Return the copy that analysts open."""
    return home / "cliots.duckdb"


def private_path(home: Path) -> Path:
    """Return the writer's own file. It is private because one reader would lock a writer out."""
    return home / "private" / "writer.duckdb"


def replace_with_copy(source: Path, target: Path) -> None:
    """Make `target` a copy of a closed file, in one step. Open readers keep the old data."""
    partial = target.with_name(f".{target.name}.partial")
    try:
        shutil.copyfile(source, partial)
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
