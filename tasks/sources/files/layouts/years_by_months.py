"""A row for each year and a column for each month or quarter, as the BLS prints them."""

import re
from collections.abc import Sequence
from itertools import islice

from tasks.console import warn
from tasks.errors import TaskError
from tasks.sources.files.cells.numbers import is_missing, is_number
from tasks.sources.files.cells.parts import year_of
from tasks.sources.files.cells.stamps import MONTHS, stamp, unmarked
from tasks.sources.files.cells.text import Cell, keyword, quote, text
from tasks.sources.files.grid import HEADING_ROWS, Grid, RawSeries, Row
from tasks.sources.files.layouts.rows import check_width, is_aside
from tasks.sources.files.layouts.starts import YEAR_HEADINGS

# The name runs to the next label, as in `Series Name: Retail Reference Name: ADJUSTED`.
_SERIES_NAME = re.compile(
    r"series(?:\s(?:name|id|code))?:\s*(.+?)(?:\s+(?:\w+\sname|\w+):.*)?$", re.I | re.S
)
_BLS_CHANGE = re.compile(r"\d+_month_(percent|net)_change")


def read_years_by_months(grid: Grid) -> list[RawSeries] | None:
    """Read each block of years. Columns of annual and half-year averages are left out."""
    series: list[RawSeries] = []
    name = change = ""
    header, parts = Row(0, []), dict[int, str]()
    for position, row in enumerate(grid.rows):
        if not parts and position > HEADING_ROWS:
            break
        first, second, *_ = *islice((text(cell) for cell in row.cells if cell != ""), 2), ""
        label = keyword(first)
        years = [cell for cell in _labels(header, row, parts) if _is_year(cell)]
        if years:
            if not _is_running_year(grid, position, header, parts):
                check_width(grid, header, [row])
            series.append(_year(grid, header, row, parts, years[-1], name, change))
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
            raise TaskError(
                f"{grid.place(row.line)} has values, but {quote(first)} is not a year. "
                "Correct it, or remove the line."
            )
    return series or _read_unheaded(grid)


def _is_running_year(grid: Grid, position: int, header: Row, parts: dict[int, str]) -> bool:
    """Tell the last row of a block, which lacks only the months that are still to come."""
    before, row, after, *_ = *grid.rows[position - 1 : position + 2], Row(0, [])
    year = year_of(row.at(0))
    follows = year is not None and year_of(before.at(0)) == year - 1 and not year_of(after.at(0))
    return follows and len(row.cells) < len(header.cells) == max(parts) + 1


def _read_unheaded(grid: Grid) -> list[RawSeries] | None:
    """Read rows of a year and twelve values under no header, each block under its own name."""
    header, parts = Row(0, ["year"] * 13), {month: f"M{month}" for month in range(1, 13)}
    series: list[RawSeries] = []
    name, most_words = "", 11 if grid.delimiter == " " else 2
    for position, row in enumerate(grid.rows):
        filled = [cell for cell in row.cells if cell != ""]
        is_data = all(is_number(cell) or is_missing(cell) for cell in row.cells[1:])
        if year_of(row.at(0)) and is_data:
            may_be_short = bool(series) and _is_running_year(grid, position, header, parts)
            if len(row.cells) != len(header.cells) and not may_be_short:
                return None
            series.append(_year(grid, header, row, parts, row.at(0), name, ""))
        elif len(filled) > most_words or (is_data and len(filled) > 1):
            return None  # A header, or values with no year.
        elif match := _SERIES_NAME.match("\t".join(map(text, filled))):
            name = " ".join(match[1].split())
    if len(series) < 2 or is_missing(series[0].values[-1]):
        return None
    warn(f"{grid.origin} has no header. Each year's twelve values are taken for its months.")
    return series


def _labels(header: Row, row: Row, parts: dict[int, str]) -> Sequence[Cell]:
    """Return the cells before the months, or after them if the year's heading is there."""
    if not parts:
        return []
    for column in range(max(parts), len(header.cells)):
        if keyword(header.cells[column]) in YEAR_HEADINGS:
            return row.cells[column:]
    return row.cells[: min(parts)]


def _is_year(cell: Cell) -> bool:
    return (found := stamp(cell)) is not None and found.unit == "year"


def _parts_of_year(grid: Grid, row: Row) -> dict[int, str]:
    """Return the header's months or quarters by column, as M1 to M12 or Q1 to Q4."""
    words = {column: keyword(unmarked(cell)) for column, cell in enumerate(row.cells[:40])}
    months = {column: MONTHS[word] for column, word in words.items() if word in MONTHS}
    if len(months) >= 3:
        in_order = sorted(set(months.values()))
        if list(months.values()) not in (in_order, in_order[::-1]):
            raise TaskError(
                f"{grid.place(row.line)}: the months do not run in order within one calendar "
                "year, so their years are unclear. Give each value a row with its own date."
            )
        return {column: f"M{month}" for column, month in months.items()}
    for letter, pattern, count in (("M", r"m?(\d\d?)", 12), ("Q", r"(?:q|t|qtr_?)0?(\d)", 4)):
        matches = {column: re.fullmatch(pattern, word) for column, word in words.items()}
        numbers = {column: int(match[1]) for column, match in matches.items() if match}
        if list(numbers.values()) == list(range(1, count + 1)):
            return {column: f"{letter}{number}" for column, number in numbers.items()}
    return {}


def _year(
    grid: Grid, header: Row, row: Row, parts: dict[int, str], year: Cell, name: str, change: str
) -> RawSeries:
    for column in range(min(parts), len(row.cells)):
        unknown = column < max(parts) and column not in parts
        if (unknown or header.at(column) == "") and is_number(row.cells[column]):
            raise TaskError(
                f"{grid.place(row.line)} has {quote(row.cells[column])} under "
                f"{quote(header.at(column))}, which is no month. Correct the header or the line."
            )
    labels = [
        text(cell) for cell in _labels(header, row, parts) if not is_number(cell) and cell != year
    ]
    full_name = ".".join(filter(None, (name, *labels)))
    number = re.sub(r"\D", "", text(year))[:4]
    return RawSeries(
        grid,
        f"{full_name}_{change}" if change else full_name,
        [row.line] * len(parts),
        [f"{number} {part}" for part in parts.values()],
        [row.at(column) for column in parts],
    )
