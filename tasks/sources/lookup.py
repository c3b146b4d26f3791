"""Finding the one series that a command is asked to study."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

import pandas as pd

from tasks.errors import TaskError
from tasks.settings import Settings
from tasks.sources import ReadOptions, read_series
from tasks.sources.provenance import describe_source, describe_sources
from tasks.sources.resolve import is_service
from tasks.sources.services.bundled import VINTAGE_DATE, read_bundled
from warehouse.files import has_warehouse
from warehouse.names import match_name
from warehouse.reader import open_reader
from warehouse.snapshots import read_stored_series, resolve_series

_BUNDLED = describe_source("bundled", VINTAGE_DATE)


@dataclass(frozen=True)
class Found:
    """A series on its full calendar, and where it came from, in words."""

    series: pd.Series
    source: str


def find_series(
    name: str, home: Path, settings: Settings, options: ReadOptions, column: str | None = None
) -> Found:
    """Read a file or source; else a series held, by name or code; else a bundled one."""
    if name.startswith(("http://", "https://")):
        from tasks.sources.http import public_address

        return Found(read_series(name, settings, options, column), public_address(name))
    if is_service(name) or _exists(name):
        series = read_series(name, settings, options, column)
        return Found(series, _BUNDLED if name == "bundled" else name)
    if has_warehouse(home):
        with open_reader(home) as warehouse:
            if stored := resolve_series(warehouse, name):
                source = describe_sources(warehouse, [stored], date.max)
                return Found(read_stored_series(warehouse, stored), source)
    if bundled := match_name(name, next(iter(read_bundled().vintages)).series_ids, {}):
        return Found(read_series("bundled", settings, options, bundled[0]), _BUNDLED)
    raise TaskError(
        f"{name} is neither a file nor a series held. Check the path, or list the series with "
        "`cliots series`."
    )


def _exists(name: str) -> bool:
    try:
        return Path(name).expanduser().exists()
    except (OSError, RuntimeError):
        return False
