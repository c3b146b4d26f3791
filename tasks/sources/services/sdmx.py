"""The sources `eurostat:`, `ecb:` and `oecd:`, which need no key."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from hashlib import sha256

import numpy as np

from tasks.console import warn
from tasks.settings import Settings
from tasks.sources.files.cells.text import listing
from tasks.sources.files.detect import read_vintages
from tasks.sources.options import ReadOptions
from tasks.sources.services.sdmx_client import Query, fetch_table
from warehouse.load import Load, Vintage

# Months from the start of the last period to today. Just before a release, the slowest monthly
# series stand at 4.
_FROZEN_AFTER = {"monthly": 4, "quarterly": 10, "annual": 35}


def read_query(source: str, settings: Settings, options: ReadOptions, today: date) -> Load:
    """Fetch a key's series: one whole vintage dated today, or those of a table of revisions."""
    query = Query.parse(source)
    document = fetch_table(query, settings)
    vintages = [replace(found, whole=True) for found in read_vintages(document, options, today)]
    if frozen := _frozen(vintages, today):
        warn(f"{query} seems frozen: {listing(frozen)}. {query.remedy}")
    return Load(query.publisher.code, document.origin, _hash_numbers(vintages, today), vintages)


def _frozen(vintages: Sequence[Vintage], today: date) -> list[str]:
    ends = {
        name: (held[-1], _FROZEN_AFTER[vintage.frequency])
        for vintage in vintages
        for name, values in zip(vintage.series_ids, vintage.values.T, strict=True)
        if len(held := vintage.periods[~np.isnan(values)])
    }
    now = np.datetime64(today, "M")
    return [f"{name} ends in {last}" for name, (last, limit) in ends.items() if last + limit < now]


def _hash_numbers(vintages: Sequence[Vintage], today: date) -> str:
    """Hash what a reply says. Its bytes also change with `LAST UPDATE` and the order of rows."""
    digest = sha256()
    for vintage in vintages:
        day = vintage.vintage_date if vintage.vintage_date < today else None
        digest.update(f"{day} {vintage.frequency}".encode() + vintage.periods.tobytes())
        for at in np.argsort(vintage.series_ids):
            digest.update(vintage.series_ids[at].encode() + vintage.values[:, at].tobytes())
    return digest.hexdigest()
