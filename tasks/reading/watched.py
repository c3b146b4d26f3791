"""The readings of all watched indexes, for `status` and the overview page."""

from dataclasses import dataclass, fields

from tasks.errors import TaskError
from tasks.reading.model import Reading
from tasks.reading.query import read_reading
from tasks.reading.text import reading_headline
from tasks.settings import Settings, index_name
from warehouse.connection import Warehouse


@dataclass(frozen=True)
class Watched:
    """An index, its latest reading if it has one, and what deserves a look."""

    name: str
    reading: Reading | None
    warnings: tuple[str, ...]

    @property
    def headline(self) -> str:
        """The answer in one line."""
        return reading_headline(self.reading) if self.reading else f"{self.name}: no reading yet"

    def for_json(self) -> object:
        """Return the reading, or its keys with nothing but the name and the reason."""
        blank = dict.fromkeys(field.name for field in fields(Reading))
        return self.reading or blank | {"index": self.name, "warnings": self.warnings}


def by_worry(state: str | None, probability: float | None) -> tuple[bool, float]:
    """Give the key that sorts recessions first, then by probability, and no reading last."""
    return state != "recession", 1 if probability is None else -probability


def read_watched(warehouse: Warehouse, settings: Settings) -> list[Watched]:
    """Return each watched index, in the order of the setting."""
    return [_read(warehouse, index_name(index)) for index in settings.watched()]


def _read(warehouse: Warehouse, name: str) -> Watched:
    try:
        reading = read_reading(warehouse, name)
    except TaskError as error:
        return Watched(name, None, (str(error),))
    return Watched(name, reading, reading.warnings)
