"""`cliots query`."""

import csv
import sys
from enum import StrEnum
from typing import Annotated

import typer

from flows.cli.options import Home
from flows.cli.output import print_json, print_table
from tasks.errors import TaskError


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

    with open_reader(find_home(home)) as warehouse:
        names, rows = run_query(warehouse, sql)
    if output is Format.json:
        if len(set(names)) < len(names):
            raise TaskError(
                "Two columns have one name, which JSON cannot hold. Rename one with AS."
            )
        print_json([dict(zip(names, row, strict=True)) for row in rows])
    elif output is Format.csv:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerows(map(_as_text, row) for row in [names, *rows])
    else:
        print_table(names, rows)


def _as_text(value: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    formula = isinstance(value, str) and (
        value.startswith(("\t", "\r")) or value.lstrip().startswith(("=", "+", "-", "@"))
    )
    return f"'{value}" if formula else value
