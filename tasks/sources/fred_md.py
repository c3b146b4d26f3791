"""The source `fred-md`: the newest monthly file on the St. Louis Fed's site."""

from collections.abc import Iterator
from datetime import date
from http import HTTPStatus

import numpy as np

from tasks.errors import TaskError
from tasks.settings import Settings
from tasks.sources.document import Document
from tasks.sources.formats.detect import read_vintages
from tasks.sources.options import NO_OPTIONS
from tasks.sources.web import RefusedError, Web, public_address
from warehouse.load import Load, Vintage

_MONTHS_BACK = 24
# A revised file replaces the first one of its month, so it is tried first.
_NAMES = ("{}-rev-{}-md.csv", "{}-{}-md.csv", "{}-{}-MD.csv", "{}-{}.csv")
_ABSENT = (HTTPStatus.FORBIDDEN, HTTPStatus.NOT_FOUND, HTTPStatus.GONE)


def read_newest(settings: Settings, today: date) -> Load:
    """Fetch the newest file. `current.csv` may be stale, so it counts only by its last row."""
    address = settings.fred_md_url
    with Web(settings) as web:
        if public_address(address).lower().endswith(".csv"):
            found = _fetch(web, address, today)
        else:
            found = _search(web, address.rstrip("/"), today)
    if not found:
        raise TaskError(
            f"{public_address(address)} has no FRED-MD file of the last {_MONTHS_BACK} months. "
            "If the files have moved, set CLIOTS_FRED_MD_URL, or download one and load that."
        )
    document, vintage = found
    return Load("fred-md", document.origin, document.sha256, [vintage])


def _search(web: Web, folder: str, today: date) -> tuple[Document, Vintage] | None:
    current = _fetch(web, f"{folder}/current.csv", today)
    for name in _names(today, current[1].vintage_date if current else date.min):
        if found := _fetch(web, f"{folder}/{name}", today):
            return current if current and current[1].periods[-1] > found[1].periods[-1] else found
    return current


def _names(today: date, oldest: date) -> Iterator[str]:
    for month in np.datetime64(today, "M") - np.arange(_MONTHS_BACK):
        if month >= np.datetime64(oldest, "M"):
            yield from (pattern.format(*str(month).split("-")) for pattern in _NAMES)


def _fetch(web: Web, url: str, today: date) -> tuple[Document, Vintage] | None:
    try:
        content = web.get(url)
    except RefusedError as error:
        if error.status in _ABSENT:
            return None
        raise
    if content.lstrip().startswith(b"<"):
        return None  # Some sites answer 200 with a page that says "not found".
    origin = public_address(url)
    document = Document(origin, origin.rpartition("/")[2], content)
    vintage = read_vintages(document, NO_OPTIONS, today)[0]
    if not vintage.whole:
        raise TaskError(f"{origin} does not have FRED-MD's layout. Check CLIOTS_FRED_MD_URL.")
    return document, vintage
