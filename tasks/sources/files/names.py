"""The names under which a file's series are stored."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import PurePosixPath

from tasks.console import printable, warn
from tasks.errors import TaskError
from tasks.sources.document import Document
from tasks.sources.files.cells.text import Cell, listing, quote
from tasks.sources.files.grid import RawSeries

_LONGEST = 500
# FRED and ALFRED add one of these to the id when a download is not in levels.
_UNITS_CODE = re.compile(r".+[_ ](CHG|CH1|PCH|PC1|PCA|CCH|CCA|LOG|\d+_MONTH_\w+_CHANGE)", re.I)


def name_series(series: list[RawSeries], document: Document, stated: str | None) -> list[RawSeries]:
    """Tidy the names. A series without one takes the file's, and `--name` renames a lone one."""
    stem = PurePosixPath(document.name).stem
    series = _without_copies(series, stem)
    names = {raw.name: printable(" ".join(raw.name.split()) or stem) for raw in series}
    stated = (stated or "").strip()
    if stated and len(names) > 1:
        raise TaskError(
            f"--name renames a file's only series, but {document.origin} has "
            f"{listing(list(names.values()))}. Rename them in the file."
        )
    for name in names.values():
        if len(name) > _LONGEST:
            raise TaskError(
                f"{document.origin}: the name {quote(name)} has {len(name):,} characters; "
                f"the limit is {_LONGEST}. Shorten it."
            )
    if changes := [name for name in names.values() if _UNITS_CODE.fullmatch(name)]:
        warn(
            f"{document.origin}: {listing(changes)} holds changes or logarithms, not levels, so "
            "it cannot stand for the series itself. An index needs a download in levels."
        )
    return [replace(raw, name=stated or names[raw.name]) for raw in series]


def codes_of(series: list[RawSeries]) -> dict[str, str]:
    """Map each publisher's code to its series' name. A code that several share is none's."""
    names = defaultdict(set)
    for raw in series:
        names[printable(raw.code.strip())].add(raw.name)
    return {
        code: name
        for code, (name, *others) in names.items()
        if not others and code != name and 0 < len(code) <= _LONGEST
    }


def _without_copies(series: list[RawSeries], stem: str) -> list[RawSeries]:
    """Leave out a sheet that repeats, under no name, what another sheet holds."""
    named = [raw for raw in series if raw.name]
    origins = {raw.grid.origin for raw in named}
    nameless = dict.fromkeys(raw.grid.origin for raw in series if raw.grid.origin not in origins)
    for origin in nameless if named else ():
        if _pairs([raw for raw in series if raw.grid.origin == origin]) <= _pairs(named):
            warn(f"{origin} repeats values of another sheet, and is left out.")
            series = [raw for raw in series if raw.grid.origin != origin]
        else:
            warn(f"{origin} names no series, so its values are called {stem}. --sheet picks one.")
    return series


def _pairs(series: list[RawSeries]) -> set[tuple[Cell, Cell]]:
    cells = (zip(raw.periods, raw.values, strict=False) for raw in series)
    return {(period, value) for pairs in cells for period, value in pairs if value != ""}
