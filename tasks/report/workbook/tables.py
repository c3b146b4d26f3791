"""The workbook's tables of readings, components and recessions."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

import pandas as pd

from tasks.reading.model import ComponentReading, Reading
from tasks.reading.text import describe_next_month
from tasks.reading.watched import Watched
from tasks.report.charts import spells
from tasks.report.workbook.sheets import DAY, DECIMAL, MONTH, PERCENT, TRUTH, Column

Table: TypeAlias = tuple[list[Column], list[Sequence[Any]]]

_INDEX = Column("Index", width=20)
_READING: dict[Column, Callable[[Reading], object]] = {
    Column("Title", width=24): lambda r: r.title,
    Column("Month", MONTH, 10): lambda r: r.period,
    Column("State"): lambda r: r.state,
    Column("Probability", PERCENT): lambda r: r.value,
    Column("90% band, low", PERCENT, 10): lambda r: r.lower,
    Column("90% band, high", PERCENT, 10): lambda r: r.upper,
    Column("Change", "+0.0%;-0.0%;0.0%", 9): lambda r: r.change and r.change.total,
    Column("State since", MONTH): lambda r: r.since,
    Column("Provisional", TRUTH): lambda r: r.provisional,
    Column("Unconfirmed", TRUTH, 14): lambda r: r.unconfirmed,
    Column("Second opinion", PERCENT, 9): lambda r: r.second_opinion and r.second_opinion.value,
    Column("Method", width=10): lambda r: r.method,
    Column("As of", DAY): lambda r: r.as_of,
    Column("Track record", width=76): lambda r: r.track_record,
    Column("Data", width=48): lambda r: r.source,
}
_COMPONENT = {
    "component": Column("Component", width=26),
    "series_id": Column("Series", width=48),
    "status": Column("Status"),
    "last_period": Column("Data through", MONTH),
    "growth": Column("Signed growth", "0.0000"),
    "filtered_probability": Column("Own probability", PERCENT),
    "evidence": Column("Evidence", DECIMAL),
    "weight": Column("Weight", DECIMAL),
    "contribution": Column("Contribution", PERCENT, 13),
}
_MONTHLY = ("growth", "contribution")


def readings_table(watched: Sequence[Watched]) -> Table:
    """Give each index a row. One with no reading has its name and the reason."""
    return [_INDEX, *_READING, Column("Warnings", width=60)], [
        [
            each.name,
            *(cell(each.reading) if each.reading else None for cell in _READING.values()),
            " ".join(each.warnings),
        ]
        for each in watched
    ]


def components_table(readings: Sequence[Reading]) -> Table:
    """Give each component a row, for the month of its index's reading."""
    return [_INDEX, Column("Month", MONTH, 10), *_COMPONENT.values()], [
        [reading.index, reading.period, *_component_cells(component)]
        for reading in readings
        for component in reading.components
    ]


def _component_cells(component: ComponentReading) -> list[object]:
    cells = vars(component)
    if component.is_quarterly and (month := component.last_period):
        cells = cells | {"last_period": month.replace(month=(month.month + 2) // 3 * 3)}
    return [cells[key] for key in _COMPONENT]


def next_month_table(readings: Sequence[Reading]) -> Table:
    """List the next figures that would change each state, with the sentence that explains them."""
    values = [Column(heading, "#,##0.00#", 16) for heading in ("Last value", "Next value")]
    columns = [_INDEX, _COMPONENT["component"], Column("Month", MONTH, 10), *values]
    rows: list[Sequence[Any]] = []
    for reading in readings:
        if needed := reading.what_it_would_take:
            figures: list[Sequence[Any]] = [
                (f.component, f.period, f.last_value, f.value) for f in needed.figures
            ]
            words = describe_next_month(needed)
            rows += [[reading.index, *figure, words] for figure in figures or [[None] * 4]]
    return [*columns, Column("Meaning", width=80)], rows


def component_history_table(reading: Reading, months: pd.DataFrame) -> Table:
    """Give each month a row, with each component's growth and then each one's contribution."""
    wide = months.pivot(columns="component", values=list(_MONTHLY))
    names = [c.component for c in reading.components]
    keys = [(key, name) for key in _MONTHLY for name in names if (key, name) in wide]
    columns = [
        Column(f"{name}: {_COMPONENT[key].heading.lower()}", _COMPONENT[key].format, 16)
        for key, name in keys
    ]
    return [Column("Month", MONTH, 10), *columns], list(wide[keys].itertuples(name=None))


def recessions_table(histories: dict[str, pd.DataFrame]) -> Table:
    """List each index's dated recessions, and then those that it signals."""
    months = [Column(heading, MONTH) for heading in ("First month", "Last month")]
    return [_INDEX, Column("Kind"), *months, Column("Months", "0", 9), Column("Note", width=32)], [
        [name, kind, *spell]
        for name, history in histories.items()
        for kind, column in (("dated", "reference_state"), ("signalled", "state"))
        for spell in _recessions(history[column] == "recession")
    ]


def _recessions(in_recession: pd.Series) -> Iterator[tuple[object, ...]]:
    months = in_recession.index
    for first, stop in spells(in_recession):
        if stop == len(months):
            yield months[first], None, stop - first, "Not over"
        else:
            note = "Under way when the history starts" * (first == 0)
            yield months[first], months[stop - 1], stop - first, note
