"""Vintage tables: each column, or each value of a label, is a series as it stood on one day."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import TypeAlias

from tasks.sources.files.cells.numbers import is_missing
from tasks.sources.files.cells.stamps import is_vintage_date, stamp
from tasks.sources.files.cells.text import Cell, keyword, text
from tasks.sources.files.grid import Grid, RawSeries
from tasks.sources.files.layouts.headings import EDITION_HEADINGS
from tasks.sources.files.layouts.rows import is_bound
from tasks.sources.files.layouts.table import Table
from tasks.sources.files.notes import note
from tasks.sources.options import ReadError

_ALFRED = re.compile(r"(.+)[_ ]((?:19|20)\d\d)([01]\d)([0-3]\d)")
# The name may end in a digit, as in M165Q4.
_RUN_TOGETHER = re.compile(r"(.*?)((?<!\d)(?:19|20)\d\d|\d\d):?([MQ]\d\d?)", re.I)
_MONTH_AND_NOTE = re.compile(r"([A-Za-z]{3}-\d\d) .+")
_FEW_CHANGES = 8  # A release adds a value and revises a handful; a short vintage has a year's.
_STEPS_SEEN = 30
_MONTHS_TO_RELEASE = 6

# A column, and the name and the date in its heading.
_Dated: TypeAlias = tuple[RawSeries, str, str]


def holds_vintages(grid: Grid, heading: str, cells: Iterable[Cell]) -> bool:
    """Tell whether the cells under a heading that promises vintages are mostly such dates."""
    units = [found.unit if (found := stamp(cell)) else "year" for cell in set(cells)]
    if units.count("year") <= len(units) / 2:
        return True
    if len(units) > 1 and keyword(heading) in EDITION_HEADINGS:
        note(
            "no vintages",
            f"{grid.origin}: {heading} holds no days or months, so it is not read as vintages.",
        )
    return False


def date_columns(
    table: Table, series: dict[int, RawSeries], *, stated: bool = False
) -> list[RawSeries]:
    """Turn the dates in columns' headings into vintages. A units code stays in the name."""
    dated = {column: found for column, raw in series.items() if (found := _split(raw.name))}
    columns = [(series[at], *split) for at, split in dated.items()]
    alfred = any(_ALFRED.fullmatch(raw.name) for raw in series.values())
    shared = max(Counter(name for name, _ in dated.values()).values(), default=0)
    is_sure = alfred or stated
    if not is_sure and (shared < 2 or len(dated) <= len(series) / 2 or _all_outlast(columns)):
        _warn_of_lone_vintage(table, columns)
        return list(series.values())
    if not is_sure and _disagree(columns):
        about = f"{table.grid.origin}: columns such as {columns[0][0].name} share no values"
        if _stand_still(columns):
            note(
                "dated series",
                f"{about} and end together, so each is a series. If they are vintages, add "
                "--layout vintages.",
            )
            return list(series.values())
        note(
            "read as vintages",
            f"{about}, but are read as vintages of {columns[0][1]}. If each is a series, add "
            "--layout wide.",
        )
    for column in series.keys() - dated.keys():
        name = " ".join(series[column].name.split())
        raise ReadError(
            f"{table.grid.origin}: column {name} has no vintage date, unlike others. "
            "Leave it out with --cells, or add --layout wide to read each column as a series.",
            "cells",
            "layout",
        )
    days = {} if alfred else _release_days(table, dated)
    vintages = [
        replace(
            series[at],
            name=name,
            former=None,
            vintages=[days.get(at, day)] * len(table.rows),
            kind="whole",
        )
        for at, (name, day) in dated.items()
    ]
    if alfred and _hold_only_changes(vintages):
        note(
            "only changes",
            f"{table.grid.origin} is read as new and revised values, so a gap withdraws nothing.",
        )
        return [replace(raw, kind="update") for raw in vintages]
    return vintages


def _split(heading: str) -> tuple[str, str] | None:
    """Split a heading into a name, which may be empty, and the date with which it ends."""
    if match := _ALFRED.fullmatch(heading):
        return match[1], "-".join(match.groups()[1:])
    heading = " ".join(heading.split())
    if (match := _MONTH_AND_NOTE.fullmatch(heading)) and is_vintage_date(match[1]):
        return "", match[1]
    for words in (heading.rstrip(")]"), re.sub(r" ?[(\[][^(\[]*$", "", heading)):
        for start in (0, *(gap.end() for gap in re.finditer(r"[ _.:(\[-]+", words))):
            if len(words) - start < 30 and is_vintage_date(words[start:]):
                return words[:start].rstrip(" _.:([-"), words[start:]
    match = _RUN_TOGETHER.fullmatch(heading)
    if match and is_vintage_date(match[2] + match[3]):
        return match[1], match[2] + match[3]
    return None


def _all_outlast(dated: list[_Dated]) -> bool:
    """Columns that all run on after their dates have those for names, as a base period is."""
    return all(_last_month(raw) > _month(day) for raw, _, day in dated)


