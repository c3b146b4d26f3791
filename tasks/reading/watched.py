"""How each watched index stands, for `status` and the overview page."""

from dataclasses import dataclass

from tasks.errors import TaskError
from tasks.reading.model import Reading
from tasks.reading.query import read_reading
from tasks.reading.text import reading_headline
from tasks.settings import Settings, index_name
from warehouse.connection import Warehouse


@dataclass(frozen=True)
class Standing:
    """An index, its latest reading if it has one, and what deserves a look."""

    name: str
    reading: Reading | None
    warnings: tuple[str, ...]

    @property
    def headline(self) -> str:
        """The answer in one line."""
        return reading_headline(self.reading) if self.reading else f"{self.name}: no reading yet"


def read_standings(warehouse: Warehouse, settings: Settings) -> list[Standing]:
    """Return the standing of each watched index, in the order of the setting."""
    return [_standing(warehouse, index_name(index)) for index in settings.watched()]


def _standing(warehouse: Warehouse, name: str) -> Standing:
    try:
        reading = read_reading(warehouse, name)
    except TaskError as error:
        return Standing(name, None, (str(error),))
    return Standing(name, reading, reading.warnings)
