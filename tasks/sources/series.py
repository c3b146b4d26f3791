"""One series from any source, for the commands that study a single series."""

from collections.abc import Iterable
from itertools import chain, islice

import numpy as np
import pandas as pd

from tasks.errors import TaskError
from tasks.settings import Settings
from tasks.sources.document import Document
from tasks.sources.files.cells.text import keyword, listing
from tasks.sources.files.detect import read_grids
from tasks.sources.files.documents import read_documents
from tasks.sources.files.grid import NoTableError
from tasks.sources.files.layouts.bare import read_bare
from tasks.sources.files.layouts.wide import VALUE_HEADINGS
from tasks.sources.files.loads import read_loads
from tasks.sources.files.names import name_series
from tasks.sources.files.values import read_values
from tasks.sources.frequency import MONTHS_IN
from tasks.sources.options import NO_OPTIONS, ReadOptions
from tasks.sources.resolve import is_service, read_source
from warehouse import clock
from warehouse.load import PANDAS_FREQUENCY, Vintage
from warehouse.names import match_name

_NAMES_SHOWN = 40


def read_series(
    source: str, settings: Settings, options: ReadOptions = NO_OPTIONS, column: str | None = None
) -> "pd.Series[float]":
    """Return the newest vintage of one series, from its first value to its last.

    The index is a full calendar (MS, QS or YS) with NaN for gaps, or a RangeIndex for a file
    with no dates. `column` is the series' name, its publisher's code, or enough of the name's
    dotted parts to single it out.
    """
    today = clock.today()
    if is_service(source):
        loads = read_source(source, settings, options, [column] if column else [], today)
        return _newest(chain.from_iterable(load.vintages for load in loads), source, column)
    documents = read_documents(source, settings, options)
    first, *second = islice(documents, 2)
    loads = read_loads(chain([first], second, documents), options, today)
    try:
        return _newest(chain.from_iterable(load.vintages for load in loads), first.origin, column)
    except NoTableError:
        is_dated = options.layout or options.date_format
        if second or is_dated or (undated := _read_undated(first, options, column)) is None:
            raise
        return undated


def _newest(vintages: Iterable[Vintage], origin: str, column: str | None) -> "pd.Series[float]":
    # For each series, the vintages that no later whole one has replaced, with its column in each.
    layers: dict[str, list[tuple[Vintage, int]]] = {}
    codes: dict[str, str] = {}
    for vintage in vintages:
        codes |= vintage.aliases
        for position, name in enumerate(vintage.series_ids):
            kept = layers.setdefault(name, [])
            if vintage.whole:
                kept[:] = [layer for layer in kept if layer[0].vintage_date > vintage.vintage_date]
            kept.append((vintage, position))
    name = _choose(list(layers), origin, column, codes)
    known: dict[np.datetime64, float] = {}
    for vintage, position in sorted(layers[name], key=lambda layer: layer[0].vintage_date):
        if vintage.whole:
            known.clear()
        held = ~np.isnan(vintage.values[:, position])
        known.update(zip(vintage.periods[held], vintage.values[held, position], strict=True))
    frequency, *others = {vintage.frequency for vintage, _ in layers[name]}
    if others or not known:
        raise TaskError(
            f"{name} has {'several frequencies' if others else 'no values'} in {origin}. "
            "Choose another file or --column."
        )
    calendar = np.arange(min(known), max(known) + 1, MONTHS_IN[frequency])
    index = pd.DatetimeIndex(
        calendar.astype("datetime64[us]"), freq=PANDAS_FREQUENCY[frequency], name="period"
    )
    return pd.Series([known.get(period, np.nan) for period in calendar], index, float, name)


def _read_undated(
    document: Document, options: ReadOptions, column: str | None
) -> "pd.Series[float] | None":
    found = [raw for grid in read_grids(document, options) for raw in read_bare(grid)]
    if not found:
        return None
    series = name_series(found, document, options.name)
    names = [raw.name for raw in series]
    position = names.index(_choose(names, document.origin, column, {}))
    values = pd.Series(read_values(series, options.decimal)[position], name=names[position])
    return values.loc[values.first_valid_index() : values.last_valid_index()].reset_index(drop=True)


def _choose(names: list[str], origin: str, column: str | None, codes: dict[str, str]) -> str:
    if len(names) == 1 and (column is None or keyword(column) in VALUE_HEADINGS):
        return names[0]
    matches = names
    if column is not None:
        parts = set(column.casefold().split("."))
        matches = match_name(column, names, codes) or [
            name for name in names if parts <= set(name.casefold().split("."))
        ]
    if len(matches) == 1:
        return matches[0]
    problem = f"has {len(matches)} series" if matches else f"has no series {column}"
    choices = listing(matches or names, _NAMES_SHOWN)
    raise TaskError(f"{origin} {problem}. Choose with --column among: {choices}.")
