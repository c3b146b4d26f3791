"""The values of a file's series, under the decimal mark that the file shows."""

import numpy as np

from tasks.sources.files.cells.numbers import is_number, marks_shown, number
from tasks.sources.files.cells.text import Cell, quote, text
from tasks.sources.files.grid import RawSeries
from tasks.sources.files.notes import note
from tasks.sources.frequency import Values
from tasks.sources.options import DecimalMark, ReadError

_SENTINELS = (-99.99, -999, -999.9, -999.99, -9999, -99999)


def read_values(series: list[RawSeries], stated: DecimalMark | None) -> list[Values]:
    """Read each series. One that cannot show its own mark (1,234) follows the rest of the file."""
    texts = [
        [cell for cell in dict.fromkeys(raw.values) if isinstance(cell, str)] for raw in series
    ]
    shown = [marks_shown(cells) for cells in texts]
    in_file = {mark for proofs, _ in shown for mark in proofs}
    default = in_file.pop() if len(in_file) == 1 else None
    values = []
    for raw, cells, (proofs, doubtful) in zip(series, texts, shown, strict=True):
        if len(proofs) > 1 and not stated:
            point, comma = (_locate(raw, proofs[mark]) for mark in ("point", "comma"))
            raise ReadError(
                f"{point} has a decimal point, but {comma} has a comma. Use one mark, or leave one "
                "of them out with --cells.",
                "cells",
            )
        if doubtful is not None and not (stated or proofs or default):
            default = _assume_point(raw, doubtful)
        values.append(_read(raw, cells, stated or next(iter(proofs), None) or default or "point"))
    return values


def _locate(raw: RawSeries, cell: Cell) -> str:
    """Name the column by its series, unless the line is the series."""
    at = raw.values.index(cell)
    within = raw.name if raw.name and len(raw.columns) == 1 else raw.column(at)
    return f"{raw.grid.place(raw.lines[at])}: {quote(raw.values[at])} in {within}"


def _assume_point(raw: RawSeries, cell: Cell) -> DecimalMark:
    """Where commas are decimal marks, programs do not separate cells by them."""
    delimiter, has_comma = raw.grid.delimiter, "," in str(cell)
    if delimiter == ";" or (has_comma and delimiter != ","):
        raise ReadError(
            f"{_locate(raw, cell)} may have a decimal mark or a thousands separator. "
            "Add --decimal point or --decimal comma.",
            "decimal",
        )
    if has_comma or delimiter != ",":
        note(
            "decimal mark",
            f"{_locate(raw, cell)} is read as {number(cell, 'point'):g}. "
            "If that is wrong, add --decimal comma.",
        )
    return "point"


def _read(raw: RawSeries, texts: list[str], mark: DecimalMark) -> Values:
    # A cell that is no number becomes infinite, as a typed one may already be.
    numbers: dict[Cell, float] = {
        cell: np.inf if (value := number(cell, mark)) is None else value for cell in texts
    }
    values = np.array(list(map(numbers.get, raw.values, raw.values)), np.float64)
    for at in np.flatnonzero(np.isinf(values)).tolist():
        other = "comma" if mark == "point" else "point"
        remedy, option = (
            (f"If the file has a decimal {other}, add --decimal {other}", "decimal")
            if is_number(raw.values[at])
            else (
                f"Correct it, or add --missing {text(raw.values[at])[:80]!r} if it means no value",
                "missing",
            )
        )
        raise ReadError(
            f"{_locate(raw, raw.values[at])} is not a number with a decimal {mark}. {remedy}.",
            option,
        )
    negative = np.flatnonzero(values < 0)
    if len(negative) and np.isin(values[negative], _SENTINELS).all():
        note(
            "sentinel",
            f"{_locate(raw, raw.values[negative[0]])} is read as a value. "
            f"If it stands for a missing one, add --missing {values[negative[0]]:g}.",
        )
    return values
