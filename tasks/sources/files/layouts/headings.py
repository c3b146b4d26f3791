"""Headings that take several rows: names in layers, years above months, and publishers' codes."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from tasks.sources.files.cells.numbers import is_number
from tasks.sources.files.cells.parts import (
    are_numerals,
    are_parts,
    join_period,
    part_of_year,
    roman_parts,
    year_of,
)
from tasks.sources.files.cells.stamps import is_date, is_vintage_date, stamp
from tasks.sources.files.cells.text import Cell, keyword, quote, text
from tasks.sources.files.grid import HEADING_ROWS, Grid, Row
from tasks.sources.files.layouts.rows import is_aside, is_bound
from tasks.sources.files.notes import note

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
# The Bank of England sets its code off by a wide gap, or puts it after the marks of footnotes.
_CODE_AT_THE_END = re.compile(r".*\S(?:\s{2,}|\n|(?<=\])\s)([A-Z][A-Z0-9]{3,})", re.S)
_MNEMONIC = re.compile(r"\S+@\w+")
_NAMING = re.compile(r"name|title|desc|series|indicator|variable|label|item|concept")
_METADATA = re.compile(
    r"source|freq|unit|region|geo|type|agg|group|status|adjust|scale|magnitude|currency|database"
)


def column_code(headings: Sequence[Row], name: str, column: int) -> str:
    """Return the publisher's code of a column: from a row of codes, or the end of its name."""
    for row in headings:
        if keyword(row.at(0)) in (*CODE_HEADINGS, "code") and row.at(column) != "":
            return text(row.at(column))
    match = _KEY_IN_BRACKETS.fullmatch(name) or _CODE_AT_THE_END.fullmatch(name)
    return match[1] if match else ""


def better_header(header: Row, rows: Sequence[Row], columns: Sequence[int]) -> Row | None:
    """Return the row of mnemonics or names among `rows`, if the header is a row of metadata."""
    label = keyword(header.at(0))
    is_metadata = header.label(0).startswith(".") or bool(_METADATA.search(label))
    if (
        (not label and _are_distinct({at: header.label(at) for at in columns}))
        or label in (*CODE_HEADINGS, "code")
        or (_NAMING.search(label) and not is_metadata)
    ):
        return None
    named = None
    for row, below in pairwise([*rows, Row(0, [])]):
        cells, word = {column: row.label(column) for column in columns}, keyword(row.at(0))
        if not _are_distinct(cells) or any(
            is_date(c) or is_number(c) or not c for c in cells.values()
        ):
            continue
        is_above = row.line <= header.line
        # Haver's rows of metadata begin with a dot.
        heads_dotted = below.label(0).startswith(".") and not row.label(0).startswith(".")
        is_code = word in (*CODE_HEADINGS, "code", "ticker") or all(
            map(_MNEMONIC.fullmatch, cells.values())
        )
        if (is_code or heads_dotted) and (is_above or is_metadata):
            return None if row is header else row
        if is_metadata and is_above and row is not header and (not word or _NAMING.search(word)):
            named = named or row
    return named


def full_header(
    header: Row, headings: Sequence[Row], columns: Sequence[int], *, nested: bool = True
) -> Row:
    """Complete the names of these columns from the other headings, where they repeat or lack.

    Version 0.2 did not take headings for `nested`, and still gives the names that it stored.
    """
    names = {column: text(header.at(column)) for column in columns}
    counts = Counter(names.values())
    unclear = [column for column, name in names.items() if counts[name] > 1 or not name]
    if len(columns) < 2 or not unclear:
        return header
    rows = [row for row in headings if not is_bound(row.at(0)) or row is header]
    own = [{column: text(row.at(column)) for column in unclear} for row in rows]
    spreads = [spread_layers(rows, columns, nested=way) for way in (nested, False)]
    codes = {column: column_code(headings, "", column) for column in columns}
    at = rows.index(header) if header in rows else -1
    # Under a blank in the header stand the parts of the heading to its left.
    narrow = own if all(names.values()) else own[: at + 1]
    headed = all(any(layer[column] for layer in own) for column in unclear)
    for found in (codes, _stacked(narrow, at), *(_stacked(spread, at) for spread in spreads)):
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
    if all(sum(row.at(column) != "" for row in rows) == 1 for column in columns):
        return  # A staircase, where each heading has a column of its own.
    for row in rows:
        labels = [row.at(column) for column in columns]
        if row is not header and _seem_centred(labels, names):
            note(
                "centred",
                f"{grid.place(row.line)}: {quote(next(filter(None, labels)))} is taken to cover "
                "the columns from its own onwards. If it is centred, move each heading to its "
                "first column.",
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


def spread_layers(
    rows: Sequence[Row], columns: Sequence[int], *, nested: bool
) -> list[dict[int, str]]:
    """Give a heading the blank cells after it; if `nested`, only until a new one starts above."""
    layers, ends = [], set[int]()
    for row in rows:
        cells, heading, starts = {}, "", set()
        for column in columns:
            if row.label(column) not in ("", heading):
                starts.add(column)
            cells[column] = heading = row.label(column) or ("" if column in ends else heading)
        layers.append(cells)
        ends |= starts if nested else set()
    return layers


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
    [above] = spread_layers([years], columns, nested=False)
    spread = {at: cell for at, cell in above.items() if year_of(cell)}
    cells = {at: parts.label(at) for at in spread}
    roman = roman_parts(cells.values())
    if are_parts(cells.values()):
        cells = {at: cell for at, cell in cells.items() if part_of_year(cell)}
    elif len(set(spread.values())) >= len(spread) / 2 or not are_numerals(
        [cell for cell in cells.values() if cell and not is_aside(cell)]
    ):
        return {}
    dates: dict[int, str] = {}
    for at, year in spread.items():
        # A year with nothing under it heads its own average.
        if is_aside(cells.get(at, "")) or (parts.at(at) == "" and year_of(years.at(at))):
            dates[at] = join_period(year, parts.at(at), "A")
        elif cells.get(at):
            dates[at] = join_period(year, cells[at], roman.get(cells[at]))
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
