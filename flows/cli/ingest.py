"""`cliots ingest`."""

from datetime import date
from typing import Annotated

import typer

from flows.cli.options import Home, Index, parse_day
from flows.cli.output import print_text
from tasks.console import inform


def ingest(
    sources: Annotated[
        list[str],
        typer.Argument(help="bundled, fred, fred-md, or a file, folder, archive or URL."),
    ],
    vintage: Annotated[
        date | None,
        typer.Option(parser=parse_day, metavar="DATE", help="The day the data became known."),
    ] = None,
    index: Index = None,
    home: Home = None,
) -> None:
    """Load data, and compute nothing. From `fred`, load the series of an index."""
    from tasks.home import find_home
    from tasks.index.definition import load_definition
    from tasks.ingest import describe_receipt, load_sources
    from tasks.settings import load_settings
    from tasks.sources import ReadOptions
    from warehouse.writer import open_writer

    folder = find_home(home)
    settings = load_settings(folder)
    wanted = load_definition(index or settings.index, folder).series_ids
    options = ReadOptions(vintage=vintage)
    with (
        open_writer(folder, settings.lock_timeout_seconds, inform) as warehouse,
        warehouse.transaction(),
    ):
        receipt = load_sources(warehouse, sources, settings, wanted, options)
    print_text(describe_receipt(receipt))
