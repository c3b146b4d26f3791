"""An index month by month, with a chart that Excel draws and PowerPoint can edit."""

import re
from textwrap import shorten

import pandas as pd
from xlsxwriter.worksheet import Worksheet

from tasks.reading.model import Reading
from tasks.report.charts import COLOURS
from tasks.report.workbook.sheets import MONTH, PERCENT, Column, Sheets

_COLUMNS = {
    "period": Column("Month", MONTH, 10),
    "value": Column("Probability of recession", PERCENT),
    "state": Column("Signal"),
    "shade": Column("Dated recession", "0"),
    "entry": Column("Threshold", PERCENT),
    "second_opinion": Column("Second opinion", PERCENT),
}
_FONT = {"size": 11, "color": COLOURS["muted"]}


def fill_history(sheets: Sheets, sheet: Worksheet, reading: Reading, months: pd.DataFrame) -> None:
    """Write the table, and put the chart beside it."""
    shade = (months["reference_state"] == "recession").astype(int)
    table = months.assign(shade=shade, entry=reading.rule.entry).reset_index()[list(_COLUMNS)]
    table["second_opinion"] = table["second_opinion"].astype(float)
    sheets.fill(sheet, list(_COLUMNS.values()), table.itertuples(index=False))

    def series(column: str) -> dict[str, object]:
        at = list(_COLUMNS).index(column)
        return {
            "name": [sheet.name, 0, at],
            "categories": [sheet.name, 1, 0, len(table), 0],
            "values": [sheet.name, 1, at, len(table), at],
        }

    chart = sheets.book.add_chart({"type": "area"})
    chart.add_series(
        series("shade") | {"fill": {"color": COLOURS["shade"]}, "border": {"none": True}}
    )
    lines = sheets.book.add_chart({"type": "line"})
    lines.add_series(series("value") | {"line": {"color": COLOURS["blue"], "width": 1.5}})
    dashes = {"color": COLOURS["orange"], "width": 1, "dash_type": "dash"}
    lines.add_series(series("entry") | {"line": dashes})
    chart.combine(lines)

    chart.set_title(
        {
            "name": _literal(f"{reading.title or reading.index}: probability of recession"),
            "name_font": {"size": 16, "bold": False, "color": COLOURS["ink"]},
        }
    )
    source = f"To {reading.period:%B %Y}, as estimated on {reading.as_of}. Data: {reading.source}"
    chart.set_x_axis(
        {
            "date_axis": True,
            "num_format": "yyyy",
            "major_unit": 10 if len(table) > 900 else 5 if len(table) > 240 else 2,
            "major_unit_type": "years",
            "num_font": _FONT,
            "line": {"color": COLOURS["faint"]},
            # A chart on a slide needs its source, and this is the one line of text below it.
            "name": _literal(shorten(source, 250)),
            "name_font": _FONT | {"size": 9, "bold": False},
        }
    )
    chart.set_y_axis(
        {
            "min": 0,
            "max": 1,
            "major_unit": 0.25,
            "num_format": "0%",
            "num_font": _FONT,
            "line": {"none": True},
            "major_gridlines": {"visible": True, "line": {"color": COLOURS["grid"]}},
        }
    )
    chart.set_legend({"position": "top", "font": _FONT})
    chart.set_chartarea({"border": {"none": True}, "fill": {"color": "white"}})
    chart.set_size({"width": 864, "height": 486})
    # Filtering or hiding rows must not squash it.
    sheet.insert_chart(1, len(_COLUMNS) + 1, chart, {"object_position": 3})


def _literal(text: str) -> str:
    """Keep a title such as "Sheet!A1" from being taken for a reference, or from breaking XML."""
    printable = re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)
    return printable.replace("!", "!\N{WORD JOINER}")
