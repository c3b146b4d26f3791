"""The source `fred-md`: the newest monthly file on the St. Louis Fed's site."""

import html
import re
from collections.abc import Iterator
from datetime import date
from http import HTTPStatus
from urllib.parse import urljoin, urlsplit

import numpy as np

from tasks.console import warn
from tasks.errors import TaskError
from tasks.settings import FRED_MD_URL, Settings
from tasks.sources.document import Document
from tasks.sources.files.detect import read_vintages
from tasks.sources.files.layouts.fred_md import month_in_name
from tasks.sources.http import RefusedError, Web, public_address, service_root
from tasks.sources.options import NO_OPTIONS
from warehouse.load import Load, Vintage

_MONTHS_BACK = 24
# A revised file replaces the first one of its month, so it is tried first.
_NAMES = ("{}-rev-{}-md.csv", "{}-{}-md.csv", "{}-{}-MD.csv", "{}-{}.csv")
_ABSENT = (HTTPStatus.NOT_FOUND, HTTPStatus.GONE)
_PAGE = "/research/economists/mccracken/fred-databases"
_CURRENT_LINK = re.compile(
    r"""<a\s[^<>]*?href\s*=\s*["']([^"'<>]+)["'][^<>]*>(?:\s|<\w[^<>]*>)*current\.csv""", re.I
)
_BLOCK_PAGE = re.compile(
    rb"access denied|forbidden|request (was )?(blocked|rejected)|captcha", re.I
)
_QUARTERLY = re.compile(r"/quarterly/|[-_]qd\b", re.I)


def read_newest(settings: Settings, today: date) -> Load:
    """Fetch the file that the publisher links to, or else the newest whose name can be guessed."""
    address = settings.fred_md_url
    with Web(settings) as web:
        if public_address(address).lower().endswith(".csv"):
            found = _fetch(web, address, today)
        else:
            found = _follow_link(web, address, today) or _search(web, settings, today)
    if not found:
        raise TaskError(
            f"{public_address(address)} has no FRED-MD file of the last {_MONTHS_BACK} months. "
            "If the files have moved, set CLIOTS_FRED_MD_URL, or download one and load that."
        )
    document, vintage = found
    return Load("fred-md", document.origin, document.sha256, [vintage])


def _follow_link(web: Web, folder: str, today: date) -> tuple[Document, Vintage] | None:
    page = urljoin(folder, _PAGE)
    try:
        text = web.get(page).decode(errors="replace")
    except RefusedError as error:
        if error.status not in _ABSENT:
            warn(f"{public_address(page)} answered {error.status}, so file names are guessed.")
        return None
    except TaskError:
        # The site's firewall may stall a client that it refuses. The files can still be there.
        warn(f"{public_address(page)} could not be read, so file names are guessed.")
        return None
    link = next(_dated_links(text, page, anywhere=folder == FRED_MD_URL), None)
    found = _fetch(web, link, today) if link else None
    if link and not found:
        warn(
            f"The publisher links to {public_address(link)}, which is missing. "
            "File names are guessed, and may give an older file."
        )
    return found


def _dated_links(text: str, page: str, *, anywhere: bool) -> Iterator[str]:
    """Yield the monthly files called `current.csv`. A mirror's page must not lead off it."""
    for target in _CURRENT_LINK.findall(text):
        try:
            link = urljoin(page, html.unescape(target).strip())
        except ValueError:
            continue
        _, host, path, *_ = urlsplit(link)
        is_monthly = month_in_name(path.rpartition("/")[2]) and not _QUARTERLY.search(path)
        if is_monthly and (anywhere or host == urlsplit(page).netloc):
            yield link


def _search(web: Web, settings: Settings, today: date) -> tuple[Document, Vintage] | None:
    """Guess names. `current.csv` may be stale, so it counts only by its last row."""
    folder = service_root(settings, "fred_md_url")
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
        if error.status == HTTPStatus.FORBIDDEN:
            raise _refusal(url, "403 Forbidden") from None
        raise
    if content.lstrip().startswith(b"<"):
        if _BLOCK_PAGE.search(re.sub(rb"(?si)<(script|style).*?</\1>", b"", content)[:2000]):
            raise _refusal(url, "a page that denies access")
        return None  # Some sites answer 200 with a page that says "not found".
    origin = public_address(url)
    document = Document(origin, origin.rpartition("/")[2], content)
    vintage = read_vintages(document, NO_OPTIONS, today)[0]
    if not vintage.whole:
        raise TaskError(f"{origin} does not have FRED-MD's layout. Check CLIOTS_FRED_MD_URL.")
    return document, vintage


def _refusal(url: str, how: str) -> TaskError:
    return TaskError(
        f"{public_address(url)} was refused ({how}): the site or a proxy blocks this client. "
        "Try again later, or download the file in a browser and load that."
    )
