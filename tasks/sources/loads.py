"""From the name of a source to the loads that the warehouse stores."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from tasks.errors import TaskError
from tasks.settings import Settings
from tasks.sources.bundled import read_bundled
from tasks.sources.files import read_documents
from tasks.sources.formats.detect import read_vintages
from tasks.sources.options import NO_OPTIONS, ReadOptions
from warehouse.load import Load, Vintage


def read_source(
    source: str,
    settings: Settings,
    options: ReadOptions = NO_OPTIONS,
    wanted: Sequence[str] = (),
    today: date | None = None,
) -> Iterator[Load]:
    """Yield one load a file or reply, lazily and oldest first."""
    today = today or date.today()
    if source == "bundled":
        yield read_bundled()
        return
    for document in read_documents(source, settings, options):
        vintages = read_vintages(document, options, today)
        for vintage in vintages:
            _check_timing(vintage, document.origin, today)
        yield Load(
            "fred-md" if vintages[0].whole else "file", document.origin, document.sha256, vintages
        )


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
