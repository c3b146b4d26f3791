"""The data files inside a zip or tar archive.

Members are copied into one nameless scratch file, never to a path of their own, so none can
escape. That also lets a compressed tar be read in any order after a single pass.
"""

import tarfile
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import PurePosixPath
from typing import IO

from tasks.sources import limits
from tasks.sources.document import DAMAGE, damaged, unpacking

DATA_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".parquet")
_COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz")
_NOT_DATA = (".", "~$", "readme", "license", "licence")
_ARCHIVE_DAMAGE = (*DAMAGE, tarfile.TarError, zipfile.BadZipFile, RuntimeError)
# A name, a size, and a way to read it unless it is a folder or a link.
_Entry = tuple[str, int, Callable[[], bytes] | None]


@dataclass(frozen=True)
class Member:
    """A file that has been listed, and is read only when its turn comes."""

    origin: str
    name: str
    read: Callable[[], bytes]


def is_data_file(path: PurePosixPath) -> bool:
    """Tell a data file from the notes, hidden files and lock files that lie beside it."""
    name = path.name.lower()
    if name.endswith(_COMPRESSED_SUFFIXES):
        name = path.stem.lower()
    hidden = any(part.startswith((".", "__MACOSX")) and part != ".." for part in path.parts)
    return name.endswith(DATA_SUFFIXES) and not hidden and not name.startswith(_NOT_DATA)


def list_archive(file: IO[bytes], origin: str, scratch: IO[bytes]) -> list[Member] | None:
    """List an archive's data files, or return None if the file is no archive."""
    try:
        if file.read(4) in (b"PK\x03\x04", b"PK\x05\x06"):
            archive = zipfile.ZipFile(file)
            if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                return None  # A workbook.
            return _copy(_zip_entries(archive), origin, scratch)
        if unpacking(file).read(tarfile.BLOCKSIZE)[257:262] != b"ustar":
            return None
        return _copy(_tar_entries(unpacking(file)), origin, scratch)
    except _ARCHIVE_DAMAGE as error:
        raise damaged(origin, error) from None
    finally:
        file.seek(0)


def _zip_entries(archive: zipfile.ZipFile) -> Iterator[_Entry]:
    def read(info: zipfile.ZipInfo) -> bytes:
        # Asking for the stated size keeps a member that lies about it from filling the memory.
        with archive.open(info) as member:
            return member.read(info.file_size + 1)

    for info in archive.infolist():
        is_link = info.external_attr >> 28 == 0o12
        yield info.filename, info.file_size, None if is_link else partial(read, info)


def _tar_entries(file: IO[bytes]) -> Iterator[_Entry]:
    with tarfile.open(fileobj=file, mode="r:") as archive:
        for info in archive:
            member = archive.extractfile(info) if info.isfile() else None
            yield info.name, info.size, member.read if member else None
        # tarfile takes a cut between members for the end, and never reaches the checksum.
        if not file.read(limits.FILE_BYTES.most):
            raise EOFError("the end of the archive is missing")


def _copy(entries: Iterator[_Entry], origin: str, scratch: IO[bytes]) -> list[Member]:
    def read_back(start: int, size: int) -> bytes:
        scratch.seek(start)
        return scratch.read(size)

    members, unpacked = [], 0
    for count, (name, size, read) in enumerate(entries, 1):
        unpacked += size
        limits.FILES.check(origin, count)
        limits.UNPACKED_BYTES.check(origin, unpacked)
        path = PurePosixPath(name.replace("\\", "/"))
        if read and is_data_file(path):
            limits.FILE_BYTES.check(f"{origin}/{name}", size)
            start = scratch.tell()
            copied = partial(read_back, start, scratch.write(read()))
            members.append(Member(f"{origin}/{name}", path.name, copied))
    return members
