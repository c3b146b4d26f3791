"""A DuckDB connection, with the few operations that the other modules use."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias

import duckdb
import pandas as pd

Row: TypeAlias = dict[str, Any]

_CONFIG: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    # A file in DuckDB 2's own format would not open in an analyst's 1.x client.
    "storage_compatibility_version": "v1.2.0",
}


class Warehouse:
    """An open warehouse file. `open_writer` and `open_reader` give one."""

    def __init__(self, path: Path, *, read_only: bool = False) -> None:
        self.connection = duckdb.connect(path, read_only=read_only, config=_CONFIG)
        self.commits = 0
        self.execute("SET enable_progress_bar = false")

    def close(self) -> None:
        """Release the file."""
        self.connection.close()

    def execute(self, sql: str, *parameters: object) -> None:
        """Run statements that return nothing."""
        self.connection.execute(sql, parameters).fetchall()

    def rows(self, sql: str, *parameters: object) -> list[Row]:
        """Run a query, and return its rows as plain Python values."""
        cursor = self.connection.execute(sql, parameters)
        names = [column[0] for column in cursor.description]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]

    def row(self, sql: str, *parameters: object) -> Row | None:
        """Run a query, and return its first row if it has one."""
        return next(iter(self.rows(sql, *parameters)), None)

    def value(self, sql: str, *parameters: object) -> Any:
        """Run a query that gives one value."""
        return self.connection.execute(sql, parameters).fetchall()[0][0]

    def frame(self, sql: str, *parameters: object) -> pd.DataFrame:
        """Run a query, and return a frame."""
        return self.connection.execute(sql, parameters).df()

    def append(self, table: str, rows: pd.DataFrame | Sequence[Mapping[str, object]]) -> None:
        """Add rows to a table of `store`, matching columns by name. NaN becomes NULL."""
        if not len(rows):
            return
        self.connection.register("new_rows", pd.DataFrame(rows))
        self.execute(f"INSERT INTO store.{table} BY NAME SELECT * FROM new_rows")
        self.connection.unregister("new_rows")

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Keep all of the block's writes, or none of them."""
        self.execute("BEGIN")
        try:
            yield
        except BaseException:
            # After a fatal error the rollback fails too, and must not hide that error.
            with suppress(duckdb.Error):
                self.execute("ROLLBACK")
            raise
        self.execute("COMMIT")
        self.commits += 1
