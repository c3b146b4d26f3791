"""The warnings of a reading, gathered so that many of one kind become one line."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from tasks.console import warn

_MOST_OF_A_KIND = 2


class Notes:
    """Warnings by their kind."""

    def __init__(self) -> None:
        self.by_kind: dict[str, dict[str, None]] = defaultdict(dict)

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Take every `note` made in this block. They are lost unless they are passed on."""
        token = _OPEN.set(self)
        try:
            yield
        finally:
            _OPEN.reset(token)

    def pass_on(self) -> None:
        """Hand the warnings to the enclosing block, or else print them."""
        for kind, texts in self.by_kind.items():
            first, *others = texts
            if _OPEN.get() is None and len(texts) > _MOST_OF_A_KIND:
                warn(f"{first} There are {len(others):,} more warnings of this kind.")
            else:
                for text in texts:
                    note(kind, text)


_OPEN: ContextVar[Notes | None] = ContextVar("notes", default=None)


def note(kind: str, text: str) -> None:
    """Warn of something in a file."""
    if notes := _OPEN.get():
        notes.by_kind[kind][text] = None
    else:
        warn(text)
