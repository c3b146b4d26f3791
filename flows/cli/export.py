"""`cliots export`."""

from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import Home, Index
from flows.cli.output import print_text
from tasks.console import warn
from tasks.errors import TaskError
from tasks.home import find_home


def export(
    output: Annotated[Path, typer.Option(metavar="FILE.xlsx", help="The workbook to write.")],
    index: Index = None,
    home: Home = None,
) -> None:
    """Write the watched indexes as an Excel workbook, with a chart of each, and print its path."""
    from tasks.reading.query import choose_index, read_reading
    from tasks.reading.watched import Watched, read_watched
    from tasks.report.workbook.export import write_workbook
    from tasks.settings import load_settings
    from warehouse.reader import open_reader

    folder = find_home(home)
    settings = load_settings(folder)
    indexes = settings.watched(index)
    with open_reader(folder, warn) as warehouse:
        if len(indexes) > 1:
            watched = read_watched(warehouse, settings)
        else:
            reading = read_reading(warehouse, choose_index(warehouse, folder, index, indexes[0]))
            watched = [Watched(reading.index, reading, reading.warnings)]
        missing = [each.name for each in watched if not each.reading]
        if len(missing) == len(watched):
            raise TaskError("No watched index has a reading yet. Start with `cliots run`.")
        print_text(str(write_workbook(warehouse, watched, output)))
    if missing:
        warn(f"The workbook has no reading of {', '.join(missing)}. Its first sheet says why.")
