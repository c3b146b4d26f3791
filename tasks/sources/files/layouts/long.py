"""Long tables: a row for each series and period, and perhaps for each vintage."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from tasks.sources.files.cells.parts import are_parts
from tasks.sources.files.cells.text import Cell, keyword, listing, text
from tasks.sources.files.grid import RawSeries, Row
from tasks.sources.files.layouts.headings import (
    CODE_HEADINGS,
    EDITION_HEADINGS,
    UNIT_HEADINGS,
    VINTAGE_HEADINGS,
)
from tasks.sources.files.layouts.table import Table
from tasks.sources.files.layouts.vintage_tables import holds_vintages
from tasks.sources.files.layouts.wide import VALUE_HEADINGS, label_columns, value_columns
from tasks.sources.files.notes import note
from tasks.sources.options import ReadError

_SERIES = (
    *("series_id", "seriesid", "series_code", "series", "serie", "series_name"),
    *("mnemonic", "variable", "indicator", "reihe"),
)
_MEASURES = ("unit", "units", "unite", "einheit", "frequency", "freq")
_STATUS = re.compile(
    r"^(status|statut|flags?)(_|$)|(obs|observation|conf|confidentiality|data|value)_"
    r"(status|flag|marking|conf)|_q$"
)


def read_long(table: Table, *, stated: bool = False) -> list[RawSeries] | None:
    """Return the series, or None if the table has neither labels nor vintages.

    In a `stated` layout, numbers and dates may be labels too.
    """
    table = _with_labels_carried(table)
    edition, series = table.find(EDITION_HEADINGS), table.find(_SERIES)
    whole = edition is not None and holds_vintages(
        table.grid, table.name(edition), table.columns[edition]
    )
    vintage = edition if whole else table.find(VINTAGE_HEADINGS)
    numeric = [column for column in value_columns(table, stated=stated) if column != vintage]
    if series is not None and series in numeric:
        codes = _repeats(table, [vintage]) or len(set(table.columns[series])) == 1
        if codes and len(numeric) > 1:
            numeric.remove(series)
        else:
            series = None  # It is a series that happens to be called `indicator`.
    labels = [column for column in label_columns(table) if column not in (vintage, series)]
    generic = [column for column in numeric if keyword(table.name(column)) in VALUE_HEADINGS]
    keys = [] if series is None else [series]
    labels = [at for at in labels if "" not in table.columns[at] and not _spells_periods(table, at)]
    if _repeats(table, [*keys, vintage]):
        keys += labels or _unheaded_labels(table)
    elif generic and not keys:
        # A label that never varies is the name, so that two countries' downloads stay apart.
        keys = [column for column in labels if len(set(table.columns[column])) == 1]
        keys = [column for column in keys if keyword(table.name(column)) not in _MEASURES]
    if stated:
        keys += _more_keys(table, keys, vintage, generic or numeric[-1:])
        numeric = [column for column in numeric if column not in keys]
    if not keys and vintage is None:
        return None

    names = _spelled_alike(_names(table, keys, vintage))
    if generic and keys and (others := [table.name(at) for at in numeric if at not in generic]):
        note(
            "other numbers",
            f"{table.grid.origin} has a column of values, so {listing(others)} is left out.",
        )
        numeric = generic
    days, found = None if vintage is None else table.columns[vintage], []
    for column in numeric:
        suffix = "" if [column] == generic else table.name(column)
        full_names = [".".join(filter(None, (name, suffix))) for name in names]
        if series is not None and len(numeric) == 1:
            full_names = names
        found += split_rows(table, full_names, column, days, whole)
    return _without_twins(found)


def split_rows(
    table: Table,
    names: Sequence[str],
    value_column: int,
    vintages: Sequence[Cell] | None,
    whole: bool,
) -> list[RawSeries]:
    """Group the rows by the name given for each, whatever its letter case or final stop."""
    code, unit = table.find(CODE_HEADINGS), table.find(UNIT_HEADINGS)
    groups = defaultdict(list)
    for position, name in enumerate(names):
        groups[name.casefold().rstrip(".")].append(position)
    return [
        RawSeries(
            table.grid,
            Counter(names[at] for at in group).most_common(1)[0][0],
            [table.lines[at] for at in group],
            [table.periods[at] for at in group],
            [table.rows[at].at(value_column) for at in group],
            None if vintages is None else [vintages[at] for at in group],
            "whole" if whole else "update",
            table.rows[group[0]].label(code),
            table.rows[group[0]].label(unit),
            [value_column],
        )
        for group in groups.values()
    ]


def _with_labels_carried(table: Table) -> Table:
    """Fill in the labels that are written once for each series, as PxWeb's are."""
    text_columns = sorted(
        {*label_columns(table), *(at for at in table.text_columns if not table.name(at))}
    )
    sparse = [at for at in text_columns if table.columns[at][0] != "" and "" in table.columns[at]]
    whole = [at for at in text_columns if at not in sparse]
    if not sparse or not _repeats(table, [*whole, table.find(EDITION_HEADINGS + VINTAGE_HEADINGS)]):
        return table
    rows: list[Row] = []
    for row in table.rows:
        cells = [*row.cells, *[""] * (sparse[-1] + 1 - len(row.cells))]
        for at in sparse:
            cells[at] = rows[-1].at(at) if cells[at] == "" else cells[at]
        rows.append(Row(row.line, cells))
    filled = replace(table, rows=rows)
    return filled if _distinct(filled, [*text_columns]) == len(rows) else table


