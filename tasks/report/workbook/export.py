"""Putting the workbook together, and saving it."""

import io
from collections.abc import Sequence
from pathlib import Path

from xlsxwriter import Workbook

from tasks.errors import TaskError
from tasks.reading.summary import by_worry
from tasks.reading.watched import Watched
from tasks.report.output import replacing
from tasks.report.workbook import tables
from tasks.report.workbook.history import fill_history
from tasks.report.workbook.sheets import Sheets
from warehouse.connection import Warehouse
from warehouse.report import component_months_of_run, index_months_of_run


def write_workbook(warehouse: Warehouse, watched: Sequence[Watched], path: Path) -> Path:
    """Write the latest readings of these indexes and their histories, and return the full path."""
    path = path.expanduser().absolute()
    _check_target(path)
    watched = sorted(watched, key=lambda each: by_worry(each.reading))
    readings = [each.reading for each in watched if each.reading]
    histories = {r.index: index_months_of_run(warehouse, r.run_id) for r in readings}
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        sheets = Sheets(book)
        sheets.fill(sheets.add("Readings"), *tables.readings_table(watched))
        sheets.fill(sheets.add("Components"), *tables.components_table(readings))
        sheets.fill(sheets.add("Recessions"), *tables.recessions_table(histories))
        if any(reading.what_it_would_take for reading in readings):
            sheets.fill(sheets.add("What it would take"), *tables.next_month_table(readings))
        for reading in readings:
            fill_history(sheets, sheets.add(reading.index), reading, histories[reading.index])
            months = component_months_of_run(warehouse, reading.run_id)
            table = tables.component_history_table(reading, months)
            sheets.fill(sheets.add(reading.index, " components"), *table)
    with replacing(path, "workbook", "readings.xlsx") as file:
        file.write(content.getvalue())
    return path


def _check_target(path: Path) -> None:
    if path.suffix.lower() != ".xlsx":
        raise TaskError(
            f"A workbook's name must end in .xlsx, and {path.name or path} does not. Use, for "
            "example, --output readings.xlsx. For CSV, use `cliots query --format csv`."
        )
    # Only Windows refuses to replace an open file. Elsewhere the next Save would undo the export.
    for name in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.is_file() and (lock := path.with_name(name)).is_file():
            raise TaskError(
                f"{path} is open in Excel or LibreOffice. Close it, or name another file. "
                f"If it is not open, delete {lock}."
            )
