"""One file's bytes, wherever they came from."""

import bz2
import gzip
import hashlib
import io
import lzma
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import IO, Any

from tasks.errors import TaskError
from tasks.sources import limits

DAMAGE = (OSError, EOFError, lzma.LZMAError, zlib.error)

_OPENERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}


@dataclass(frozen=True)
class Document:
    """`origin` is a path or an address without secrets; `name` is its last part."""

    origin: str
    name: str
    content: bytes

    @property
    def sha256(self) -> str:
        """The hash of the content."""
        return hashlib.sha256(self.content).hexdigest()

    def decompressed(self) -> "Document":
        """Undo gzip, bzip2 or xz compression, if there is any."""
        file = io.BytesIO(self.content)
        stream = unpacking(file)
        if stream is file:
            return self
        try:
            content = stream.read(limits.FILE_BYTES.most + 1)
        except DAMAGE as error:
            raise damaged(self.origin, error) from None
        limits.FILE_BYTES.check(f"{self.origin}, unpacked,", len(content))
        return replace(self, name=self.name.rsplit(".", 1)[0], content=content)


def unpacking(file: IO[bytes]) -> IO[bytes]:
    """Return a file's content as a stream: the file itself, unless it is compressed."""
    file.seek(0)
    start = file.read(8)
    file.seek(0)
    return next(
        (opener(file) for magic, opener in _OPENERS.items() if start.startswith(magic)), file
    )


def damaged(origin: str, error: BaseException) -> TaskError:
    """Word a library's complaint about a file that it cannot open."""
    cause = str(error).partition("\n")[0].rstrip(".")
    return TaskError(
        f"{origin} is damaged, cut short or locked by a password ({cause}). "
        "Download or save it again."
    )
