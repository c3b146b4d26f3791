"""The one writer: it takes the lock, works on the private file and publishes a copy."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
from filelock import FileLock, Timeout

from warehouse import schema
from warehouse.connection import Warehouse
from warehouse.errors import BusyError, InUseError, WarehouseError
from warehouse.files import (
    is_published,
    log_path,
    private_path,
    published_path,
    replace_with_copy,
    restrict_private,
)

_DISK_ERRORS = (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException)


@contextmanager
def open_writer(
    home: Path, lock_timeout_seconds: float = 600, inform: Callable[[str], None] | None = None
) -> Iterator[Warehouse]:
    """Open the warehouse for writing, creating or migrating it, and publish it afterwards.

    Write inside `transaction()`. What was committed is published even if the block then fails.
    A published copy that is in use is left behind with a warning, for a later command to replace.
    """

    def publish() -> None:
        try:
            with _explaining(home):
                _close_whole(warehouse)
                if not is_published(home):
                    replace_with_copy(private_path(home), published_path(home))
        except InUseError as error:
            if inform:
                inform(f"Warning: {error}")

    with _locked(home, lock_timeout_seconds, inform), closing(_open_private(home)) as warehouse:
        try:
            with explaining_disk_errors(home):
                yield warehouse
        except BaseException:
            if warehouse.commits:
                publish()
            raise
        publish()


@contextmanager
def open_trial(home: Path) -> Iterator[Warehouse]:
    """Open a throwaway copy of the warehouse for writing. The warehouse itself is not changed."""
    with TemporaryDirectory() as folder:
        scratch, private = Path(folder), private_path(home)
        with _explaining(scratch):
            private_path(scratch).parent.mkdir()
            if published_path(home).exists() and not is_behind(home):
                shutil.copyfile(published_path(home), private_path(scratch))
            elif private.exists():
                with _locked(home, 600, None):
                    for path in filter(Path.exists, [private, log_path(private)]):
                        shutil.copyfile(path, private_path(scratch).with_name(path.name))
        with closing(_open_private(scratch)) as warehouse, explaining_disk_errors(scratch):
            yield warehouse


def explaining_disk_errors(home: Path) -> AbstractContextManager[None]:
    """Explain DuckDB's failures to write. An OSError in the block is about some other file."""
    return _explaining(home, _DISK_ERRORS)


def is_behind(home: Path) -> bool:
    """Tell whether the writer's file has commits that the published copy lacks."""
    private = private_path(home)
    # An analyst may have no access to the private folder.
    with suppress(OSError):
        if private.exists():
            try:
                with _lock(home).acquire(blocking=False):
                    return not is_published(home)
            except Timeout:
                # The writer's file must not be opened now, but its log shows any commits.
                return log_path(private).stat().st_size > 0
    return False


@contextmanager
def republished(home: Path, timeout: float, warn: Callable[[str], None]) -> Iterator[Path]:
    """Publish a new copy and yield it, or a temporary one if the old is in use."""
    with ExitStack() as stack:
        with _locked(home, timeout, None), closing(_open_private(home)) as warehouse:
            path = published_path(home)
            with _explaining(home):
                _close_whole(warehouse)
                try:
                    replace_with_copy(private_path(home), path)
                except InUseError as error:
                    warn(f"{error} What is shown here is current.")
                    path = published_path(Path(stack.enter_context(TemporaryDirectory())))
                    shutil.copyfile(private_path(home), path)
        yield path


def _lock(home: Path) -> FileLock:
    return FileLock(private_path(home).with_suffix(".lock"))


@contextmanager
def _locked(home: Path, timeout: float, inform: Callable[[str], None] | None) -> Iterator[None]:
    lock = _lock(home)
    with _explaining(home):
        private_path(home).parent.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            if inform:
                inform("Waiting for another cliots command to finish writing")
            try:
                lock.acquire(timeout)
            except Timeout:
                raise BusyError(
                    f"Another cliots command was still writing to {home} after {timeout:g} s. "
                    "Let it finish, or raise lock_timeout_seconds."
                ) from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def _explaining(
    home: Path, errors: tuple[type[Exception], ...] = (OSError, *_DISK_ERRORS)
) -> Iterator[None]:
    try:
        yield
    except errors as error:
        raise WarehouseError(
            f"Cannot write the warehouse in {home}: {str(error).splitlines()[0]}. "
            "Nothing committed is lost. Check the free space and permissions, then try again."
        ) from error


def _open_private(home: Path) -> Warehouse:
    path = private_path(home)
    with _explaining(home), ExitStack() as on_failure:
        if not path.exists():
            _start_private(home)
        restrict_private(home)
        warehouse = _open_checked(path)
        on_failure.callback(warehouse.close)
        if schema.is_outdated(warehouse):
            backup = path.with_name(f"backup-format-{schema.format_version(warehouse)}.duckdb")
            _close_whole(warehouse)
            replace_with_copy(path, backup)
            warehouse = Warehouse(path)
            on_failure.callback(warehouse.close)
            schema.migrate(warehouse)
        on_failure.pop_all()
    return warehouse


def _start_private(home: Path) -> None:
    path, published = private_path(home), published_path(home)
    log_path(path).unlink(missing_ok=True)
    if published.exists():
        # The published copy holds everything; starting empty would overwrite it.
        _open_checked(published, read_only=True).close()
        replace_with_copy(published, path)
        path.chmod(path.stat().st_mode | 0o600)
        return
    # Built under another name, so that a crash cannot leave half a file.
    draft = path.with_name("draft.duckdb")
    for leftover in path.parent.glob(f"{draft.name}*"):
        leftover.unlink()
    with closing(Warehouse(draft)) as warehouse:
        schema.create(warehouse)
        warehouse.execute("CHECKPOINT")
    draft.replace(path)


def _open_checked(path: Path, *, read_only: bool = False) -> Warehouse:
    try:
        # Unseen damage would be published over the only other copy.
        return schema.open_intact(path, read_only=read_only)
    except duckdb.Error as error:
        # DuckDB raises one class for a locked file and for a damaged one.
        raise WarehouseError(
            f"Cannot open {path}: {str(error).splitlines()[0]} If another program has it open, "
            "close that. If it is damaged, move it aside, and cliots goes on from any other copy."
        ) from None


def _close_whole(warehouse: Warehouse) -> None:
    # Closing alone hides a failed checkpoint, and a copy without its log would lose rows.
    warehouse.execute("CHECKPOINT")
    warehouse.close()
