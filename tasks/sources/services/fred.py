"""The source `fred`: every release of each series, at its true publication date.

This product uses the FRED API but is not endorsed or certified by the Federal Reserve Bank of
St. Louis.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from hashlib import sha256

import numpy as np
import pandas as pd

from tasks.console import progress, warn
from tasks.errors import TaskError
from tasks.settings import Settings
from tasks.sources.frequency import (
    Dates,
    Values,
    days_apart,
    infer_frequency,
    to_monthly,
    to_periods,
)
from tasks.sources.http import Web
from tasks.sources.options import Aggregate
from tasks.sources.services.bundled import read_bundled
from tasks.sources.services.fred_client import FredClient, FredRefusedError, Refusal
from warehouse.load import Load, Vintage

_FRED_ID = re.compile(r"[A-Za-z0-9_]{1,64}")
# McCracken and Ng built these columns themselves, and marked most with an x.
_FRED_MD_ONLY = re.compile(r"HWI|HWIURATIO|CONSPI|[A-Z0-9]+x")


@dataclass(frozen=True)
class _Releases:
    """Each value of a series, and the days from `start` to `end` on which it held."""

    start: Dates
    end: Dates
    day: Dates
    value: Values

    def hash_with(self, *words: str) -> str:
        """Hash what the replies say. Those for a series without vintages carry today's date."""
        columns = (self.day, self.value, self.end - self.start)
        return sha256(repr(words).encode() + b"".join(c.tobytes() for c in columns)).hexdigest()


def read_fred(
    source: str, wanted: Sequence[str], settings: Settings, rule: Aggregate, today: date
) -> Iterator[Load]:
    """Yield a load for each FRED series, then the bundled history of those that FRED lacks."""
    series_ids, bundled = _choose(source, wanted)
    with Web(settings) as web:
        client = FredClient(settings, web)
        for series_id in progress(series_ids, "Fetching series from FRED", len(series_ids)):
            releases = _fetch(client, series_id, today)
            origin = f"{client.address}/series/observations?series_id={series_id}"
            vintages = _replay(series_id, releases, rule, today)
            yield Load("fred", origin, releases.hash_with(series_id, rule), vintages)
    if bundled:
        yield read_bundled(only=bundled)


def _choose(source: str, wanted: Sequence[str]) -> tuple[list[str], list[str]]:
    named = [name.strip() for name in source.partition(":")[2].split(",") if name.strip()]
    series_ids, bundled = [], []
    for name in dict.fromkeys(named or wanted):
        if _FRED_ID.fullmatch(name) and not _FRED_MD_ONLY.fullmatch(name):
            series_ids.append(name.upper() if named else name)
        elif named:
            raise TaskError(
                f"{name!r} is not a FRED series. Ids look like UNRATE; HWI and the names that "
                "end in x come from the source fred-md."
            )
        elif _FRED_MD_ONLY.fullmatch(name):
            bundled.append(name)
        else:
            warn(f"{name} is not a FRED series, so it keeps the values that it has.")
    if not series_ids:
        raise TaskError("There is no FRED series to fetch. Name some, as in fred:UNRATE,USCONS.")
    return series_ids, bundled


def _fetch(client: FredClient, series_id: str, today: date) -> _Releases:
    try:
        try:
            rows = client.get_releases(series_id)
        except FredRefusedError as error:
            if error.cause is not Refusal.NO_VINTAGES:
                raise
            current = client.get_series(series_id).dropna()
            warn(f"FRED keeps no past vintages of {series_id}; its values count as known today.")
            dates = {"realtime_start": today, "realtime_end": today, "date": current.index}
            rows = pd.DataFrame(dates | {"value": current.to_numpy()}).astype(str)
        return _read(rows)
    except FredRefusedError as error:
        remedy = "FRED_API_KEY" if error.cause is Refusal.BAD_KEY else "the id on FRED's site"
        raise TaskError(f"FRED refused {series_id}: {error} Check {remedy}.") from None
    except (ValueError, TypeError):
        raise TaskError(
            f"FRED's reply for {series_id} has a date or a value that makes no sense. "
            "Try again later."
        ) from None


def _read(rows: pd.DataFrame) -> _Releases:
    rows = rows[rows["value"] != "."].sort_values(["date", "realtime_start"])
    start, end, day = (
        np.array(rows[name].tolist(), "datetime64[D]")
        for name in ("realtime_start", "realtime_end", "date")
    )
    value = np.array(rows["value"].tolist(), np.float64)
    overlap = (day[1:] == day[:-1]) & (start[1:] <= end[:-1])
    if overlap.any() or np.isnat(day).any() or not (np.isfinite(value) & (start <= end)).all():
        raise ValueError("not one value for each date at a time")
    return _Releases(start, end, day, value)


def _replay(series_id: str, releases: _Releases, rule: Aggregate, today: date) -> Iterator[Vintage]:
    """Yield what was known on each day that changed anything, and on today.

    Today's vintage overrides whatever another source has stored since FRED's last release.
    """
    now = np.datetime64(today)
    if not ((releases.start <= now) & (now <= releases.end)).any():
        raise TaskError(f"FRED has no current values of {series_id}. Check the id on FRED's site.")
    step, frequency = days_apart(releases.day), infer_frequency(releases.day)
    changes = np.union1d(releases.start, releases.end + 1)
    for day in [*changes[changes < now], now]:
        held = (releases.start <= day) & (day <= releases.end)
        days, values = releases.day[held], releases.value[held]
        if step:
            periods, values = to_monthly(days, values, step, rule)
        else:
            periods = to_periods(days, frequency)
        if len(np.unique(periods)) < len(periods):
            raise TaskError(f"{series_id} has irregular dates on FRED. Choose a monthly series.")
        yield Vintage(day.item(), (series_id,), periods, values[:, None], True, frequency)
