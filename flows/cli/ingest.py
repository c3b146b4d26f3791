"""`cliots ingest`."""

from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.options import Home, Index
from flows.cli.output import print_text
from flows.cli.read_options import with_read_options
from tasks.console import inform

if TYPE_CHECKING:
    from tasks.sources import ReadOptions


@with_read_options()
def ingest(
    sources: Annotated[
        list[str],
        typer.Argument(help="bundled, fred, fred:ID,ID, fred-md, a file, folder, archive or URL."),
    ],
    options: "ReadOptions",
    index: Index = None,
    home: Home = None,
) -> None:
    """Load data, and compute nothing. From `fred`, load the series of an index."""
    from tasks.home import find_home
    from tasks.index.definition import load_definition
    from tasks.ingest import describe_receipt, load_sources
    from tasks.settings import load_settings
    from warehouse.writer import open_writer

    folder = find_home(home)
    settings = load_settings(folder)
    wanted = load_definition(index or settings.index, folder).series_ids
    with (
        open_writer(folder, settings.lock_timeout_seconds, inform) as warehouse,
        warehouse.transaction(),
    ):
        receipt = load_sources(warehouse, sources, settings, wanted, options)
    print_text(describe_receipt(receipt))
