"""Reading a Parquet file, which DuckDB does without a further library."""

import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import duckdb

from warehouse.errors import WarehouseError

_NUMERIC = ("TINYINT", "SMALLINT", "INTEGER", "BIGINT", "HUGEINT", "FLOAT", "DOUBLE", "DECIMAL")


def read_parquet(
    content: bytes, check_size: Callable[[int, int, int], None]
) -> tuple[list[str], list[Sequence[str | float]]]:
    """Return the column names and the records: numbers as floats, all else as text, nulls as "".

    `check_size` sees the rows, columns and unpacked bytes before any record is read.
    """
    with (
        tempfile.TemporaryDirectory() as folder,
        duckdb.connect(config={"autoinstall_known_extensions": False}) as connection,
    ):
        path = Path(folder, "data.parquet")
        path.write_bytes(content)

        def query(sql: str) -> list[tuple[str | float | None, ...]]:
            return connection.execute(sql, [str(path)]).fetchall()

        try:
            connection.execute("SET enable_progress_bar = false; SET TimeZone = 'UTC'")
            columns = query("DESCRIBE FROM read_parquet(?)")
            [(rows, size)] = query(
                "SELECT (SELECT num_rows FROM parquet_file_metadata($1)),"
                " sum(total_uncompressed_size) FROM parquet_metadata($1)"
            )
            check_size(int(rows or 0), len(columns), int(size or 0))
            cells = ", ".join(_cell(at, str(column[1])) for at, column in enumerate(columns, 1))
            records = query(f"SELECT {cells} FROM read_parquet(?)")
        except duckdb.Error as error:
            raise WarehouseError(str(error).replace(str(path), "")) from None
    return [str(column[0]) for column in columns], [
        ["" if cell is None or cell != cell else cell for cell in record] for record in records
    ]


def _cell(position: int, kind: str) -> str:
    # By way of text, a single-precision 4.1 stays 4.1. By position, no name enters the SQL.
    as_text = f"trim(#{position}::VARCHAR)"
    is_number = kind.removeprefix("U").partition("(")[0] in _NUMERIC and not kind.endswith("]")
    return f"{as_text}::DOUBLE" if is_number else as_text
