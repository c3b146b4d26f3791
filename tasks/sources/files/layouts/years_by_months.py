"""A row for each year and a column for each month or quarter, as the BLS prints them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise

from tasks.sources.files.cells import languages
from tasks.sources.files.cells.numbers import is_missing, is_number
from tasks.sources.files.cells.parts import join_period, part_of_year, roman_parts, year_of
from tasks.sources.files.cells.stamps import stamp, unmarked
from tasks.sources.files.cells.text import Cell, keyword, quote, text, without_padding
from tasks.sources.files.grid import HEADING_ROWS, OWN_NAMES, Grid, NoTableError, RawSeries, Row
from tasks.sources.files.layouts.rows import check_width, is_aside, is_footnote, warn_of_note
from tasks.sources.files.layouts.starts import YEAR_HEADINGS
from tasks.sources.files.notes import note
from tasks.sources.options import ReadError

# The name runs to the next label, as in `Series Name: Retail Reference Name: ADJUSTED`.
_SERIES_NAME = re.compile(
    r"series(?:\s(?:name|id|code))?:\s*(.+?)(?:\s+(?:\w+\sname|\w+):.*)?$", re.I | re.S
)
_BLS_CHANGE = re.compile(r"\d+_month_(percent|net)_change")


def read_years_by_months(grid: Grid, *, stated: bool = False) -> list[RawSeries] | None:
    """Read each block of years. Columns of averages over longer periods are left out."""
    series: list[RawSeries] = []
    name = change = ""
    header, parts = Row(0, []), dict[int, str]()
    for position, row in enumerate(grid.rows):
        if not parts and position > HEADING_ROWS:
            break
        first, second, *_ = *islice((text(cell) for cell in row.cells if cell != ""), 2), ""
        label = keyword(first)
        years = [at for at in _labels(header, row, parts) if _is_year(row.at(at))]
        if years:
            if not _is_running_year(grid, position, header, parts):
                check_width(grid, header, [row])
            near = grid.rows[max(position - 2, 0) : position + 3]
            year = max(years, key=lambda at: (*_looks_like_years(header, near, at), at))
            raw = _year(grid, header, row, parts, year)
            labels, former = _row_labels(header, row, near, parts, year)
            new, old = (
                "_".join(filter(None, (".".join(filter(None, (name, *own))), change)))
                for own in (labels, former)
            )
            series.append(replace(raw, name=new, former=None if old == new else old))
        elif found := _parts_of_year(grid, row):
            header, parts = row, found
        elif label.startswith("series_id"):
            name = first.partition(":")[2].strip() or second
        elif _BLS_CHANGE.fullmatch(label) or label == "original_data_value":
            # A table of changes must not pass for the levels of the same id.
            change = label.upper() if label.endswith("change") else ""
        elif any(is_number(row.at(column)) for column in parts) and not is_aside(first):
            if not series:
                return None
            is_last = not any(year_of(other.at(0)) for other in grid.rows[position:])
            if is_last and row.line > series[-1].lines[0] + 1 and is_footnote(row):
                warn_of_note(grid, row)
                continue
            raise ReadError(
                f"{grid.place(row.line)} has values, but {quote(first)} is not a year. "
                "Correct it, or leave the line out with --cells.",
                "cells",
            )
    return series or _read_unheaded(grid) or (_read_by_position(grid) if stated else None)


def _looks_like_years(header: Row, near: list[Row], column: int) -> tuple[bool, int]:
    """Rank a column, because an average beside the year may be a number such as 2010."""
    years = [year for row in near if (year := year_of(row.at(column)))]
    is_quarter = (part_of_year(header.at(column)) or "").startswith("Q")
    steps = sum(abs(later - earlier) <= 1 for earlier, later in pairwise(years))
    return keyword(header.at(column)) in YEAR_HEADINGS, -1 if is_quarter else steps + bool(years)


def _row_labels(
    header: Row, row: Row, near: list[Row], parts: dict[int, str], year: int
) -> tuple[list[str], list[str]]:
    """Return a row's labels, and those of version 0.2, which took padding for one."""
    columns = [
        at
        for at in _labels(header, row, parts)
        if not is_number(row.at(at)) and row.at(at) != row.at(year)
    ]
    # NA may be Namibia, but not where the other years have an average.
    marks = [at for at in columns if is_missing(row.at(at))]
    words = [
        at
        for at in marks
        if row.label(at).isalpha() and not any(is_number(other.at(at)) for other in near)
    ]
    kept = (without_padding(row.label(at)) for at in columns if at not in marks or at in words)
    return list(kept), [row.label(at) for at in columns]


def _read_by_position(grid: Grid) -> list[RawSeries]:
    """Take the cells after each year for its 12 months or 4 quarters, whatever heads them."""
    rows = [row for row in grid.rows if year_of(row.at(0))]
    count = max((at for row in rows for at, cell in enumerate(row.cells) if cell != ""), default=0)
    if count not in (4, 12):
        raise NoTableError(
            f"{grid.origin} has {count} cells after the years of {grid.column(0)}, and no header "
            "of months. With --cells, pick the years and their 12 months or 4 quarters.",
            "cells",
        )
    parts = {at: f"{'Q' if count == 4 else 'M'}{at}" for at in range(1, count + 1)}
    for row in grid.rows:
        if rows[0].line < row.line < rows[-1].line and not year_of(row.at(0)):
            raise ReadError(
                f"{grid.place(row.line)}: {quote(row.at(0))} is not a year. Leave the line out, or "
                f"pick one block of years, with --cells. {OWN_NAMES}",
                "cells",
                "name",
            )
    return [_year(grid, Row(0, ["", *parts.values()]), row, parts, 0) for row in rows]


