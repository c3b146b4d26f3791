"""One query to Eurostat, the ECB or the OECD, with their queues and errors."""

import csv
import io
import re
from dataclasses import dataclass
from http import HTTPStatus
from time import monotonic, sleep
from typing import Literal, Self
from urllib.parse import quote

from tasks.console import inform
from tasks.errors import TaskError
from tasks.settings import Settings
from tasks.sources.document import Document
from tasks.sources.http import RefusedError, Web, parse_xml, public_address, service_root

_FORM = re.compile(r"(\w[\w.,@+-]*)/([\w.+*@$-]+)", re.ASCII)
_NO_MATCH = (HTTPStatus.BAD_REQUEST, HTTPStatus.NOT_FOUND, HTTPStatus.UNPROCESSABLE_ENTITY)
_BAD_KEY = (HTTPStatus.BAD_REQUEST, HTTPStatus.FORBIDDEN, HTTPStatus.UNPROCESSABLE_ENTITY)
_LONGEST_PAUSE = 15


class NoDataError(TaskError):
    """The query is well formed, but the publisher has nothing that matches it."""


@dataclass(frozen=True)
class _Publisher:
    code: Literal["eurostat", "ecb", "oecd"]
    path: str
    csv_format: str
    example: str


_PUBLISHERS = (
    _Publisher("eurostat", "sdmx/2.1/data", "SDMX-CSV", "une_rt_m/M.SA.TOTAL.PC_ACT.T.DE"),
    _Publisher("ecb", "data", "csvdata", "EXR/M.USD.EUR.SP00.A"),
    _Publisher("oecd", "data", "csvfile", "AGENCY,FLOW,VERSION/KEY"),
)


@dataclass(frozen=True)
class Query:
    """A source such as `ecb:FLOW/KEY`, taken apart."""

    publisher: _Publisher
    flow: str
    key: str

    @classmethod
    def parse(cls, source: str) -> Self:
        """Check the form, so that nothing but a flow and a key can reach the address."""
        code, _, rest = source.partition(":")
        [publisher] = (known for known in _PUBLISHERS if known.code == code)
        if not (parts := _FORM.fullmatch(rest)):
            raise TaskError(
                f"{public_address(source)!r} is not a dataset and a key alone. "
                f"Write it like {code}:{publisher.example}."
            )
        return cls(publisher, *parts.groups())

    def __str__(self) -> str:
        return f"{self.publisher.code}:{self.flow}/{self.key}"

    @property
    def remedy(self) -> str:
        """Say why this key may have gone out of date, which no publisher announces."""
        codes = re.split(r"[.+]", self.key)
        causes = [
            cause.format(code)
            for pattern, cause in (
                (
                    r"E[AU]\d\d(_\d+)?|I\d",
                    "the area has a new code in place of {}, since a country joined or left",
                ),
                (r"I[012]\d", "the index has a new base year in place of {}"),
            )
            for code in codes
            if re.fullmatch(pattern, code)
        ]
        likely = " or ".join(causes) or "a code is wrong, or the series was replaced or ended"
        return f"Most likely {likely}. Look up the current key on the publisher's site."


def fetch_table(query: Query, settings: Settings) -> Document:
    """Return the reply to a query: complete SDMX-CSV, with at least one value."""
    code = query.publisher.code
    root = service_root(settings, f"{code}_url")
    # A key of dots alone asks for everything, but in an address it would mean a parent folder.
    key = f"/{query.key}" if query.key.strip(".") else ""
    url = f"{root}/{query.publisher.path}/{query.flow}{key}"
    with Web(settings, hourly_limit=code == "oecd", is_service=True) as web:
        body = _get(web, f"{url}?format={query.publisher.csv_format}", query)
        if ticket := parse_xml(body).findtext(".//{*}queued/{*}id"):
            body = _wait_in_queue(web, f"{root}/1.0/async", quote(ticket.strip(), safe=""), query)
    document = Document(public_address(url), query.flow, body).decompressed()
    _check_table(document, query)
    return document


