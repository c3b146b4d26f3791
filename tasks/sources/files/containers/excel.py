"""Workbooks: xlsx and xls."""

import io
import re
import zipfile
from collections.abc import Sequence
from datetime import date, datetime

from tasks.sources import limits
from tasks.sources.document import DAMAGE, Document, damaged
from tasks.sources.files.cells.text import Cell, tidy
from tasks.sources.files.grid import Grid, NoTableError, Row, make_grid
from tasks.sources.files.notes import note
from tasks.sources.files.ranges import column_number
from tasks.sources.options import ReadError

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ADDRESS = re.compile(rb"""\br=["']([A-Z]+)(\d+)["']""")
# Past column AZZ or row 9,999. A sheet without such a cell is small enough to unpack.
_FAR = re.compile(rb"""r=["'](?:[B-Z][A-Z]{2}|[A-Z]{4}|[A-Z]{1,3}\d{5})""")


def is_workbook(document: Document) -> bool:
    """Judge by the content, because downloads are often misnamed."""
    return document.content.startswith((_ZIP, _OLE))


def read_grids(document: Document, sheet: str | None) -> list[Grid]:
    """Return the named sheet, or every visible one."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    origin, grids, faults = document.origin, [], []
    try:
        if document.content.startswith(_ZIP):
            _check_size(document)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(document.content))
    except (*DAMAGE, CalamineError, zipfile.BadZipFile, RuntimeError) as error:
        raise NoTableError(str(damaged(origin, error))) from None
    for entry in workbook.sheets_metadata:
        visible = entry.visible == SheetVisibleEnum.Visible
        if not (entry.name.casefold() == sheet.casefold() if sheet else visible):
            continue
        place = f"{origin}, sheet {entry.name}"
        try:
            cells = workbook.get_sheet_by_name(entry.name).to_python(skip_empty_area=False)
        except (CalamineError, RuntimeError) as error:
            faults.append(damaged(place, error))
        else:
            rows = (_row(line, row) for line, row in enumerate(cells, 1))
            grids.append(make_grid(place, rows, sheet=entry.name))
    for fault in faults:
        if not any(grid.rows for grid in grids):
            raise fault
        note("sheet left out", f"{fault} The sheet is left out.")
    if not grids:
        raise ReadError(
            f"{origin} has no sheet {sheet or 'that is visible'}. "
            f"Give --sheet one of: {', '.join(workbook.sheet_names)}.",
            "sheet",
        )
    return grids


def _check_size(document: Document) -> None:
    """calamine holds a sheet as a full rectangle, so one far cell could exhaust the memory."""
    with zipfile.ZipFile(io.BytesIO(document.content)) as archive:
        parts = archive.infolist()
        limits.FILE_BYTES.check(f"{document.origin}, unpacked,", sum(p.file_size for p in parts))
        for part in parts:
            if "worksheets/" not in part.filename:
                continue
            with archive.open(part) as file:
                sheet = file.read(part.file_size)
            if not _FAR.search(sheet):
                continue
            width = height = 0
            for address in _ADDRESS.finditer(sheet):
                # Formatting alone makes an empty element, which calamine leaves out.
                if sheet[sheet.find(b">", address.end()) - 1] != ord("/"):
                    column = column_number(address[1].decode())
                    width, height = max(width, column), max(height, int(address[2]))
            limits.CELLS.check(document.origin, width * height)


def _row(line: int, values: Sequence[object]) -> Row:
    return Row(line, [v if type(v) is float else "" if v == "" else _cell(v) for v in values])


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime):
        value = value.date()
    return value.isoformat() if isinstance(value, date) else tidy(str(value))
