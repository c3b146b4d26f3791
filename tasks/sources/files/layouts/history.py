"""A log of changes, as the ECB's: each value with the time from which, and to which, it held."""

import re
from dataclasses import replace

from tasks.sources.files.cells.stamps import is_date
from tasks.sources.files.cells.text import Cell, keyword
from tasks.sources.files.grid import RawSeries
from tasks.sources.files.layouts.table import Table

_CLOCK = re.compile(r"[T ](?=\d\d?:\d\d)")


def replay(table: Table, series: list[RawSeries]) -> list[RawSeries]:
    """Date each change, if the table is a log. Of one day's changes, the last counts."""
    start, end, action = (table.find([word]) for word in ("valid_from", "valid_to", "action"))
    if start is None or set(table.columns[start]) == {""}:
        return series
    rows = dict(zip(table.lines, table.rows, strict=True))
    logs = []
    for raw in series:
        changes: list[tuple[str, list[int], bool, int, Cell, Cell]] = []
        for line, period, value in zip(raw.lines, raw.periods, raw.values, strict=True):
            began, ended, verb = map(rows[line].label, (start, end, action))
            deleted = keyword(verb) in ("delete", "d")
            if deleted or is_date(ended):
                changes.append((*_moment(ended or began), False, line, period, ""))
            if not deleted:
                changes.append((*_moment(began), True, line, period, value))
        # At one instant, a value ends before its successor begins.
        changes.sort(key=lambda change: change[1:3])
        last = {(day, period): (line, value) for day, _, _, line, period, value in changes}
        days, periods = zip(*last, strict=True)
        lines, values = zip(*last.values(), strict=True)
        logs.append(
            replace(raw, lines=lines, periods=periods, values=values, vintages=days, kind="log")
        )
    return logs


def _moment(cell: str) -> tuple[str, list[int]]:
    """Split a time stamp into its day, as written, and its hour, minute and second."""
    day, clock, *_ = *_CLOCK.split(cell), ""
    return day, [int(digits) for digits in re.findall(r"\d+", clock)[:3]]
