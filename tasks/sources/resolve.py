"""From the name of a source to the loads that the warehouse stores."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from tasks.errors import TaskError
from tasks.settings import Settings
from tasks.sources.files.loads import read_files
from tasks.sources.options import NO_OPTIONS, ReadOptions
from tasks.sources.services.bundled import read_bundled
from warehouse import clock
from warehouse.load import Load, Vintage

US_SOURCES = ("bundled", "fred", "fred-md")
SDMX_PREFIXES = ("eurostat:", "ecb:", "oecd:")


def read_source(
    source: str,
    settings: Settings,
    options: ReadOptions = NO_OPTIONS,
    wanted: Sequence[str] = (),
    today: date | None = None,
) -> Iterator[Load]:
    """Yield one load for each file or reply, lazily, and a folder's or archive's oldest first.

    `source` is `bundled`, `fred`, `fred:ID,ID`, `fred-md`, `eurostat:DATASET/KEY`,
    `ecb:FLOW/KEY`, `oecd:FLOW/KEY`, a file, a folder, an archive or a URL.
    `wanted` lists the series that an index uses: `fred` fetches them, and a file's column that
    differs from one only in letter case takes its spelling.
    """
    today = today or clock.today()
    spellings = {name.casefold(): name for name in wanted}
    if is_service(source):
        loads = _read_service(source, settings, options, wanted, today)
    else:
        loads = read_files(source, settings, options, today)
    for load in loads:
        vintages = _checked(load.vintages, load.origin, spellings, today)
        # FRED's are made one by one, because a daily series has thousands.
        yield replace(load, vintages=vintages if load.source == "fred" else list(vintages))


def is_service(source: str) -> bool:
    """Tell the named sources from paths and URLs."""
    return source in US_SOURCES or source.startswith(("fred:", *SDMX_PREFIXES))


def _read_service(
    source: str, settings: Settings, options: ReadOptions, wanted: Sequence[str], today: date
) -> Iterator[Load]:
    if options.vintage:
        raise TaskError(f"The source {source} has its own vintage dates. Leave out --vintage.")
    if source == "bundled":
        yield read_bundled()
    elif source == "fred-md":
        from tasks.sources.services.fred_md import read_newest

        yield read_newest(settings, today)
    elif source.startswith(SDMX_PREFIXES):
        from tasks.sources.services.sdmx import read_query

        yield read_query(source, settings, options, today)
    else:
        from tasks.sources.services.fred import read_fred

        yield from read_fred(source, wanted, settings, options.aggregate or "mean", today)


def _checked(
    vintages: Iterable[Vintage], origin: str, spellings: dict[str, str], today: date
) -> Iterator[Vintage]:
    for vintage in vintages:
        _check_timing(vintage, origin, today)
        names = tuple(spellings.get(name.casefold(), name) for name in vintage.series_ids)
        aliases = {c: spellings.get(name.casefold(), name) for c, name in vintage.aliases.items()}
        distinct = len(set(names)) == len(names)
        yield replace(vintage, series_ids=names, aliases=aliases) if distinct else vintage


def _check_timing(vintage: Vintage, origin: str, today: date) -> None:
    day = vintage.vintage_date
    if day > today:
        raise TaskError(
            f"{origin} has the vintage date {day}, but today is {today}. "
            "Correct the date in the file or in --vintage."
        )
    early = vintage.periods > np.datetime64(day, "M")
    if len(found := np.argwhere(~np.isnan(vintage.values[early]))):
        row, column = found[-1]
        raise TaskError(
            f"{origin} gives {vintage.series_ids[column]} a value for {vintage.periods[early][row]}"
            f", which cannot have been known on {day}. Remove forecasts, or correct --vintage."
        )
