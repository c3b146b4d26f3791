"""Where the warehouse's files are, and how one is copied safely."""

import filecmp
import os
import shutil
import stat
import sys
from contextlib import suppress
from pathlib import Path

from warehouse.errors import InUseError, WarehouseError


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


def is_published(home: Path) -> bool:
    """Tell whether the two copies hold the same bytes, and no log that would change them."""
    paths = private_path(home), published_path(home)
    filecmp.clear_cache()
    try:
        return not any(log_path(p).exists() for p in paths) and filecmp.cmp(*paths, shallow=False)
    except (FileNotFoundError, PermissionError):
        return False


def replace_with_copy(source: Path, target: Path) -> None:
    """Make `target` a copy of a closed file, in one step. Open readers keep the old data.

    It keeps its mode and group. A new target takes those of the source.
    """
    partial = target.with_name(f".{target.name}.partial")
    access = (target if target.exists() else source).stat()
    try:
        partial.unlink(missing_ok=True)
        partial.touch(0o600)
        shutil.copyfile(source, partial)
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        _grant(partial, access)
        try:
            # An analyst who wrote to the old file leaves a log, which DuckDB would apply to ours.
            log_path(target).unlink(missing_ok=True)
            partial.replace(target)
        except PermissionError as error:
            raise InUseError(
                f"Cannot replace {target} ({error.strerror}), so it is behind. Close any program "
                "that has it open, and the next cliots command brings it up to date."
            ) from None
    finally:
        partial.unlink(missing_ok=True)


def restrict_private(home: Path) -> None:
    """Make the private folder and its files no more open than the published copy."""
    folder = private_path(home).parent
    if sys.platform == "win32" or not published_path(home).exists():
        return
    published = published_path(home).stat()
    for path in [folder, *folder.glob("*.duckdb")]:
        current = path.stat()
        allowed = published.st_mode & (0o077 if current.st_gid == published.st_gid else 0o007)
        may_enter = (allowed & 0o044) >> 2
        with suppress(OSError):  # Only its owner may, and some file systems have no modes.
            path.chmod(current.st_mode & (0o7700 | allowed | may_enter))


def _grant(path: Path, access: os.stat_result) -> None:
    if sys.platform == "win32":
        return  # There a file takes its folder's access list.
    mode = stat.S_IMODE(access.st_mode)
    try:
        os.chown(path, access.st_uid if os.geteuid() == 0 else -1, access.st_gid)
    except OSError:
        mode &= 0o707 | (mode & 0o007) << 3  # Another group gets no more than everyone has.
    with suppress(OSError):
        path.chmod(mode)
