"""Parquet files."""

import re

from tasks.sources import limits
from tasks.sources.document import Document, damaged
from tasks.sources.files.grid import Grid, Row, make_grid
from warehouse.errors import WarehouseError


def is_parquet(document: Document) -> bool:
    """Judge by the content."""
    return document.content.startswith(b"PAR1")


def read_grid(document: Document) -> Grid:
    """Return the column names as row 0, and the records from row 1."""
    from warehouse.parquet import read_parquet

    def check_size(rows: int, columns: int, unpacked_bytes: int) -> None:
        limits.ROWS.check(document.origin, rows)
        limits.COLUMNS.check(document.origin, columns)
        limits.CELLS.check(document.origin, rows * columns)
        limits.FILE_BYTES.check(f"{document.origin}, unpacked,", unpacked_bytes)

    try:
        names, records = read_parquet(document.content, check_size)
    except WarehouseError as error:
        raise damaged(document.origin, error) from None
    # pandas gives an unnamed index such a name.
    header = [re.sub(r"^__index_level_\d+__$", "", name) for name in names]
    rows = (Row(line, cells) for line, cells in enumerate([header, *records]))
    return make_grid(document.origin, rows)
