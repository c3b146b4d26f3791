"""Reading the published copy, which never waits for the writer."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any, TypeAlias

import duckdb

from warehouse import schema
from warehouse.connection import Warehouse
from warehouse.errors import BusyError, WarehouseError
from warehouse.files import published_path, require_warehouse
from warehouse.writer import is_behind, republished

# PIVOT is a MULTI, because it first looks up its columns. The file is read-only in any case.
_READING = {"SELECT", "EXPLAIN", "MULTI"}
_QUERY_LIMITS = "SET memory_limit = '2GB'; SET max_temp_directory_size = '2GB'"
_ROWS_PER_BATCH = 2048

Batch: TypeAlias = list[tuple[Any, ...]]


@contextmanager
def open_reader(home: Path, warn: Callable[[str], None] = lambda _: None) -> Iterator[Warehouse]:
    """Open the published copy, first rebuilding it if it is missing, damaged, outdated or behind.

    `warn` is told if it stays behind the writer's file.
    """
    require_warehouse(home)
    with ExitStack() as stack:

        def rebuild(timeout: float) -> Warehouse:
            return Warehouse(stack.enter_context(republished(home, timeout, warn)), read_only=True)

        warehouse = None
        try:
            warehouse = rebuild(0) if is_behind(home) else None
        except BusyError:
            warn("Another cliots command is writing. What it has stored is not shown here yet.")
        except WarehouseError as error:
            warn(f"What is shown here may be out of date. {error}")
        warehouse = warehouse or _open_if_current(published_path(home)) or rebuild(600)
        yield stack.enter_context(closing(warehouse))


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


def run_query(warehouse: Warehouse, sql: str) -> tuple[list[str], Iterator[Batch]]:
    """Run one statement of a user's, which may read the warehouse and nothing else.

    Return the columns' names, and the rows in batches, to be taken while the warehouse is open.
    """
    connection = warehouse.connection

    def fetch() -> Batch:
        with _explaining_sql_errors():
            return cursor.fetchmany(_ROWS_PER_BATCH)

    with _explaining_sql_errors():
        statements = connection.extract_statements(sql)
        if len(statements) != 1 or statements[0].type.name not in _READING:
            raise WarehouseError("A query is read-only. Give one SELECT statement.")
        warehouse.execute(f"{_QUERY_LIMITS}; SET enable_external_access = false")
        cursor = connection.execute(sql)
        return [column[0] for column in cursor.description], iter(fetch, [])


@contextmanager
def _explaining_sql_errors() -> Iterator[None]:
    try:
        yield
    except (duckdb.OutOfMemoryException, MemoryError):
        raise WarehouseError(
            "The query needs too much memory. Narrow it, or open cliots.duckdb in DuckDB itself."
        ) from None
    except duckdb.Error as error:
        cause = " ".join(str(error).split("\n\nLINE")[0].split())
        raise WarehouseError(f"{cause} (`SHOW TABLES` lists the views.)") from None
