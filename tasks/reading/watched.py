"""The readings of all watched indexes, for `status --json` and the workbook."""

from dataclasses import dataclass, fields

from tasks.errors import TaskError
from tasks.reading.model import Reading
from tasks.reading.query import read_reading
from tasks.settings import Settings, index_name
from warehouse.connection import Warehouse


@dataclass(frozen=True)
class Watched:
    """An index, its latest reading if it has one, and what deserves a look."""

    name: str
    reading: Reading | None
    warnings: tuple[str, ...]

    def for_json(self) -> object:
        """Return the reading, or its keys with nothing but the name and the reason."""
        blank = dict.fromkeys(field.name for field in fields(Reading))
        return self.reading or blank | {"index": self.name, "warnings": self.warnings}


def read_watched(warehouse: Warehouse, settings: Settings) -> list[Watched]:
    """Return each watched index, in the order of the setting."""
    return [_read(warehouse, index_name(index)) for index in settings.watched()]


def _read(warehouse: Warehouse, name: str) -> Watched:
    try:
        reading = read_reading(warehouse, name)
    except TaskError as error:
        return Watched(name, None, (str(error),))
    return Watched(name, reading, reading.warnings)
