"""`cliots query`."""

import csv
import sys
from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import chain, islice
from typing import Annotated

import typer

from flows.cli.options import Home
from flows.cli.output import print_table, use_utf8
from tasks.console import warn
from tasks.errors import TaskError
from tasks.serialize import to_json

# A table is held in memory, to find the widths of its columns.
_TABLE_CELLS = 1_000_000


class Format(StrEnum):
    """How to print rows."""

    table = "table"
    csv = "csv"
    json = "json"


def query(
    sql: Annotated[str, typer.Argument(help="One SELECT statement; try 'SHOW TABLES'.")],
    output: Annotated[Format, typer.Option("--format", help="How to print rows.")] = Format.table,
    home: Home = None,
) -> None:
    """Run read-only SQL on the warehouse."""
    from tasks.home import find_home
    from warehouse.reader import open_reader, run_query

    with open_reader(find_home(home), warn) as warehouse:
        names, batches = run_query(warehouse, sql)
        # Most errors show in the first rows, so these are taken before anything is printed.
        rows = chain(next(batches, []), chain.from_iterable(batches))
        printers = {Format.table: _print_table, Format.csv: _print_csv, Format.json: _print_json}
        printers[output](names, rows)


def _print_table(names: list[str], rows: Iterator[Sequence[object]]) -> None:
    most = _TABLE_CELLS // len(names)
    if len(body := list(islice(rows, most + 1))) > most:
        raise TaskError(
            f"The result has over {most:,} rows, too many for a table. Add a LIMIT, or use "
            "--format csv or json, which take any number."
        )
    print_table(names, body)


def _print_csv(names: list[str], rows: Iterator[Sequence[object]]) -> None:
    use_utf8()
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerows(map(_as_text, row) for row in chain([names], rows))


def _print_json(names: list[str], rows: Iterator[Sequence[object]]) -> None:
    if len(set(names)) < len(names):
        raise TaskError("Two columns have one name, which JSON cannot hold. Rename one with AS.")
    before = "["
    while objects := [dict(zip(names, row, strict=True)) for row in islice(rows, 1000)]:
        print(before + to_json(objects, indent=2).removeprefix("[").removesuffix("\n]"), end="")
        before = ","
    print("[]" if before == "[" else "\n]")


def _as_text(value: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    formula = isinstance(value, str) and (
        value.startswith(("\t", "\r")) or value.lstrip().startswith(("=", "+", "-", "@"))
    )
    return f"'{value}" if formula else value