def _more_keys(table: Table, keys: list[int], vintage: int | None, values: list[int]) -> list[int]:
    """Take further columns, words first, until no series has a period twice."""
    more: list[int] = []
    for at in sorted(table.columns, key=lambda at: at not in table.text_columns):
        cells, before = table.columns[at], _distinct(table, [*keys, *more, vintage])
        is_label = at not in values and "" not in cells and len(set(cells)) <= len(cells) / 2
        if is_label and _distinct(table, [*keys, *more, vintage, at]) > before:
            more.append(at)
    return more


def _spelled_alike(names: list[str]) -> list[str]:
    """Give the commonest spelling to names that differ only in letter case or a final stop."""
    usual = {name.casefold().rstrip("."): name for name, _ in Counter(names).most_common()[::-1]}
    return [usual[name.casefold().rstrip(".")] for name in names]


def _without_twins(series: list[RawSeries]) -> list[RawSeries]:
    """Leave out series that share all their labels, if the table holds others that do not."""
    twins = [
        raw.name
        for raw in series
        if not raw.vintages
        and len(set(zip(raw.periods, raw.values, strict=True))) > 1.5 * len(set(raw.periods)) > 9
    ]
    if not twins or len(twins) == len(series):
        return series
    note(
        "twins",
        f"{series[0].grid.origin} has several series labelled {listing(twins)}, and no column "
        "tells them apart. They are left out.",
    )
    return [raw for raw in series if raw.name not in twins]


def _unheaded_labels(table: Table) -> list[int]:
    unheaded = (column for column in sorted(table.text_columns) if not table.name(column))
    return [column for column in unheaded if "" not in table.columns[column]]


def _repeats(table: Table, columns: list[int | None]) -> bool:
    """Tell whether many rows share a period and these cells. A few that do are duplicates."""
    return _distinct(table, columns) < 0.8 * len(table.rows)


def _distinct(table: Table, columns: list[int | None]) -> int:
    cells = [table.columns[column] for column in columns if column is not None]
    return len(set(zip(table.periods, *cells, strict=True)))


def _spells_periods(table: Table, column: int) -> bool:
    """Tell a column that gives each period again in words, of whatever language."""
    cells = table.columns[column]
    pairs = set(zip(table.periods, cells, strict=True))
    if not 2 < len(pairs) == len(set(table.periods)):
        return False
    return len(set(cells)) == len(pairs) or are_parts(cells, table.name(column))


def _names(table: Table, keys: list[int], vintage: int | None) -> list[str]:
    for column in keys:
        if "" in table.columns[column]:
            line = table.lines[table.columns[column].index("")]
            raise ReadError(
                f"{table.grid.place(line)} has no {table.name(column)}, in "
                f"{table.grid.column(column)}. Fill it in, or leave the line out with --cells.",
                "cells",
            )
    names = [".".join(text(row.at(column)) for column in keys) for row in table.rows]
    others = [column for column in keys if not _STATUS.search(keyword(table.name(column)))]
    if others == keys or _distinct(table, [*others, vintage]) < _distinct(table, [*keys, vintage]):
        return names
    # A month that is marked provisional belongs to the series of those that are not.
    series = [tuple(map(row.at, others)) for row in table.rows]
    commonest = reversed(Counter(zip(series, names, strict=True)).most_common())
    usual = dict(pair for pair, _ in commonest)
    return [usual[labels] for labels in series]
