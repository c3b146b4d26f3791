"""Loopback servers that speak as the publishers' services do, faults included."""

import threading
from contextlib import suppress
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

KEY = "0123456789abcdef0123456789abcdef"
FOREVER = "9999-12-31"
PAGE = b"<!DOCTYPE html><html><body><p>Service unavailable<br></body></html>"


class Drip(bytes):
    """The start of a reply, after which one byte follows another for ever."""


class FileServer:
    """Serves `files` by path. Each of `faults` spoils one request, in turn.

    A file is its bytes, or a status. A fault is a status, a (status, headers) pair, "hang", "cut",
    "html", a `Drip`, or None for no fault.
    """

    def __init__(self, files=None, tls=None):
        self.files, self.faults, self.requests = dict(files or {}), [], []
        self._closing = threading.Event()
        server = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                server._handle(self)

            do_POST = do_PATCH = do_CONNECT = do_GET

            def log_message(self, *_):
                pass

        self._http = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        if tls:
            self._http.socket = tls.wrap_socket(self._http.socket, server_side=True)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self._http.server_port}"

    def __enter__(self):
        threading.Thread(target=self._http.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._http.shutdown()
        self._http.server_close()

    def answer(self, path, query):
        content = self.files.get(path.lstrip("/"), 404)
        return (content, PAGE) if isinstance(content, int) else (200, content)

    def _handle(self, request):
        address = urlsplit(request.path)
        query = dict(parse_qsl(address.query))
        self.requests.append((address.path, query))
        fault = self.faults.pop(0) if self.faults else None
        status, body = self.answer(address.path, query)
        headers = {}
        if fault == "hang":
            self._closing.wait(30)
            return
        if isinstance(fault, Drip):
            with suppress(OSError):
                request.wfile.write(fault)
                while not self._closing.wait(0.005):
                    request.wfile.write(b"a")
            return
        if fault == "html":
            body = PAGE
        elif fault not in (None, "cut"):
            status, headers = fault if isinstance(fault, tuple) else (fault, {})
            body = PAGE
        request.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            request.send_header(name, value)
        request.end_headers()
        request.wfile.write(body[: len(body) // 2] if fault == "cut" else body)


class FredServer(FileServer):
    """`series` maps an id to rows of (realtime_start, realtime_end, date, value), all text."""

    def __init__(self, series=None, page_size=100_000):
        super().__init__()
        self.series, self.page_size = dict(series or {}), page_size
        self.without_vintages = set()
        self.rows_lost = 0

    def answer(self, path, query):
        if query.get("api_key") != KEY:
            return _error(f"The value for variable api_key is not registered: {query['api_key']}.")
        if query["series_id"] not in self.series:
            return _error("The series does not exist.")
        if query["series_id"] in self.without_vintages and "realtime_start" in query:
            return _error("The series does not exist in ALFRED but may exist in FRED.")
        rows = self.series[query["series_id"]]
        vintages = sorted({row[0] for row in rows})
        if path.endswith("/vintagedates"):
            return self._page("vintage_dates", vintages, query)
        first = query.get("realtime_start", FOREVER)
        last = query.get("realtime_end", FOREVER)
        if (count := sum(first <= day <= last for day in vintages)) > 2000:
            return _error(
                f"There are {count} vintage dates in the specified real-time period. "
                "This exceeds the maximum number of vintage dates allowed (2000)."
            )
        clipped = [
            (max(start, first), min(end, last), day, value)
            for start, end, day, value in rows
            if start <= last and end >= first
        ]
        return self._page("observations", clipped, query)

    def _page(self, tag, rows, query):
        offset = int(query.get("offset", 0))
        root = Element(tag, count=str(len(rows)), offset=str(offset), limit=str(self.page_size))
        for row in rows[: len(rows) - self.rows_lost][offset : offset + self.page_size]:
            if tag == "vintage_dates":
                SubElement(root, "vintage_date").text = row
            else:
                names = ("realtime_start", "realtime_end", "date", "value")
                SubElement(root, "observation", dict(zip(names, row, strict=True)))
        return 200, tostring(root, xml_declaration=True, encoding="utf-8")


class EurostatServer(FileServer):
    """`series` maps DATASET/KEY to {period: value}, or to the status and body of the reply.

    While `queue` has states left, a query is put aside, and each poll takes the next state.
    """

    def __init__(self, series=None):
        super().__init__()
        self.series, self.queue, self._queued = dict(series or {}), [], None

    def answer(self, path, query):
        if path == "/1.0/async/status/a-1":
            state = self.queue.pop(0) if self.queue else "UNKNOWN_REQUEST"
            return _soap(f"<n:status><n:key>a-1</n:key><n:status>{state}</n:status></n:status>")
        if path == "/1.0/async/data/a-1":
            return self._table(self._queued)
        if not path.startswith("/sdmx/2.1/data/") or query != {"format": "SDMX-CSV"}:
            return 404, PAGE
        self._queued = path.removeprefix("/sdmx/2.1/data/")
        if self.queue:
            return _soap("<queued><id>a-1</id><status>SUBMITTED</status></queued>")
        return self._table(self._queued)

    def _table(self, name):
        found = self.series.get(name, (404, fault(f"ERR_NOT_FOUND_4: {name} is not available.")))
        # No two replies have the same time of update.
        stamp = f"09/10/26 11:{len(self.requests) % 60:02}:00"
        return found if isinstance(found, tuple) else (200, sdmx_csv(name, found, stamp))


def _soap(content):
    spaces = 'xmlns:env="http://schemas.xmlsoap.org/soap/envelope/" xmlns:n="urn:test"'
    return 200, f"<env:Envelope {spaces}><env:Body>{content}</env:Body></env:Envelope>".encode()


def fault(text):
    """Eurostat's body for an error."""
    space = 'xmlns:S="http://schemas.xmlsoap.org/soap/envelope/"'
    return f"<S:Fault {space}><faultstring>{text}</faultstring></S:Fault>".encode()


def sdmx_csv(name, values, updated="09/10/26 11:00:00"):
    """Eurostat's table for DATASET/KEY, from {period: value}."""
    dataset, key = name.split("/")
    codes = key.split(".")
    dimensions = ["freq", *(f"dimension{n}" for n in range(len(codes) - 2)), "geo"]
    rows = [["DATAFLOW", "LAST UPDATE", *dimensions, "TIME_PERIOD", "OBS_VALUE", "OBS_FLAG"]]
    flow = f"ESTAT:{dataset.upper()}(1.0)"
    rows += [[flow, updated, *codes, period, str(value), ""] for period, value in values.items()]
    return "".join(f"{','.join(row)}\r\n" for row in rows).encode()


def _error(message):
    return 400, tostring(Element("error", code="400", message=f"Bad Request.  {message}"))


def releases(vintages):
    """Turn {publication date: {date: value}} into FRED's rows."""
    rows, open_rows = [], {}
    for published, values in sorted(vintages.items()):
        eve = str(date.fromisoformat(published) - timedelta(1))
        for day, (start, value) in list(open_rows.items()):
            if values.get(day) != value:
                rows.append((start, eve, day, str(value)))
                del open_rows[day]
        open_rows |= {day: (published, v) for day, v in values.items() if day not in open_rows}
    rows += [(start, FOREVER, day, str(value)) for day, (start, value) in open_rows.items()]
    return sorted(rows, key=lambda row: (row[2], row[0]))


def fred_like_the_snapshot(published="2026-08-20"):
    """What the shipped indexes ask FRED for, made from the bundled snapshot's numbers."""
    from tasks.sources.services.bundled import read_bundled

    [snapshot] = read_bundled().vintages

    def monthly(name, first="1959-01"):
        values = snapshot.values[:, snapshot.series_ids.index(name)]
        kept = ~np.isnan(values) & (snapshot.periods >= np.datetime64(first))
        return dict(zip((f"{m}-01" for m in snapshot.periods[kept]), values[kept], strict=True))

    claims = monthly("CLAIMSx", "1967-01")
    saturdays = np.arange("1967-01-07", "2026-08-01", 7, "datetime64[D]").astype(str)
    series = {name: monthly(name) for name in ("UNRATE", "IPMANSICS", "USCONS")} | {
        "JTSJOL": monthly("HWI", "2000-12"),
        "CMRMTSPL": monthly("CMRMTSPLx", "1967-01"),
        "ICSA": {day: claims[f"{day[:7]}-01"] for day in saturdays if f"{day[:7]}-01" in claims},
    }
    return {name: releases({published: values}) for name, values in series.items()}


def fred_md_file(first, rows, names=("UNRATE", "HWI")):
    """A FRED-MD file whose rows of values start in the month `first`."""
    lines = [",".join(["sasdate", *names]), "Transform:" + ",2" * len(names)]
    for month, row in zip(np.datetime64(first) + np.arange(len(rows)), rows, strict=True):
        day = month.item()
        lines.append(",".join([f"{day.month}/1/{day.year}", *map(str, row)]))
    return "".join(f"{line}\r\n" for line in lines).encode()
