"""The format version, and the numbered migrations that lead to it."""

from importlib.resources import files
from pathlib import Path

import duckdb

from warehouse.connection import Warehouse
from warehouse.errors import WarehouseError

MIGRATIONS = sorted(
    (file for file in (files("warehouse") / "migrations").iterdir() if file.name.endswith(".sql")),
    key=lambda file: file.name,
)


def open_intact(path: Path, *, read_only: bool) -> Warehouse:
    """Open a file and read all of it, because DuckDB checks a block only when it reads it."""
    warehouse = Warehouse(path, read_only=read_only)
    try:
        format_version(warehouse)
        tables = warehouse.rows("FROM duckdb_tables() WHERE schema_name = 'store'")
        for table in tables:
            warehouse.execute(f'SELECT max(hash(*COLUMNS(*))) FROM store."{table["table_name"]}"')
    except BaseException:
        warehouse.close()
        raise
    return warehouse


def is_outdated(warehouse: Warehouse) -> bool:
    """Tell whether the file needs migrating, and refuse one from a later release."""
    version = format_version(warehouse)
    if version > len(MIGRATIONS):
        raise WarehouseError(
            f"The warehouse has format {version}; this cliots reads up to {len(MIGRATIONS)}. "
            "Upgrade cliots, or use another --home."
        )
    return version < len(MIGRATIONS)


def format_version(warehouse: Warehouse) -> int:
    """Return the number of the last migration applied."""
    return int(warehouse.value("SELECT coalesce(max(version), 0) FROM store.migrations"))


def create(warehouse: Warehouse) -> None:
    """Give an empty file the current format."""
    warehouse.execute("CREATE SCHEMA store; CREATE TABLE store.migrations (version INTEGER)")
    migrate(warehouse)


def migrate(warehouse: Warehouse) -> None:
    """Apply the migrations that the file lacks, all or none."""
    applied = format_version(warehouse)
    with warehouse.transaction():
        for version, migration in enumerate(MIGRATIONS[applied:], start=applied + 1):
            try:
                warehouse.execute(migration.read_text(encoding="utf-8"))
            except (duckdb.ProgrammingError, duckdb.DataError, duckdb.IntegrityError) as error:
                raise WarehouseError(
                    f"Cannot upgrade the warehouse to format {version}: "
                    f"{str(error).splitlines()[0]} It is unchanged, at format {applied}. "
                    "Go back to the earlier release of cliots."
                ) from None
            warehouse.execute("INSERT INTO store.migrations VALUES (?)", version)
