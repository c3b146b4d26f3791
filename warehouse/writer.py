"""The one writer: it takes the lock, works on the private file and publishes a copy."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
from filelock import FileLock, Timeout

from warehouse import schema
from warehouse.connection import Warehouse
from warehouse.errors import WarehouseError
from warehouse.files import is_copy_of, log_path, private_path, published_path, replace_with_copy


@contextmanager
def open_writer(
    home: Path, lock_timeout_seconds: float = 600, inform: Callable[[str], None] | None = None
) -> Iterator[Warehouse]:
    """Open the warehouse for writing, creating or migrating it, and publish it afterwards.

    Write inside `transaction()`. What was committed is published even if the block then fails.
    """
    with _locked(home, lock_timeout_seconds, inform):
        warehouse = _open_private(home)
        try:
            yield warehouse
        except BaseException:
            if warehouse.commits:
                _publish(warehouse, home)
            raise
        else:
            _publish(warehouse, home)
        finally:
            warehouse.close()


@contextmanager
def open_trial(home: Path) -> Iterator[Warehouse]:
    """Open a throwaway copy of the warehouse for writing. It takes no lock, and leaves no trace."""
    with TemporaryDirectory() as scratch, _explaining_disk_errors(Path(scratch)):
        copy = private_path(Path(scratch))
        copy.parent.mkdir()
        if held := next(filter(Path.exists, [published_path(home), private_path(home)]), None):
            shutil.copyfile(held, copy)
        with closing(_open_private(Path(scratch))) as warehouse:
            yield warehouse


def rebuild_published(home: Path, lock_timeout_seconds: float = 600) -> None:
    """Publish a new copy even if the bytes are the same, as an analyst may have locked the old."""
    with _locked(home, lock_timeout_seconds, None), closing(_open_private(home)) as warehouse:
        _close_whole(warehouse)
        replace_with_copy(private_path(home), published_path(home))


@contextmanager
def _locked(home: Path, timeout: float, inform: Callable[[str], None] | None) -> Iterator[None]:
    lock = FileLock(private_path(home).with_suffix(".lock"))
    with _explaining_disk_errors(home):
        private_path(home).parent.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            if inform:
                inform("Waiting for another cliots command to finish writing")
            try:
                lock.acquire(timeout)
            except Timeout:
                raise WarehouseError(
                    f"Another cliots command was still writing to {home} after {timeout:g} s. "
                    "Let it finish, or raise lock_timeout_seconds."
                ) from None
        try:
            yield
        finally:
            lock.release()


@contextmanager
def _explaining_disk_errors(home: Path) -> Iterator[None]:
    try:
        yield
    except (
        OSError,
        duckdb.IOException,
        duckdb.FatalException,
        duckdb.TransactionException,
    ) as error:
        raise WarehouseError(
            f"Cannot write the warehouse in {home}: {str(error).splitlines()[0]}. "
            "Nothing committed is lost. Check the free space and permissions, then try again."
        ) from error


def _open_private(home: Path) -> Warehouse:
    path = private_path(home)
    if not path.exists():
        _start_private(home)
    warehouse = _open_checked(path)
    with ExitStack() as on_failure:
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
        if "lock" in str(error).lower().split():
            remedy = "Close the program that has it open; analysts use cliots.duckdb."
        else:
            remedy = "If it is damaged, move it aside: cliots goes on from the other copy, if any."
        raise WarehouseError(f"Cannot open {path}: {str(error).splitlines()[0]} {remedy}") from None


def _publish(warehouse: Warehouse, home: Path) -> None:
    _close_whole(warehouse)
    if not is_copy_of(private_path(home), published_path(home)):
        replace_with_copy(private_path(home), published_path(home))


def _close_whole(warehouse: Warehouse) -> None:
    # Closing alone hides a failed checkpoint, and a copy without its log would lose rows.
    warehouse.execute("CHECKPOINT")
    warehouse.close()
