"""What every step of an index is given."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

from tasks.console import inform
from tasks.index.catalogue import load_definition
from tasks.index.definition import Definition
from tasks.settings import Settings, load_settings
from tasks.sources.services.key_indicators import KeyIndicators
from warehouse.connection import Warehouse
from warehouse.writer import open_writer


@dataclass(frozen=True)
class Context:
    """The home folder, its settings and the index that a command works on."""

    home: Path
    settings: Settings
    definition: Definition
    indicators: KeyIndicators | None = None  # Shared by the indexes of one run.

    @classmethod
    def load(cls, home: Path, index: str | None) -> "Context":
        """Read the settings, and the named index or else the one that they name."""
        settings = load_settings(home)
        return cls(home, settings, load_definition(index or settings.index, home))

    def open_writer(self) -> AbstractContextManager[Warehouse]:
        """Open the warehouse for writing, waiting for the lock as long as the settings allow."""
        return open_writer(self.home, self.settings.lock_timeout_seconds, inform)
