"""The OECD's key indicators, for all the economies of a run in two requests.

The OECD allows 60 requests an hour, and one economy has 13 series. So the keys of each frequency
are merged into one, and each series is then picked from the reply by its own key.
"""

import io
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from hashlib import sha256

import numpy as np
import pandas as pd

from tasks.errors import TaskError
from tasks.settings import Settings
from tasks.sources.services.sdmx_client import NoDataError, Query, fetch_table
from warehouse.load import Frequency, Load, Vintage

_PLACES = [
    "REF_AREA",
    "FREQ",
    "MEASURE",
    "UNIT_MEASURE",
    "ACTIVITY",
    "ADJUSTMENT",
    "TRANSFORMATION",
]
_FREQUENCIES: dict[str, Frequency] = {"M": "monthly", "Q": "quarterly"}
Codes = tuple[str, ...]


def parse_indicator(location: str) -> Query | None:
    """Return the query of a source that is one key indicator, but for its unit and activity."""
    if not (location.startswith("oecd:") and ",DSD_KEI@DF_KEI" in location):
        return None
    try:
        query = Query.parse(location)
    except TaskError:
        return None
    codes = query.key.split(".")
    named = codes[:3] + codes[5:]
    is_one = len(codes) == len(_PLACES) and all(code and "+" not in code for code in named)
    return query if is_one and codes[1] in _FREQUENCIES else None


class KeyIndicators:
    """Fetches, on first need, all that these queries will ask for."""

    def __init__(self, settings: Settings, queries: Iterable[Query]) -> None:
        self._settings = settings
        groups = defaultdict(list)
        for query in queries:
            groups[query.flow, _frequency(query)].append(query)
        self._merged = {kind: _merge(group) for kind, group in groups.items()}
        self._replies: dict[Query, dict[Codes, pd.Series] | TaskError] = {}

    def read(self, query: Query) -> pd.Series:
        """Return one series, by month counted from 1970-01."""
        merged = self._merged.get((query.flow, _frequency(query)), query)
        if merged not in self._replies:
            try:
                self._replies[merged] = _split(fetch_table(merged, self._settings).content)
            except NoDataError:
                self._replies[merged] = {}
            except TaskError as error:
                self._replies[merged] = error
        if isinstance(reply := self._replies[merged], TaskError):
            raise reply
        asked = [place.split("+") for place in query.key.split(".")]
        matches = [
            codes
            for codes in reply
            if all(
                code in wanted or wanted == [""] for code, wanted in zip(codes, asked, strict=True)
            )
        ]
        if not matches:
            raise NoDataError(f"{query} has no data. {query.remedy}")
        # One measure in two units has the same growth, but two activities are two series.
        if len({codes[_PLACES.index("ACTIVITY")] for codes in matches}) > 1:
            keys = ", ".join(map(".".join, matches))
            raise TaskError(f"{query} matches {keys}. Narrow the source to one series.")
        return reply[min(matches)]


def as_load(series: Mapping[str, tuple[Query, pd.Series]], today: date) -> Load:
    """Put named series in one load, as a whole vintage for each frequency."""
    vintages, digest = [], sha256()
    for code, frequency in _FREQUENCIES.items():
        if some := {name: x for name, (query, x) in series.items() if _frequency(query) == code}:
            table = pd.DataFrame(some).sort_index()
            periods, values = table.index.to_numpy().astype("datetime64[M]"), table.to_numpy(float)
            vintages.append(Vintage(today, tuple(some), periods, values, True, frequency))
            digest.update(periods.tobytes() + values.tobytes())
    areas = sorted({f"{query.flow}/{query.key.split('.')[0]}" for query, _ in series.values()})
    return Load("oecd", f"oecd:{' '.join(areas)}", digest.hexdigest(), vintages)


def _frequency(query: Query) -> str:
    return query.key.split(".")[1]


def _merge(queries: list[Query]) -> Query:
    places = zip(*(query.key.split(".") for query in queries), strict=True)
    codes = (sorted({code for place in each for code in place.split("+")}) for each in places)
    return replace(queries[0], key=".".join("" if "" in each else "+".join(each) for each in codes))


def _split(content: bytes) -> dict[Codes, pd.Series]:
    kinds = dict.fromkeys([*_PLACES, "TIME_PERIOD"], "category") | {"OBS_VALUE": "float"}
    try:
        table = pd.read_csv(io.BytesIO(content), usecols=list(kinds), dtype=kinds)
        table = table[np.isfinite(table["OBS_VALUE"])]
        labels = table["TIME_PERIOD"].cat
        months = np.array(
            [pd.Period(label).asfreq("M", "start").ordinal for label in labels.categories]
        )
    except ValueError as error:
        raise TaskError(
            f"The OECD's reply is not a table of its key indicators ({error}). Try again later."
        ) from None
    values = pd.Series(table["OBS_VALUE"].to_numpy(), months[labels.codes])
    groups = table.groupby(_PLACES, observed=True).indices
    return {codes: values.iloc[rows].groupby(level=0).last() for codes, rows in groups.items()}
