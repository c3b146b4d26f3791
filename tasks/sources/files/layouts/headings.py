"""Headings that take several rows: names in layers, years above months, and publishers' codes."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from tasks.console import warn
from tasks.sources.files.cells.numbers import is_number
from tasks.sources.files.cells.parts import are_numerals, are_parts, part_of_year, year_of
from tasks.sources.files.cells.stamps import is_date, is_vintage_date, stamp
from tasks.sources.files.cells.text import Cell, keyword, quote, text
from tasks.sources.files.grid import HEADING_ROWS, Grid, Row
from tasks.sources.files.layouts.rows import is_bound

CODE_HEADINGS = (
    *("vector", "cdid", "idbank", "sourcekey", "series_id", "seriesid", "series_key"),
    *("series_code", "series_reference", "mnemonic", "key"),
)
# Under these headings, each date has a whole history. Under the others it may have only changes.
EDITION_HEADINGS = ("revdate", "revision_date", "edition")
VINTAGE_HEADINGS = (
    *("vintage_date", "vintage", "realtime_start", "realtime_start_date", "as_of", "as_of_date"),
    *("asof", "release_date", "publication_date", "published", "release", "millesime"),
)
UNIT_HEADINGS = ("unit", "units", "unit_measure", "unite", "einheit")
_LABEL_AND_PERIOD = re.compile(r"(.* |)((?:19|20)\d\d(?:M\d\d|[KQ]\d)?\*?)( .*|)")
_KEY_IN_BRACKETS = re.compile(r".+\(([A-Z]\w*(?:\.[A-Z0-9_-]+){2,})\)", re.S)


def column_code(headings: Sequence[Row], name: str, column: int) -> str:
    """Return the publisher's code of a column: from a row of codes, or the end of its name."""
    for row in headings:
        if keyword(row.at(0)) in (*CODE_HEADINGS, "code") and row.at(column) != "":
            return text(row.at(column))
    match = _KEY_IN_BRACKETS.fullmatch(name)
    return match[1] if match else ""


def full_header(header: Row, headings: Sequence[Row], columns: Sequence[int]) -> Row:
    """Complete the names of these columns from the other headings, where they repeat or lack."""
    names = {column: text(header.at(column)) for column in columns}
    counts = Counter(names.values())
    unclear = [column for column, name in names.items() if counts[name] > 1 or not name]
    if len(columns) < 2 or not unclear:
        return header
    rows = [row for row in headings if not is_bound(row.at(0)) or row is header]
    own = [{column: text(row.at(column)) for column in unclear} for row in rows]
    spread = [spread_headings(row, columns) for row in rows]
    codes = {column: column_code(headings, "", column) for column in columns}
    at = rows.index(header) if header in rows else -1
    # Under a blank in the header stand the parts of the heading to its left.
    narrow = own if all(names.values()) else own[: at + 1]
    headed = all(any(layer[column] for layer in own) for column in unclear)
    for found in (codes, _stacked(narrow, at), _stacked(spread, at)):
        full = names | found
        if headed and all(full.values()) and _are_distinct(full):
            width = max(len(header.cells), columns[-1] + 1)
            return Row(header.line, [full.get(c, header.at(c)) for c in range(width)])
    return header


def warn_of_centred_headings(
    grid: Grid, header: Row, rows: Sequence[Row], columns: Sequence[int]
) -> None:
    """A heading that starts in the middle of its group is spread over the wrong columns."""
    names = [header.at(column) for column in columns]
    for row in rows:
        labels = [row.at(column) for column in columns]
        if row is not header and _seem_centred(labels, names):
            warn(
                f"{grid.place(row.line)}: {quote(next(filter(None, labels)))} is taken to cover "
                "the columns from its own onwards. If it is centred, move each heading to its "
                "first column."
            )
            return


def _seem_centred(labels: Sequence[Cell], names: Sequence[Cell]) -> bool:
    """Such headings leave the first group's first columns bare, and the last group short."""
    starts = [at for at, label in enumerate(labels) if label != ""]
    # A row of units repeats itself from one column to the next.
    if len(starts) < 2 or not starts[0] or any(a == b != "" for a, b in pairwise(labels)):
        return False
    bare = set(names[: starts[0]]) - {"", names[starts[0]]}
    return bool(bare & set(names[starts[0] :])) or len(names) - starts[-1] < starts[1] - starts[0]


