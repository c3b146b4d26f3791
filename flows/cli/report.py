"""`cliots report`."""

from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import Home, Index
from flows.cli.output import print_text
from tasks.console import warn
from tasks.home import find_home


def report(
    output: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The HTML file. Default: in reports/ in the home."),
    ] = None,
    index: Index = None,
    home: Home = None,
) -> None:
    """Write the latest reading as one HTML page that needs no network, and print its path."""
    from tasks.reading.query import choose_index
    from tasks.report.monthly import write_report
    from tasks.settings import load_settings
    from warehouse.reader import open_reader

    folder = find_home(home)
    default = load_settings(folder).watched()[0]
    with open_reader(folder, warn) as warehouse:
        name = choose_index(warehouse, folder, index, default)
        print_text(str(write_report(warehouse, folder, name, output=output)))
