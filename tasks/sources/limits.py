"""Limits on input, far above real use, so that a wrong or hostile file is refused quickly."""

from dataclasses import dataclass

from tasks.errors import TaskError


@dataclass(frozen=True)
class Limit:
    """The most of something that cliots reads."""

    most: int
    unit: str

    def check(self, subject: str, count: int) -> None:
        """Refuse a count past the limit."""
        if count > self.most:
            raise TaskError(
                f"{subject} has {count:,} {self.unit} or more; the limit is {self.most:,}. "
                "Split it, or keep only the series that you need."
            )


FILE_BYTES = Limit(200_000_000, "bytes")
UNPACKED_BYTES = Limit(4_000_000_000, "bytes unpacked")
FILES = Limit(20_000, "files")
ROWS = Limit(2_000_000, "rows")
COLUMNS = Limit(20_000, "columns")
CELLS = Limit(10_000_000, "cells")
SERIES = Limit(20_000, "series")
