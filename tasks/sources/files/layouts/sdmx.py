"""SDMX-CSV, from Eurostat, the ECB and the OECD: dimensions, TIME_PERIOD, OBS_VALUE, attributes."""

import re

from tasks.sources.files.cells.stamps import is_date
from tasks.sources.files.cells.text import keyword, text
from tasks.sources.files.grid import RawSeries, Row
from tasks.sources.files.layouts.headings import EDITION_HEADINGS, VINTAGE_HEADINGS
from tasks.sources.files.layouts.history import replay
from tasks.sources.files.layouts.long import split_rows
from tasks.sources.files.layouts.table import Table
from tasks.sources.files.layouts.vintage_tables import holds_vintages
from tasks.sources.options import ReadError

_NOT_DIMENSIONS = {
    "",
    "dataflow",
    "structure",
    "structure_id",
    "structure_name",
    "action",
    "last_update",
    "valid_from",
    "valid_to",
}


def read_sdmx(table: Table) -> list[RawSeries] | None:
    """Name each series by its dataflow and all its dimensions, as the publishers' keys do.

    Using only the dimensions that vary would give one name to two countries' downloads. A
    dimension of vintages is no part of the name: each of its dates has a whole history.
    """
    time, value = table.date_columns[0], table.find(["obs_value"])
    flow, key = table.find(["dataflow", "structure_id"]), table.find(["key", "series_key"])
    if value is None or keyword(table.name(time)) != "time_period" or flow is key is None:
        return None
    side = range(time) if time < value else range(len(table.header.cells) - 1, time, -1)
    dimensions = [at for at in side if keyword(table.name(at)) not in _NOT_DIMENSIONS]
    if table.find(["structure_name"]) is not None:
        dimensions = dimensions[::2]  # Each code is followed by its label.
    edition, vintages = _vintages(table, dimensions)
    dimensions = [at for at in dimensions if at != edition and at not in table.date_columns]

    def name(row: Row) -> str:
        if key is not None or flow is None:
            parts = text(row.at(key or 0)).split(".")
            return ".".join(p for p in parts if edition is None or p != row.label(edition))
        # OECD.SDD.TPS:DSD_LFS@DF_IALFS_UNE_M(1.0) is DF_IALFS_UNE_M.
        dataflow = re.split("[:@]", text(row.at(flow)).partition("(")[0])[-1]
        return ".".join([dataflow, *(_code(text(row.at(column))) for column in dimensions)])

    names = [name(row) for row in table.rows]
    _check_multiplier(table, names, vintages or [""] * len(names))
    return replay(table, split_rows(table, names, value, vintages, vintages is not None))


def _vintages(table: Table, dimensions: list[int]) -> tuple[int | None, list[str] | None]:
    """Return the dimension that holds the vintages, and the vintage of each row."""
    column = table.find(EDITION_HEADINGS + VINTAGE_HEADINGS)
    if column is not None and column in dimensions:
        cells = [
            cell if is_date(cell) else _code(cell) for cell in map(text, table.columns[column])
        ]
        if holds_vintages(table.grid, table.name(column), cells):
            return column, cells
    return None, None


def _code(cell: str) -> str:
    """Take DE from `DE: Germany`."""
    match = re.match(r"([A-Z0-9_-]+):", cell)
    return match[1] if match else cell.rstrip(".")


def _check_multiplier(table: Table, names: list[str], vintages: list[str]) -> None:
    column = table.find(["unit_mult"])
    firsts: dict[tuple[str, str], Row] = {}
    for name, vintage, row in zip(names, vintages, table.rows, strict=True):
        if column is None or row.at(column) == "":
            continue
        first = firsts.setdefault((name, vintage), row)
        if first.at(column) != row.at(column):
            raise ReadError(
                f"{table.grid.place(row.line)}: UNIT_MULT of {name} differs from that on line "
                f"{first.line}. Put the series in one unit, or pick the lines of one with --cells.",
                "cells",
            )
