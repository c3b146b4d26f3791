"""The documents behind a path or a URL: one file, or all those of a folder or an archive."""

import io
import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO
from urllib.parse import unquote

from tasks.console import progress
from tasks.errors import TaskError
from tasks.settings import Settings
from tasks.sources import limits
from tasks.sources.document import Document
from tasks.sources.files.containers.archives import (
    DATA_SUFFIXES,
    Member,
    is_data_file,
    list_archive,
)
from tasks.sources.files.layouts.fred_md import month_in_name
from tasks.sources.options import ReadOptions


def read_documents(source: str, settings: Settings, options: ReadOptions) -> Iterator[Document]:
    """Yield one document at a time, oldest vintage first."""
    try:
        with ExitStack() as stack:
            scratch = stack.enter_context(tempfile.TemporaryFile())
            members = _list(source, settings, stack, scratch)
            _check(members, source, options)
            members.sort(key=lambda m: (month_in_name(m.name) or "9999", m.origin))
            several = len(members) > 1
            for member in progress(members, "Reading files", len(members)) if several else members:
                yield Document(member.origin, member.name, member.read()).decompressed()
    except OSError as error:
        if re.search(r":.*@|\?.*=", source):
            # It may hold a password or a key, so it is not repeated.
            raise TaskError(
                f"Cannot read the source: {error.strerror}. If it is a URL, it must begin with "
                "http:// or https://, with no quotes or spaces around it."
            ) from None
        raise TaskError(
            f"Cannot read {error.filename or source}: {error.strerror}. Check the path and its "
            "permissions. A source is bundled, fred, fred-md, a path or a URL."
        ) from None


def _list(source: str, settings: Settings, stack: ExitStack, scratch: IO[bytes]) -> list[Member]:
    file: IO[bytes]
    if source.lower().startswith(("http://", "https://")):
        from tasks.sources.http import Web, public_address

        origin = public_address(source)
        name = unquote(origin.rpartition("/")[2])
        file = io.BytesIO(stack.enter_context(Web(settings)).get(source))
    else:
        path = Path(source).expanduser().absolute()
        if source and path.is_dir():
            return _list_folder(path)
        origin, name = str(path), path.name
        file = stack.enter_context(path.open("rb"))
        if not file.seekable():
            file = io.BytesIO(_read_whole(file, origin))
    members = list_archive(file, origin, scratch)
    return (
        [Member(origin, name, partial(_read_whole, file, origin))] if members is None else members
    )


def _list_folder(folder: Path) -> list[Member]:
    def read(path: Path) -> bytes:
        with path.open("rb") as file:
            return _read_whole(file, str(path))

    members = []
    for count, path in enumerate(folder.rglob("*"), 1):
        limits.FILES.check(str(folder), count)
        if is_data_file(PurePosixPath(path.relative_to(folder).as_posix())) and path.is_file():
            members.append(Member(str(path), path.name, partial(read, path)))
    return members


def _read_whole(file: IO[bytes], origin: str) -> bytes:
    size = 0
    if file.seekable():
        limits.FILE_BYTES.check(origin, size := file.seek(0, io.SEEK_END))
        file.seek(0)
    # Asking for the limit at once would reserve that much memory for every file.
    content = file.read(size + 1)
    if len(content) > size:
        content += file.read(limits.FILE_BYTES.most - size)
    limits.FILE_BYTES.check(origin, len(content))
    return content


def _check(members: list[Member], source: str, options: ReadOptions) -> None:
    if not members:
        raise TaskError(
            f"{source.partition('?')[0]} holds no data file. "
            f"cliots reads those that end in {', '.join(DATA_SUFFIXES)}."
        )
    if options.vintage and len({month_in_name(m.name) for m in members} - {None}) > 1:
        raise TaskError(
            f"--vintage would give one date to files named for different months, such as "
            f"{members[0].name}. Leave it out, or load them one at a time."
        )
