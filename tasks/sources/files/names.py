"""The names under which a file's series are stored."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import PurePosixPath

from tasks.console import printable
from tasks.sources.document import Document
from tasks.sources.files.cells.text import Cell, listing, quote
from tasks.sources.files.grid import FILE_NAME, RawSeries
from tasks.sources.files.notes import note
from tasks.sources.options import ReadError

_LONGEST = 500
# FRED and ALFRED add one of these to the id when a download is not in levels.
_UNITS_CODE = re.compile(r".+[_ ](CHG|CH1|PCH|PC1|PCA|CCH|CCA|LOG|\d+_MONTH_\w+_CHANGE)", re.I)


def name_series(series: list[RawSeries], document: Document, stated: str | None) -> list[RawSeries]:
    """Tidy the names. A series without one takes the file's, and `--name` renames a lone one."""
    stem = PurePosixPath(document.name).stem
    series = _without_copies(series, stem)
    names = {raw.name: _tidy(raw.name, stem) for raw in series}
    stated = (stated or "").strip()
    if "{}" in stated:
        names = {key: printable(stated.replace("{}", name)) for key, name in names.items()}
    elif stated and len(names) > 1:
        raise ReadError(
            f"--name renames a file's only series, but {document.origin} has "
            f"{listing(list(names.values()))}. Write --name '{stated}.{{}}' to put it before "
            "each name, or pick one with --cells.",
            "name",
            "cells",
        )
    for name in names.values():
        if len(name) > _LONGEST and (not stated or "{}" in stated):
            raise ReadError(
                f"{document.origin}: the name {quote(name)} has {len(name):,} characters; "
                f"the limit is {_LONGEST}. Shorten it, or pick the series with --cells and "
                "give it a --name.",
                "cells",
                "name",
            )
    if changes := [name for name in names.values() if _UNITS_CODE.fullmatch(name)]:
        note(
            "not levels",
            f"{document.origin}: {listing(changes)} holds changes or logarithms, not levels, so "
            "it cannot stand for the series itself. An index needs a download in levels.",
        )
    if stated and "{}" not in stated:
        names = dict.fromkeys(names, stated)
    return [
        replace(
            raw,
            name=names[raw.name],
            former=None if stated or raw.former is None else _tidy(raw.former, stem),
        )
        for raw in series
    ]


def _tidy(name: str, stem: str) -> str:
    return printable(" ".join(name.replace(FILE_NAME, stem).split()) or stem)


def former_names(series: list[RawSeries]) -> dict[str, str]:
    """Map names to those that version 0.2 gave, if no series of the file has them now."""
    names = {raw.name for raw in series}
    return {raw.name: raw.former for raw in series if raw.former and raw.former not in names}


def codes_of(series: list[RawSeries]) -> dict[str, str]:
    """Map publishers' codes and former names to series. One that several share is none's."""
    names = defaultdict(set)
    for raw in series:
        names[printable(raw.code.strip())].add(raw.name)
    for name, former in former_names(series).items():
        names[former].add(name)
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
            note("copied sheet", f"{origin} repeats values of another sheet, and is left out.")
            series = [raw for raw in series if raw.grid.origin != origin]
        else:
            note("nameless sheet", f"{origin} names no series, so its values are called {stem}.")
    return series


def _pairs(series: list[RawSeries]) -> set[tuple[Cell, Cell]]:
    cells = (zip(raw.periods, raw.values, strict=False) for raw in series)
    return {(period, value) for pairs in cells for period, value in pairs if value != ""}
