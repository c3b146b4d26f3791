"""Writing a file in one step, so that nobody ever finds half of it."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from tasks.errors import TaskError


@contextmanager
def replacing(path: Path, what: str, example: str) -> Iterator[BinaryIO]:
    """Yield a draft, which takes the place of `path` if the block ends well."""
    try:
        if path.exists() and not path.is_file():
            raise TaskError(f"{path} is a folder or a device. Name a file, such as {example}.")
        # A link keeps pointing at the file, and two writers do not share a draft.
        target = path.resolve()
        draft = target.with_name(f".{uuid.uuid4().hex}.partial")
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as file:
                yield file
            _replace(draft, target)
        finally:
            with suppress(OSError):
                draft.unlink()
    except OSError as error:
        raise TaskError(
            f"Cannot write the {what} {path}: {error.strerror}. "
            "Check the path, its permissions and the free space."
        ) from None


def _replace(draft: Path, target: Path) -> None:
    try:
        draft.replace(target)
    except PermissionError:
        raise TaskError(
            f"Cannot replace {target}: it is open in another program, or read-only. "
            "Close it, or name another file."
        ) from None
