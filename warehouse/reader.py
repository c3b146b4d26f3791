"""Reading the published copy, which never waits for the writer."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import duckdb

from warehouse import schema
from warehouse.connection import Warehouse
from warehouse.errors import WarehouseError
from warehouse.files import has_warehouse, published_path

_READING = {duckdb.StatementType.SELECT, duckdb.StatementType.EXPLAIN}


@contextmanager
def open_reader(home: Path) -> Iterator[Warehouse]:
    """Open the published copy, first rebuilding it if it is missing, damaged or outdated."""
    path = published_path(home)
    if not has_warehouse(home):
        raise WarehouseError(f"There is no warehouse in {home} yet. Start with `cliots run`.")
    warehouse = _open_if_current(path)
    if warehouse is None:
        from warehouse.writer import rebuild_published

        rebuild_published(home)
        warehouse = Warehouse(path, read_only=True)
    with closing(warehouse):
        yield warehouse


def _open_if_current(path: Path) -> Warehouse | None:
    warehouse, current = None, False
    try:
        warehouse = schema.open_intact(path, read_only=True)
        current = not schema.is_outdated(warehouse)
    except duckdb.Error:
        pass
    finally:
        if warehouse and not current:
            warehouse.close()
    return warehouse if current else None


def run_query(warehouse: Warehouse, sql: str) -> tuple[list[str], list[tuple[Any, ...]]]:
    """Run one statement of a user's, which may read the warehouse and nothing else."""
    connection = warehouse.connection
    try:
        statements = connection.extract_statements(sql)
        if len(statements) != 1 or statements[0].type not in _READING:
            raise WarehouseError("A query is read-only. Give one SELECT statement.")
        connection.execute("SET enable_external_access = false")
        cursor = connection.execute(sql)
        return [column[0] for column in cursor.description], cursor.fetchall()
    except duckdb.Error as error:
        cause = " ".join(str(error).split("\n\nLINE")[0].split())
        raise WarehouseError(f"{cause} (`SHOW TABLES` lists the views.)") from None