def _is_running_year(grid: Grid, position: int, header: Row, parts: dict[int, str]) -> bool:
    """Tell the last row of a block, which lacks only the months that are still to come."""
    before, row, after, *_ = *grid.rows[position - 1 : position + 2], Row(0, [])
    year = year_of(row.at(0))
    follows = year is not None and year_of(before.at(0)) == year - 1 and not year_of(after.at(0))
    return follows and len(row.cells) < len(header.cells) == max(parts) + 1


def _read_unheaded(grid: Grid) -> list[RawSeries] | None:
    """Read rows of a year and twelve values under no header, each block under its own name."""
    parts = {month: f"M{month}" for month in range(1, 13)}
    header = Row(0, ["year", *parts.values()])
    series: list[RawSeries] = []
    name, most_words = "", 11 if grid.delimiter == " " else 2
    for position, row in enumerate(grid.rows):
        filled = [cell for cell in row.cells if cell != ""]
        is_data = all(is_number(cell) or is_missing(cell) for cell in row.cells[1:])
        if year_of(row.at(0)) and is_data:
            may_be_short = bool(series) and _is_running_year(grid, position, header, parts)
            if len(row.cells) != len(header.cells) and not may_be_short:
                return None
            # Version 0.2 took a mark in December for a label.
            former = (
                ".".join(filter(None, (name, row.label(12)))) if is_missing(row.at(12)) else None
            )
            series.append(replace(_year(grid, header, row, parts, 0), name=name, former=former))
        elif len(filled) > most_words or (is_data and len(filled) > 1):
            return None  # A header, or values with no year.
        elif match := _SERIES_NAME.match("\t".join(map(text, filled))):
            name = " ".join(match[1].split())
    if len(series) < 2 or is_missing(series[0].values[-1]):
        return None
    note(
        "no header",
        f"{grid.origin} has no header. Each year's twelve values are taken for its months.",
    )
    return series


def _labels(header: Row, row: Row, parts: dict[int, str]) -> Sequence[int]:
    """Return the columns before the months, or after them if the year's heading is there."""
    if not parts:
        return []
    for column in range(max(parts), len(header.cells)):
        if keyword(header.cells[column]) in YEAR_HEADINGS:
            return range(column, len(row.cells))
    return range(min(parts))


def _is_year(cell: Cell) -> bool:
    return (found := stamp(cell)) is not None and found.unit == "year"


def _parts_of_year(grid: Grid, row: Row) -> dict[int, str]:
    """Return the header's months or quarters by column, as M1 to M12 or Q1 to Q4."""
    words = {column: keyword(unmarked(cell)) for column, cell in enumerate(row.cells[:40])}
    if months := _named_months(words):
        in_order = sorted(set(months.values()))
        if list(months.values()) not in (in_order, in_order[::-1]):
            raise ReadError(
                f"{grid.place(row.line)}: the months do not run in order within one calendar "
                "year, so their years are unclear. Pick those of one calendar year with --cells, "
                "or add --layout wide if each is a series.",
                "cells",
                "layout",
            )
        return {column: f"M{month}" for column, month in months.items()}
    numbered = {
        at: f"M{int(word)}" for at, word in words.items() if re.fullmatch("[0-9]{1,2}", word)
    }
    roman = roman_parts(words.values())
    worded = {
        at: part for at, word in words.items() if (part := roman.get(word) or part_of_year(word))
    }
    for letter, count in (("M", 12), ("Q", 4)):
        for parts in (numbered, worded):
            found = {at: part for at, part in parts.items() if part[0] == letter}
            if list(found.values()) == [f"{letter}{n}" for n in range(1, count + 1)]:
                return found
    return {}


def _named_months(words: dict[int, str]) -> dict[int, int]:
    """Return the month of each column, if three names are of one language."""
    named = {at: word for at, word in words.items() if word in languages.months()}
    known = Counter(language for word in named.values() for language in languages.months()[word])
    if max(known.values(), default=0) < 3:
        return {}
    read = languages.meanings(list(named.values()))
    return {at: next(iter(read[word])) for at, word in named.items()}


def _year(grid: Grid, header: Row, row: Row, parts: dict[int, str], year: int) -> RawSeries:
    for column in range(min(parts), len(row.cells)):
        heading = header.at(column)
        is_longer = (part_of_year(heading) or "").startswith(("Q", "A"))
        unknown = column < max(parts) and column not in parts and not is_longer
        if (unknown or heading == "") and is_number(row.cells[column]):
            under = f"under {quote(heading)}, which is no month" if heading else "under no heading"
            raise ReadError(
                f"{grid.place(row.line)} has {quote(row.cells[column])} in {grid.column(column)}, "
                f"{under}. Correct the header, or leave the column out with --cells.",
                "cells",
            )
    periods = [join_period(row.at(year), header.at(at), part) for at, part in parts.items()]
    values = [row.at(column) for column in parts]
    return RawSeries(grid, "", [row.line] * len(parts), periods, values, columns=list(parts))
