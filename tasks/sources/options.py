"""What a user may state about a file that cannot say it itself."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, TypeAlias

from tasks.errors import TaskError
from warehouse.load import Frequency

Aggregate: TypeAlias = Literal["mean", "sum", "last"]
DateOrder: TypeAlias = Literal["dmy", "mdy"]
DecimalMark: TypeAlias = Literal["point", "comma"]
Layout: TypeAlias = Literal[
    "wide", "long", "across", "years-by-months", "vintages", "vintages-across"
]


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the command-line flag of the same name. None leaves it to the file."""

    vintage: date | None = None
    encoding: str | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    frequency: Frequency | None = None
    aggregate: Aggregate | None = None
    sheet: str | None = None
    name: str | None = None
    layout: Layout | None = None
    cells: str | None = None
    date_format: str | None = None
    missing: tuple[str, ...] | None = None
    language: str | None = None

    @property
    def state_a_reading(self) -> bool:
        """Whether any option bears on what a text file's cells mean."""
        table = (self.layout, self.cells, self.date_format, self.missing)
        return any((self.decimal, self.date_order, self.frequency, self.name, *table))


NO_OPTIONS = ReadOptions()


class ReadError(TaskError):
    """A file is refused. `options` are the fields of `ReadOptions` that could get past that."""

    def __init__(self, message: str, *options: str) -> None:
        super().__init__(message)
        self.options = options

    def in_a_run(self) -> "ReadError":
        """Add how to state the options in an index file, because a run takes no such flags."""
        if not self.options:
            return self
        keys = ", ".join(f'{option} = "..."' for option in self.options)
        return ReadError(
            f"{self} Such a flag belongs to `cliots ingest`. For a run, put it in the index file: "
            f'source = {{ location = "...", {keys} }}.'
        )
