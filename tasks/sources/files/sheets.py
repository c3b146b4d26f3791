"""A workbook's sheets together: those that describe the others, and those that share labels."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from tasks.errors import TaskError
from tasks.sources import limits
from tasks.sources.files.cells.dates import step_like_a_calendar
from tasks.sources.files.cells.stamps import stamp
from tasks.sources.files.cells.text import listing, text
from tasks.sources.files.grid import RawSeries
from tasks.sources.files.layouts.rows import is_bound
from tasks.sources.files.notes import Notes, note

Sheet: TypeAlias = list[RawSeries]
Assemble: TypeAlias = Callable[[list[RawSeries]], object]


def without_descriptions(sheets: list[Sheet]) -> list[Sheet]:
    """Leave out a sheet that lists the series of another, each with its start and its format."""
    kept = []
    for sheet in sheets:
        if any(_describes(sheet, other) for other in sheets if other is not sheet):
            note(
                "describing sheet",
                f"{sheet[0].grid.origin} seems to describe the series of another sheet, and is "
                "left out. To read it, give --sheet and a --name.",
            )
        else:
            kept.append(sheet)
    return kept or sheets


def _describes(sheet: Sheet, other: Sheet) -> bool:
    names = {raw.name for raw in other}
    if not _has_calendar(other):
        return False
    rows, is_single = sheet[0].grid.rows, all(len(raw.periods) == 1 for raw in sheet)
    if not names.isdisjoint(raw.name for raw in sheet):
        # It may bring the newest month, unless its dates are headed `Start` or the like.
        above = [row for row in rows if row.line < sheet[0].lines[0]]
        return is_single and any(is_bound(cell) for row in above[-1:] for cell in row.cells)
    listed = {*names, *(raw.code for raw in other)} - {""}
    listed &= {text(cell) for row in rows[: limits.SERIES.most] for cell in row.cells[:20]}
    if _has_calendar(sheet):
        # Their starts may follow each other by chance, but each has a row of its own.
        lines = {line for raw in sheet for line in raw.lines}
        labelled = [row for row in rows if row.line in lines and listed & {*map(text, row.cells)}]
        return len(sheet[0].columns) == 1 and len(lines) == len(labelled) <= len(listed)
    return len(listed) >= len(names) / 2 or (is_single and len(sheet) > 1)


def _has_calendar(sheet: Sheet) -> bool:
    raw = max(sheet, key=lambda raw: len(raw.periods))
    stamps = [stamp(cell) for cell in dict.fromkeys(raw.periods[:100])]
    is_steady = step_like_a_calendar(stamps) or step_like_a_calendar(
        [s and s._replace(month=s.day, day=s.month) for s in stamps]
    )
    return len(stamps) > 2 and is_steady


def sound_sheets(sheets: list[Sheet], assemble: Assemble) -> list[Sheet]:
    """Leave out the sheets that fail alone."""
    faults = [_fault(sheet, assemble) for sheet in sheets]
    for sheet, fault in zip(sheets, faults, strict=True):
        if fault and not all(faults):
            note("sheet left out", f"{fault} {sheet[0].grid.origin} is left out.")
    return [sheet for sheet, fault in zip(sheets, faults, strict=True) if not fault]


def clashing_sheets(sheets: list[Sheet], assemble: Assemble) -> set[str]:
    """Name the sheets that give different values under one label, as output and shipments may."""
    by_name = defaultdict(list)
    for raw in (raw for sheet in sheets for raw in sheet):
        by_name[" ".join(raw.name.split())].append(raw)
    clashing = set[str]()
    for series in by_name.values():
        titles = {raw.grid.sheet for raw in series}
        if len(titles) > 1 and not titles <= clashing and _fault(series, assemble):
            clashing |= titles
    return clashing


def named_by_sheet(sheets: list[Sheet], clashing: set[str], origin: str) -> list[RawSeries]:
    """Put its sheet's name before that of each series of these sheets."""
    if clashing:
        note(
            "named by sheet",
            f"{origin}: the sheets {listing(sorted(clashing))} give different values under "
            "the same labels, so their series are named by sheet.",
        )
    return [
        replace(
            raw,
            name=".".join(filter(None, (raw.grid.sheet, raw.name))),
            former=raw.name if raw.former is None else raw.former,
        )
        if raw.grid.sheet in clashing
        else raw
        for sheet in sheets
        for raw in sheet
    ]


def _fault(series: list[RawSeries], assemble: Assemble) -> TaskError | None:
    try:
        with Notes().gathering():
            assemble(series)
    except TaskError as error:
        return error
    return None
