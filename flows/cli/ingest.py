"""`cliots ingest`."""

from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.options import Home, Index
from flows.cli.output import print_table, print_text
from flows.cli.read_options import with_read_options
from tasks.home import find_home

if TYPE_CHECKING:
    from tasks.sources import ReadOptions


@with_read_options()
def ingest(
    options: "ReadOptions",
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            help="bundled, fred, fred:ID,ID, fred-md, eurostat:DATASET/KEY, ecb:FLOW/KEY, "
            "oecd:FLOW/KEY, a file, folder, archive or URL. Default: the own sources of --index."
        ),
    ] = None,
    dry_run: Annotated[
        bool,
        typer.Option("--dry-run", help="Show what was understood and would change; store nothing."),
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Load it even if it looks damaged, or is already held.")
    ] = False,
    index: Index = None,
    home: Home = None,
) -> None:
    """Load data, and compute nothing. From `fred`, load the series of an index."""
    if not (sources or index):
        raise typer.BadParameter("Give a source to load, or --index for that index's own sources.")
    from tasks.ingest.preview import Preview
    from tasks.ingest.store import ByHand, describe_receipt, load_sources, store_checked
    from tasks.run.context import Context
    from tasks.run.own_sources import read_own_sources
    from warehouse.writer import open_trial

    context = Context.load(find_home(home), index)
    preview = Preview() if dry_run else None
    by_hand = ByHand(force, dated=options.vintage is not None, preview=preview)
    wanted = context.definition.series_ids
    with open_trial(context.home) if dry_run else context.open_writer() as warehouse:
        try:
            with warehouse.transaction():
                if sources:
                    settings = context.settings
                    receipt = load_sources(warehouse, settings, sources, options, wanted, by_hand)
                else:
                    receipt = store_checked(warehouse, read_own_sources(context), by_hand)
        finally:
            # What was understood may explain a refusal.
            if preview and preview.series:
                print_table(*preview.table())
    print_text(describe_receipt(receipt, dry_run=dry_run))
