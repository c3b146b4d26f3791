"""A loopback server that follows the OECD's rules for keys, and serves its key indicators."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pandas as pd

FLOW = "OECD.SDD.STES,DSD_KEI@DF_KEI,4.0"
KEYS = {
    "ip": "M.PRVM.IX.BTE.Y._Z",
    "construction": "M.PRVM.IX.F.Y._Z",
    "unemployment": "M.UNEMP.PT_LF._T.Y._Z",
    "employment": "M.EMP.PS._T.Y._Z",
    "retail": "M.TOVM.IX.G47.Y._Z",
    "exports": "M.EX.USD._T.Y._Z",
    "imports": "M.IM.USD._T.Y._Z",
    "business_confidence": "M.BCICP.PB.C.Y._Z",
    "consumer_confidence": "M.CCICP.PB._Z.Y._Z",
    "long_rate": "M.IRLT.PA._Z._Z._Z",
    "short_rate": "M.IR3TIB.PA._Z._Z._Z",
    "shares": "M.SHARE.IX._Z._Z._Z",
    "gdp": "Q.B1GQ_Q.GR._T.Y.G1",
}
_HEADER = (
    "DATAFLOW,REF_AREA,FREQ,MEASURE,UNIT_MEASURE,ACTIVITY,ADJUSTMENT,TRANSFORMATION,TIME_PERIOD,"
    "OBS_VALUE,OBS_STATUS,UNIT_MULT,DECIMALS,BASE_PER\n"
)


@dataclass
class Oecd:
    """`series` maps a whole key to {period: value}. `refusals` maps a frequency to a reply."""

    series: dict[str, dict[str, float]]
    url: str = ""
    requests: list[str] = field(default_factory=list)
    refusals: dict[str, tuple[int, str]] = field(default_factory=dict)

    def answer(self, path: str) -> tuple[int, str]:
        self.requests.append(path)
        flow, _, key = path.removeprefix("/data/").partition("/")
        places = [place.split("+") for place in key.split(".")]
        if len(places) != 7:
            return 422, f"Not enough key values in query, expecting 7 got {len(places)}"
        if places[1][0] in self.refusals:
            return self.refusals[places[1][0]]
        rows = [
            f"OECD.SDD.STES:DSD_KEI@DF_KEI(4.0),{name.replace('.', ',')},{period},{value},A,0,2,\n"
            for name, values in self.series.items()
            if all(p == [""] or code in p for code, p in zip(name.split("."), places, strict=True))
            for period, value in reversed(values.items())
        ]
        return (200, _HEADER + "".join(rows)) if rows and flow == FLOW else (404, "NoResultsFound")


@contextmanager
def open_oecd(series: Mapping[str, dict[str, float]]) -> Iterator[Oecd]:
    """Serve these series until the block ends."""
    service = Oecd(dict(series))

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            status, text = service.answer(unquote(urlsplit(self.path).path))
            self.send_response(status)
            self.send_header("Content-Length", str(len(body := text.encode())))
            if status == 429:
                self.send_header("Retry-After", "0")
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, format: str, *args: object) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        service.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield service
        finally:
            server.shutdown()


def panel_series(reference_data: Path) -> dict[str, dict[str, float]]:
    """Return the reference data's 15 economies under the OECD's keys, with GDP as growth."""
    series = {}
    monthly = pd.read_csv(reference_data / "panel/monthly.csv.gz")
    for (area, name), rows in monthly.groupby(["economy", "series"]):
        series[f"{area!s}.{KEYS[str(name)]}"] = dict(
            zip(rows["period"], rows["value"], strict=True)
        )
    for area, rows in pd.read_csv(reference_data / "panel/gdp.csv").groupby("economy"):
        growth = 100 * rows["value"].pct_change()[1:]
        quarters = rows["period"].str.replace("Q", "-Q")[1:]
        series[f"{area!s}.{KEYS['gdp']}"] = dict(zip(quarters, growth, strict=True))
    return series
