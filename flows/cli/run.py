"""`cliots run`."""

from datetime import date
from typing import Annotated

import typer

from flows.cli.options import Home, Index, NoPrefect, parse_day
from flows.cli.output import print_text
from flows.cli.quiet import quiet_prefect
from flows.cli.status import print_reading
from tasks.console import inform
from tasks.home import find_home


def run(
    source: Annotated[
        str | None,
        typer.Option(
            "--source",
            metavar="SOURCE",
            help="bundled, fred, fred-md, or a file, folder, archive or URL. Default: the "
            "setting; else the data held; else bundled.",
        ),
    ] = None,
    as_of: Annotated[
        date | None,
        typer.Option(
            parser=parse_day,
            metavar="DATE",
            help="Use only what was known on this day. Default: the newest vintage held.",
        ),
    ] = None,
    index: Index = None,
    no_prefect: NoPrefect = False,
    home: Home = None,
) -> None:
    """Load data, refit the models, publish the index and alert on a crossing."""
    from flows.monthly import monthly_run
    from flows.steps import Steps
    from tasks.run import Context

    context = Context.load(find_home(home), index)
    if no_prefect:
        outcome = monthly_run(Steps(), context, source, as_of)
    else:
        quiet_prefect()
        from flows.orchestration import monthly_flow

        outcome = monthly_flow(source, as_of, index, str(context.home))
    if not outcome.is_new:
        inform("Nothing has changed since the last run, so its reading stands.")
    print_reading(outcome.reading)
    for alert in outcome.alerts:
        print_text(f"\nALERT: {alert['title']}\n{alert['body']}")
