"""`cliots ingest`."""

from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.options import Home, Index
from flows.cli.output import print_text
from flows.cli.read_options import with_read_options
from tasks.home import find_home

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
    from tasks.index.context import Context
    from tasks.sources.ingest import describe_receipt, load_sources

    context = Context.load(find_home(home), index)
    with context.open_writer() as warehouse, warehouse.transaction():
        receipt = load_sources(
            warehouse, context.settings, sources, options, context.definition.series_ids
        )
    print_text(describe_receipt(receipt))