def spread_headings(row: Row, columns: Sequence[int]) -> dict[int, str]:
    """A heading over several columns is written in the first of them."""
    cells, heading = {}, ""
    for column in columns:
        cells[column] = heading = row.label(column) or heading
    return cells


def _stacked(layers: Sequence[Mapping[int, str]], header: int) -> dict[int, str]:
    """Join the header and the layers that tell columns apart. A vintage's date comes last."""
    telling = [cells for at, cells in enumerate(layers) if at == header or _varies(cells)]
    dates = [cells for cells in telling if all(map(is_vintage_date, cells.values()))]
    kept = [cells for cells in telling if cells not in dates] + dates[:1]
    if dates and header >= 0 and _are_distinct(dates[0]):
        # What else differs between vintages, such as their base, does not make them two series.
        kept = [cells for cells in layers[header : header + 1] if cells not in dates] + dates[:1]
    columns = kept[0] if kept else ()
    return {column: ".".join(filter(None, (cells[column] for cells in kept))) for column in columns}


def _are_distinct(cells: Mapping[int, str]) -> bool:
    return len(set(cells.values())) == len(cells)


def _varies(cells: Mapping[int, str]) -> bool:
    return len(set(cells.values())) > 1 or len(cells) == 1


def with_dates_parted(grid: Grid) -> Grid | None:
    """Make two rows of headings such as `Adjusted 2024M01`, as PxWeb writes them."""
    for top, row in enumerate(grid.rows[:HEADING_ROWS]):
        found = [_LABEL_AND_PERIOD.fullmatch(text(cell)) for cell in row.cells]
        if sum(map(bool, found)) > max(2, len(found) / 2):
            labels = [(match[1] + match[3]).strip() if match else "" for match in found]
            dates = [match[2] if match else row.cells[at] for at, match in enumerate(found)]
            parted = Row(row.line, labels), Row(row.line, dates)
            return replace(grid, rows=[*grid.rows[:top], *parted, *grid.rows[top + 1 :]])
    return None


def with_years_joined(grid: Grid) -> Grid:
    """Make one row of dates from a row of years above a row of months or quarters."""
    for top, (years, parts) in enumerate(pairwise(grid.rows[:HEADING_ROWS])):
        if is_date(parts.at(0)):
            continue  # A row of data, whose values may be small numbers.
        if any(map(year_of, years.cells)) and (dates := _dates(years, parts)):
            cells = [dates.get(at, cell or years.at(at)) for at, cell in enumerate(parts.cells)]
            rows = [*grid.rows[:top], Row(parts.line, cells), *grid.rows[top + 2 :]]
            return replace(grid, rows=rows)
        if sum(map(is_number, years.cells)) > 2 and not all(map(_is_heading, years.cells)):
            break  # The data have begun.
    return grid


def _is_heading(cell: Cell) -> bool:
    return bool(year_of(cell)) or not is_number(cell)


def _dates(years: Row, parts: Row) -> dict[int, str]:
    first = next(at for at, cell in enumerate(years.cells) if year_of(cell))
    columns = range(max(first, 1), len(parts.cells))
    if any(part_of_year(cell) not in (None, "A") for cell in parts.cells[: columns.start]):
        return {}
    spread = {
        at: year for at, cell in spread_headings(years, columns).items() if (year := year_of(cell))
    }
    cells = {at: parts.label(at) for at in spread}
    if are_parts(cells.values()):
        cells = {at: part_of_year(cell) or "" for at, cell in cells.items()}
        # A year with nothing under it heads its own average.
        cells |= {at: "A" for at in spread if parts.at(at) == "" and year_of(years.at(at))}
    elif not (are_numerals(cells.values()) and len(set(spread.values())) < len(spread) / 2):
        return {}
    dates = {at: f"{spread[at]} {cell}" for at, cell in cells.items() if cell}
    return dates if _run_in_order(dates.values()) else {}


def _run_in_order(dates: Iterable[str]) -> bool:
    """A year that is centred over its months would give some of them to its neighbour."""
    stamps = [found for found in map(stamp, dates) if found]
    for unit in ("month", "quarter"):
        months = [12 * found.year + found.month for found in stamps if found.unit == unit]
        steps = [later - earlier for earlier, later in pairwise(months)]
        if any(abs(step) > 12 or step * steps[0] < 0 for step in steps):
            return False
    return True