def _get(web: Web, url: str, query: Query) -> bytes:
    try:
        body = web.get(url)
    except RefusedError as error:
        if error.status in (HTTPStatus.ACCEPTED, HTTPStatus.NO_CONTENT):
            return error.body
        if error.is_challenge:
            raise TaskError(
                f"A firewall answered in place of {public_address(url).split('/')[2]} (403 "
                "Forbidden, with a web page). The address may well be right: try again later, or "
                "from a network without a VPN."
            ) from None
        raise _explain(error.status, error.body, query) or error from None
    if fault := _explain(HTTPStatus.OK, body, query):
        raise fault
    return body


def _explain(status: int, body: bytes, query: Query) -> TaskError | None:
    said = " ".join(parse_xml(body).findtext(".//{*}faultstring", "").split())[:300].rstrip(".")
    if status == HTTPStatus.TOO_MANY_REQUESTS and query.publisher.code == "oecd":
        return TaskError(
            "The OECD refused the request (429): its rate limit is 60 downloads an hour. "
            "Try again in an hour."
        )
    if status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE or "TOO_BIG" in said:
        return TaskError(f"{query} is too large for the service. Fill in more places of the key.")
    if status in _BAD_KEY and not said and (plain := _plain_text(body)):
        return TaskError(f"{query} was refused ({status}: {plain}). Correct the key.")
    if said or status in _NO_MATCH:
        kind = NoDataError if status == HTTPStatus.NOT_FOUND else TaskError
        return kind(f"{query} has no data ({said or f'status {status}'}). {query.remedy}")
    return None


def _plain_text(body: bytes) -> str:
    text = " ".join(body[:300].decode(errors="replace").split()).rstrip(".")
    return "" if text.startswith("<") else text


def _wait_in_queue(web: Web, address: str, ticket: str, query: Query) -> bytes:
    """Poll for a query that Eurostat has queued, until it is ready."""
    inform(f"Eurostat has queued {query}; waiting up to {web.patience:g} s")
    deadline, pause = monotonic() + web.patience, 1
    while True:
        reply = parse_xml(web.get(f"{address}/status/{ticket}", fresh=True))
        states = ((element.text or "").strip() for element in reply.iterfind(".//{*}status"))
        state = next(filter(None, states), "no status")[:40]
        if state == "AVAILABLE":
            return _get(web, f"{address}/data/{ticket}", query)
        if state not in ("SUBMITTED", "PROCESSING"):
            raise TaskError(f"Eurostat's queue dropped {query} ({state}). Try again later.")
        if (left := deadline - monotonic()) <= 0:
            raise TaskError(
                f"{query} is still in Eurostat's queue after {web.patience:g} s. "
                "Try again later, or raise http_timeout_seconds."
            )
        sleep(min(pause, left))
        pause = min(2 * pause, _LONGEST_PAUSE)


def _check_table(document: Document, query: Query) -> None:
    lines = io.TextIOWrapper(io.BytesIO(document.content), "utf-8-sig", "replace", newline="")
    rows, has_value = filter(None, csv.reader(lines)), False
    try:
        header = next(rows, ["OBS_VALUE"])
        columns = [at for at, name in enumerate(header) if name.startswith("OBS_VALUE")]
        is_whole = bool(columns)
        for row in rows if columns else ():
            is_whole = is_whole and len(row) >= len(header)
            has_value = has_value or (is_whole and any(map(str.isdigit, row[columns[0]])))
    except csv.Error:
        is_whole = False
    # A reply withdraws what it lacks, so one that was cut would erase good values.
    if not is_whole:
        raise TaskError(
            f"{document.origin} sent a web page or a cut reply in place of data. Try again "
            f"later, and check CLIOTS_{query.publisher.code.upper()}_URL and any proxy."
        )
    if not has_value:
        raise NoDataError(f"{query} has no data. {query.remedy}")