def _disagree(dated: list[_Dated]) -> bool:
    """Vintages repeat each other's values. Bonds and scenarios, named in words, do not."""
    held = (_held(raw).items() for raw, *_ in dated)
    return all(name and " " in raw.name for raw, name, _ in dated) and not any(
        len(old & new) > len(old) / 4 for old, new in pairwise(held)
    )


def _stand_still(dated: list[_Dated]) -> bool:
    """Tell whether all end together, although a new period was due between their dates."""
    periods, days = sorted(set(map(_month, dated[0][0].periods))), [_month(d) for *_, d in dated]
    step = min((later - earlier for earlier, later in pairwise(periods)), default=12)
    return max(days) - min(days) > step and len({_last_month(raw) for raw, *_ in dated}) == 1


def _warn_of_lone_vintage(table: Table, dated: list[_Dated]) -> None:
    """A column that stops just short of the date in its name may be one cut from such a table."""
    for raw, _, day in dated:
        if 0 < _month(day) - _last_month(raw) <= _MONTHS_TO_RELEASE:
            note(
                "lone vintage",
                f"{table.grid.origin}: {raw.name} may be the vintage of {day}, but alone it is "
                f"read as a series of that name. If it is a vintage, add --layout vintages.",
            )
            return


def _release_days(table: Table, dated: dict[int, tuple[str, str]]) -> dict[int, Cell]:
    """Return the exact days of release, if a row of the heading gives them."""
    for row in table.headings:
        days = {column: row.at(column) for column in dated}
        exact = {day for at, day in days.items() if _is_day_near(day, dated[at][1])}
        if len(exact) > max(1, len(set(days.values())) / 2) and not is_bound(row.at(0)):
            return days
    return {}


def _is_day_near(cell: Cell, vintage: Cell) -> bool:
    """A bare number is a spreadsheet's date only if it falls about when the vintage does."""
    year, _, _, unit = _order(cell)
    return unit == "day" and (is_vintage_date(cell) or (year - _order(vintage)[0]) % 100 <= 1)


def _order(cell: Cell) -> tuple[int, int, int, str]:
    found = stamp(cell)
    return (found.year, found.month, found.day, found.unit) if found else (0, 0, 0, "")


def _month(cell: Cell) -> int:
    """Count months, only to compare dates. Two digits are taken for a year from 1950 to 2049."""
    year, month, _, unit = _order(cell)
    return 12 * (year if year > 99 else 1950 + (year + 50) % 100) + month if unit else 0


def _last_month(raw: RawSeries) -> int:
    return max(map(_month, _held(raw)), default=0)


def _held(raw: RawSeries) -> dict[Cell, Cell]:
    cells = zip(raw.periods, raw.values, strict=True)
    return {period: value for period, value in cells if not is_missing(value)}


def _hold_only_changes(vintages: list[RawSeries]) -> bool:
    """ALFRED also offers just the new and revised values, under the same headings."""
    in_order = sorted(vintages, key=lambda raw: (raw.name, text((raw.vintages or [""])[0])))
    patches = []
    for earlier, later in pairwise(in_order):
        if earlier.name == later.name:
            old, new = _held(earlier), _held(later)
            if old.items() & new.items():
                return False
            patches.append(len(new) < _FEW_CHANGES and not old.keys() <= new.keys())
    return sum(patches) > len(patches) / 2


def warn_of_undated_vintages(series: list[RawSeries]) -> None:
    """Numbered series that each end later than the last are vintages, in whatever layout."""
    series = series[:_STEPS_SEEN]
    if not all(re.search(r"\d", raw.name) and not raw.vintages for raw in series):
        return
    if len({raw.name for raw in series}) < len(series):
        return  # The rows of one series' years.
    lasts = [max(map(_order, _held(raw)), default=_order("")) for raw in series]
    if len(set(lasts)) > max(2, len(lasts) / 4) and sorted(lasts) in (lasts, lasts[::-1]):
        note(
            "undated vintages",
            f"{series[0].grid.origin} looks like a table of vintages, but their dates cannot be "
            f"read, so each is a series, such as {series[0].name}. Head columns NAME_YYYYMMDD, "
            "or give rows a vintage_date.",
        )


def across_bases(series: list[RawSeries]) -> list[RawSeries]:
    """Give one name, the newest, to a series whose vintages moved to another base year.

    Two bases that were published side by side stay two series.
    """
    families: dict[str, dict[str, set[Cell]]] = defaultdict(lambda: defaultdict(set))
    for raw in series:
        if raw.kind == "whole" and raw.unit:
            family = ".".join(_without_base(raw.name.split("."), raw.unit))
            pairs = zip(raw.vintages or (), raw.values, strict=True)
            families[family][raw.name] |= {day for day, value in pairs if not is_missing(value)}
    names: dict[str, str] = {}
    for members in families.values():
        days = [(_order(day), name) for name, held in members.items() for day in held]
        if days and len({day for day, _ in days}) == len(days):
            names |= dict.fromkeys(members, max(days)[1])
    return [
        replace(raw, name=names[raw.name], code=raw.code or raw.name) if raw.name in names else raw
        for raw in series
    ]


def _without_base(labels: list[str], unit: str) -> Iterable[str]:
    return (re.sub(r"\d+", "#", label) if unit.startswith(label) else label for label in labels)
