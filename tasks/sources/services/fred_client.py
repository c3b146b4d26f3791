"""fredapi's client, with what it lacks: time-outs, retries, paging and a key that stays secret."""

import re
from datetime import timedelta
from enum import Enum
from xml.etree.ElementTree import Element

import pandas as pd
from fredapi import Fred

from tasks.errors import TaskError
from tasks.settings import Settings
from tasks.sources import limits
from tasks.sources.http import RefusedError, Web, parse_xml, public_address, service_root

_KEY = r"[a-z0-9]{32}"
_VINTAGES_PER_WINDOW = 2000
_COLUMNS = ["realtime_start", "realtime_end", "date", "value"]


class Refusal(Enum):
    """Why FRED refused. It gives all of these the code 400, so only its words tell them apart."""

    BAD_KEY = "api_key"
    NO_VINTAGES = "ALFRED"
    TOO_MANY_VINTAGES = r"vintage dates.*(exceeds|maximum)"


class FredRefusedError(TaskError):
    """FRED answered with an error of its own. `cause` is None for any other than a `Refusal`."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.cause = next((cause for cause in Refusal if re.search(cause.value, message)), None)


class FredClient(Fred):  # type: ignore[misc]
    """Every call of fredapi goes through `Web`."""

    def __init__(self, settings: Settings, web: Web) -> None:
        # Not fredapi's own __init__, which would install a proxy for the whole process.
        key = settings.fred_api_key.get_secret_value().strip() if settings.fred_api_key else ""
        if not re.fullmatch(_KEY, key):
            raise TaskError(
                f"FRED_API_KEY is not {'32 lower-case letters and digits' if key else 'set'}. "
                "Get a free key from FRED, or use the source fred-md, which needs none."
            )
        self.api_key = key
        self._web = web
        self.root_url = service_root(settings, "fred_url")
        self.address = public_address(self.root_url)

    def get_releases(self, series_id: str) -> pd.DataFrame:
        """Return, as text, each value of a series with the first and last day that it held.

        fredapi's `get_series_all_releases` drops the last day, which alone shows a withdrawal.
        """
        try:
            return self._get_window(
                series_id, self.earliest_realtime_start, self.latest_realtime_end
            )
        except FredRefusedError as error:
            if error.cause is not Refusal.TOO_MANY_VINTAGES:
                raise
        # FRED clips intervals to the window, and neighbouring windows join up again exactly.
        vintages = self.get_series_vintage_dates(series_id)
        starts = [vintage.date() for vintage in vintages[::_VINTAGES_PER_WINDOW]]
        ends = [start - timedelta(1) for start in starts[1:]] + [self.latest_realtime_end]
        windows = zip(starts, ends, strict=True)
        return pd.concat([self._get_window(series_id, *window) for window in windows])

    def _get_window(self, series_id: str, start: object, end: object) -> pd.DataFrame:
        root = self._Fred__fetch_data(
            f"{self.root_url}/series/observations?series_id={series_id}"
            f"&realtime_start={start}&realtime_end={end}"
        )
        return pd.DataFrame(
            [[row.get(name) for name in _COLUMNS] for row in root], columns=_COLUMNS
        )

    def _Fred__fetch_data(self, url: str) -> Element:
        """Stand in for fredapi's private fetch, and join all the pages of a reply."""
        root = page = self._fetch_page(url, 0)
        count = int(root.attrib["count"])
        limits.ROWS.check(self.address, count)
        while len(page) and len(root) < count:
            page = self._fetch_page(url, len(root))
            if page.get("count") != str(count) or page.get("offset") != str(len(root)):
                break
            root.extend(page)
        if len(root) != count:
            raise TaskError(
                f"{self.address} announced {count:,} rows but sent {len(root):,}: the reply was "
                "cut short, or changed between pages. Try again later."
            )
        return root

    def _fetch_page(self, url: str, offset: int) -> Element:
        try:
            body = self._web.get(f"{url}&offset={offset}&api_key={self.api_key}")
        except RefusedError as error:
            if not _is_error(parse_xml(error.body)):
                raise
            body = error.body
        root = parse_xml(body)
        if _is_error(root):
            message = re.sub(_KEY, "(key)", " ".join(root.get("message", "").split()))
            raise FredRefusedError(message[:300])
        if not root.get("count", "").isdecimal():
            raise TaskError(
                f"{self.address} sent a web page or a cut reply in place of FRED's data. "
                "Try again later, and check CLIOTS_FRED_URL and any proxy."
            )
        return root


def _is_error(root: Element) -> bool:
    return root.tag == "error"
