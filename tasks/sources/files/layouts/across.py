"""Tables whose dates run across the top, with a row for each series or each of its vintages."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from tasks.sources.files.cells.dates import run_like_dates
from tasks.sources.files.cells.numbers import is_number
from tasks.sources.files.cells.parts import are_dates, are_parts, join_period, part_of_year, year_of
from tasks.sources.files.cells.stamps import is_date, is_vintage_date, stamp
from tasks.sources.files.cells.text import Cell, as_written, fold, keyword, listing, quote, text
from tasks.sources.files.grid import FILE_NAME, HEADING_ROWS, OWN_NAMES, Grid, RawSeries, Row
from tasks.sources.files.layouts.across_names import (
    find_sections,
    group_columns,
    name_rows,
    told_apart,
)
from tasks.sources.files.layouts.headings import (
    CODE_HEADINGS,
    EDITION_HEADINGS,
    UNIT_HEADINGS,
    VINTAGE_HEADINGS,
)
from tasks.sources.files.layouts.rows import check_width, is_bound
from tasks.sources.files.layouts.starts import DATE_HEADINGS
from tasks.sources.files.layouts.vintage_tables import holds_vintages
from tasks.sources.files.notes import note
from tasks.sources.files.unsupported import unsupported_date
from tasks.sources.options import Layout, ReadError

_SAMPLE_ROWS = 60


def read_across(
    grid: Grid, layout: Layout | None = None, date_row: int | None = None
) -> list[RawSeries] | None:
    """Name each series by the labels at the start of its row. Return None for other layouts.

    `date_row` is the position of the dates that --date-format has read.
    """
    for top, header in enumerate(grid.rows[:HEADING_ROWS]):
        dated = [column for column, cell in enumerate(header.cells) if is_date(cell)]
        dates = [header.at(column) for column in dated]
        numbers = sum(is_number(cell) and not is_date(cell) for cell in header.cells)
        is_header = len(set(dates)) >= 2 + numbers and run_like_dates(dates)
        if is_header if date_row is None else top == date_row:
            # The header may come again, as on a new page.
            below = (row for row in grid.rows[top + 1 :] if not _repeats(row, header, dated))
            rows = [row for row in below if any(is_number(row.at(at)) for at in dated)]
            rows = rows if layout else _without_footer(grid, rows, dated)
            table = _Across(grid, header, rows, dated, layout)
            return (
                table.read(grid.rows[:top], is_sure=bool(layout) or date_row is not None)
                if rows
                else None
            )
        if dated and any(map(is_number, header.cells)) and not layout and date_row is None:
            return None  # The data have begun.
    return None


def _repeats(row: Row, header: Row, dated: list[int]) -> bool:
    return all(row.label(at) == as_written(header.at(at)) for at in dated)


def _without_footer(grid: Grid, rows: list[Row], dated: list[int]) -> list[Row]:
    """Below a gap, one number beside a label, such as a base year, is no series."""
    lone = len(rows)
    while lone > 1 and len(dated) > 3 and all(rows[lone - 1].at(at) == "" for at in dated[1:]):
        lone -= 1
    gaps = (at for at in range(lone, len(rows)) if rows[at].line > rows[at - 1].line + 1)
    end = next(gaps, len(rows))
    for row in rows[end:]:
        note(
            "taken for a note",
            f"{grid.place(row.line)} has one number, and is taken for a note. "
            "--layout across reads it.",
        )
    return rows[:end]


@dataclass(frozen=True)
class _Across:
    grid: Grid
    header: Row
    rows: list[Row]
    dated: list[int]
    layout: Layout | None

    @cached_property
    def labels(self) -> range:
        """The columns before the dates or, if there are none, after them."""
        width = max(len(row.cells) for row in self.rows)
        return range(self.dated[0]) or range(self.dated[-1] + 1, width)

    def read(self, above: list[Row], *, is_sure: bool) -> list[RawSeries] | None:
        vintage = self._vintage_column()
        if vintage is None and not is_sure and self._dates_run_down(above):
            return None
        self._check_one_header()
        check_width(self.grid, self.header, self.rows)
        table = self if vintage is None else self._without_summaries(vintage)
        return table._series(vintage, above)

    def _series(self, vintage: int | None, above: list[Row]) -> list[RawSeries]:
        part = self._part_column()
        code, unit = self._find(CODE_HEADINGS), self._find(UNIT_HEADINGS)
        for row in self.rows:
            self._check_dated(row)
        named = [column for column in self.labels if column not in (vintage, part)]
        if vintage is None and self.dated[0]:
            named = self._without_dates(named)
        names, formers = map(list, zip(*name_rows(self.header, self.rows, named), strict=True))
        if vintage is part is None:
            sections = find_sections(self.grid.rows[len(above) + 1 :], self.labels.start)
            names, formers = (
                told_apart(n, self.rows, self.dated, sections) for n in (names, formers)
            )
            names = self._numbered(names) if self.layout else names
        series, old_groups = [], group_columns(above, self.header, self.dated, nested=False)
        for group, columns in group_columns(above, self.header, self.dated).items():
            periods = [self.header.at(column) for column in columns]
            old_group = next(old for old, own in old_groups.items() if columns[0] in own)
            for row, name, former in zip(self.rows, names, formers, strict=True):
                name, former = (
                    ".".join(filter(None, n)) for n in ((name, group), (former, old_group))
                )
                raw = RawSeries(
                    self.grid,
                    name,
                    [row.line] * len(periods),
                    periods,
                    [row.at(column) for column in columns],
                    code=row.label(code),
                    unit=row.label(unit),
                    columns=columns,
                    date_line=self.header.line,
                    former=None if former == name else former,
                )
                if vintage is not None:
                    raw = replace(raw, vintages=[row.at(vintage)] * len(periods), kind="whole")
                series.append(raw if part is None else _within_years(raw, row.at(part)))
        return series

    def _numbered(self, names: list[str]) -> list[str]:
        """Add its line to the name of each row that no label tells from another."""
        counts = Counter(names)
        return [
            f"{name or FILE_NAME}.{row.line}" if counts[name] > 1 else name
            for name, row in zip(names, self.rows, strict=True)
        ]

    def _column(self, at: int) -> list[Cell]:
        return [row.at(at) for row in self.rows]

    def _names_each_row(self, columns: list[int]) -> bool:
        names = {tuple(map(row.at, columns)) for row in self.rows}
        return bool(columns) and len(names) == len(self.rows)

    def _without_dates(self, labels: list[int]) -> list[int]:
        """A date such as the last update is no part of a name that can do without it."""
        words = [at for at in labels if not all(map(_is_written_date, self._column(at)))]
        return words if self._names_each_row(words) else labels

    def _without_summaries(self, vintage: int) -> "_Across":
        """Leave out such rows as `First estimate`, which belong to no one day."""
        labels = self._column(vintage)
        if not (undated := [text(label) for label in labels if _is_summary(label)]):
            return self
        if len(undated) == len(labels):
            raise ReadError(
                f"{self.grid.place(self.rows[0].line)}: {quote(labels[0])} is no vintage date. "
                "If each row is a series, give --layout across.",
                "layout",
            )
        note(
            "no vintage date",
            f"{self.grid.origin}: rows with no vintage date are left out: {listing(undated)}.",
        )
        return replace(self, rows=[row for row in self.rows if not _is_summary(row.at(vintage))])

    def _find(self, headings: tuple[str, ...]) -> int | None:
        words = {at: keyword(text(self.header.at(at)).partition("\\")[0]) for at in self.labels}
        return next((at for at, word in words.items() if word in headings), None)

    def _vintage_column(self) -> int | None:
        """Find it by its heading, or as dates that go on after the last of those across."""
        headed = self._find(EDITION_HEADINGS + VINTAGE_HEADINGS)
        if self.layout == "vintages-across":
            dated = (at for at in self.labels if any(map(is_vintage_date, self._column(at))))
            return next(dated, self.labels.start) if headed is None else headed
        for column in self.labels:
            cells = [cell for cell in self._column(column) if not _is_summary(cell)]
            if not self._may_be_vintages(column, cells, is_headed=column == headed):
                continue
            down, across = _months(cells)[-1], _months(map(self.header.at, self.dated))[-1]
            is_edition = column == self._find(EDITION_HEADINGS)
            is_period = keyword(self.header.at(column)) in DATE_HEADINGS
            # `Vintage` may also label the row of dates that it starts.
            if (column == headed and (down >= across or is_edition)) or (
                down > across and not is_period
            ):
                return column
        return None

    def _may_be_vintages(self, column: int, cells: list[Cell], *, is_headed: bool) -> bool:
        if len(cells) <= len(self.rows) / 2:
            return False
        if is_headed:
            return holds_vintages(self.grid, self.header.label(column), cells)
        are_dates = self.layout != "across" and all(map(is_vintage_date, cells))
        return are_dates and self._heads_periods() and not self._describes_series(column)

    def _describes_series(self, column: int) -> bool:
        """Tell dates that stand by the names of the rows, such as each one's start or maturity."""
        cells = self._column(column)
        if keyword(self.header.at(column)) in DATE_HEADINGS or _calendar_steps(cells) > 2:
            return False
        others = range(column) if self.dated[0] else self.labels
        return self._names_each_row([at for at in others if at != column])

    def _heads_periods(self) -> bool:
        """Tell a calendar from a row that gives the start, or the last update, of each series."""
        # Two or three starts may be a year apart by chance.
        by_chance = 2 if is_bound(self.header.at(0)) else 0
        return _calendar_steps(map(self.header.at, self.dated)) > by_chance

    def _part_column(self) -> int | None:
        """Find the months or quarters of a table whose years run across."""
        if not all(year_of(self.header.at(column)) for column in self.dated):
            return None
        parts = [at for at in self.labels if are_parts(self._column(at), self.header.at(at))]
        others = {tuple(row.at(at) for at in self.labels if at not in parts) for row in self.rows}
        return parts[0] if parts and len(others) < len(self.rows) else None

    def _dates_run_down(self, above: list[Row]) -> bool:
        """Tell when the supposed header holds values that look like years, or dates of release."""
        headings = [above[-1].at(column) for column in self.dated] if above else [""]
        if all(headings) and not DATE_HEADINGS.isdisjoint(map(keyword, headings)):
            return True
        if self.dated[0] == 0 and part_of_year(self.rows[0].at(0)):
            return True  # `2023 Jan`, then `Feb`.
        if year_of(self.header.at(self.dated[0])) and part_of_year(
            self.header.at(self.dated[0] + 1)
        ) not in (None, "A"):
            return True  # `2023`, `Jan`, and values that look like serial dates.
        sample, width = self.rows[:_SAMPLE_ROWS], max(self.dated[-1] + 1, self.labels.stop)
        columns = list(range(width))
        if is_calendar := self._heads_periods():
            columns = [
                at for at in columns if at not in self.labels or not self._describes_series(at)
            ]
        dated = [any(_is_written_date(row.at(at)) for at in columns) for row in sample]
        firsts = [row.at(0) for row in sample if is_date(row.at(0))]
        under_days = all(is_vintage_date(self.header.at(column)) for column in self.dated)
        numbered = under_days and len(firsts) > len(sample) / 2 and run_like_dates(firsts)
        if numbered and is_calendar and keyword(self.header.at(0)) not in DATE_HEADINGS:
            numbered = self._revises_its_rows()
        return dated[0] or sum(dated) > len(dated) / 2 or (numbered and self.dated[0] > 0)

    def _revises_its_rows(self) -> bool:
        """Tell the years of a vintage table from cohorts, or from codes such as 2001 to 2004."""
        first, *_, last = sorted(self.dated, key=lambda at: _months([self.header.at(at)]))
        first_end, last_end = (
            max(_months(row.at(0) for row in self.rows if is_number(row.at(at))), default=0)
            for at in (first, last)
        )
        [newest] = _months([self.header.at(last)])
        agree = sum(row.at(first) == row.at(last) for row in self.rows) > len(self.rows) / 2
        return (agree or first_end < last_end) and newest - last_end <= 36

    def _check_one_header(self) -> None:
        """Refuse a second table, whose values would take the dates of the first."""
        header, lines = self.header, {row.line for row in self.rows}
        for row in self.grid.rows:
            # Values may look like years, so a row in the midst of a table is not in doubt.
            is_amid = {row.line - 1, row.line} <= lines and row.at(0) != header.at(0)
            if is_amid or not self.rows[0].line < row.line < self.rows[-1].line:
                continue
            columns = [at for at in self.dated[:24] if row.at(at) != ""]
            cells = list(dict.fromkeys(map(row.at, columns)))
            if any(map(is_number, cells)):
                is_header = len(cells) > 2 and run_like_dates(cells)
            else:
                is_header = len(cells) > 1 and are_dates(header.at(columns[0]), cells[0])
            if is_header and not _repeats(row, header, self.dated):
                raise ReadError(
                    f"{self.grid.place(row.line)} starts a second row of dates, at "
                    f"{quote(cells[0])} in {self.grid.column(columns[0])}. Pick one table at a "
                    f"time with --cells. {OWN_NAMES}",
                    "cells",
                    "name",
                )

    def _check_dated(self, row: Row) -> None:
        for column in sorted(set(range(self.dated[0], len(row.cells))).difference(self.dated)):
            if is_number(row.cells[column]):
                heading = self.header.at(column)
                found = f"{quote(heading)} is not a date" if heading != "" else "no date above them"
                remedy = unsupported_date(heading) or "State the spelling with --date-format."
                raise ReadError(
                    f"{self.grid.place(self.header.line)}: {self.grid.column(column)} has values, "
                    f"but {found}. {remedy} Or leave the column out with --cells.",
                    "date_format",
                    "cells",
                )


def _is_written_date(cell: Cell) -> bool:
    return is_date(cell) and not is_number(cell)


def _is_summary(label: Cell) -> bool:
    """Tell words from a date, and from one that is mistyped."""
    words = [word for word in re.findall(r"[a-z]{4,}", fold(label)) if not part_of_year(word)]
    return bool(words) and not is_date(label) and not re.search(r"\d{4}", text(label))


def _months(cells: Iterable[Cell]) -> list[int]:
    """Number the distinct months of these dates, in order. 31/01/2024 has its day first."""
    dates = filter(None, map(stamp, cells))
    return sorted({12 * d.year + (d.month if d.month <= 12 else d.day) for d in dates})


def _calendar_steps(cells: Iterable[Cell]) -> int:
    """Count the steps between these dates, if most are a month, a quarter or a year."""
    steps = [later - earlier for earlier, later in pairwise(_months(cells))]
    return len(steps) * any(steps.count(step) > len(steps) / 2 for step in (1, 3, 12))


def _within_years(raw: RawSeries, label: Cell) -> RawSeries:
    if not (part := part_of_year(label)):
        return replace(raw, name=".".join(filter(None, (raw.name, text(label)))), former=None)
    return replace(raw, periods=[join_period(year, label, part) for year in raw.periods])
