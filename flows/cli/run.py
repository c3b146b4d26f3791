"""`cliots run`."""

import os
from typing import Annotated

import typer

from flows.cli.options import AsOf, Home, Index, NoPrefect
from flows.cli.output import print_text
from flows.cli.quiet import quiet_prefect
from flows.cli.reading import print_reading
from tasks.console import inform
from tasks.home import find_home


def run(
    source: Annotated[
        str | None,
        typer.Option(
            "--source",
            metavar="SOURCE",
            help="bundled, fred, fred:ID,ID, fred-md, a file, folder, archive or URL. Default: the "
            "setting; else the data held; else bundled.",
        ),
    ] = None,
    as_of: AsOf = None,
    index: Index = None,
    no_prefect: NoPrefect = False,
    home: Home = None,
) -> None:
    """Load data, refit the models, publish the index and alert on a crossing."""
    from flows.monthly import monthly_run
    from flows.runtime.failures import guarded_start
    from flows.runtime.steps import Steps
    from tasks.index.context import Context

    folder = find_home(home)
    with guarded_start(folder, index, as_of):
        context = Context.load(folder, index)
        if not no_prefect:
            quiet_prefect()
    if no_prefect:
        outcome = monthly_run(Steps(), context, source, as_of)
    else:
        from flows.orchestration import monthly_flow

        if source and "://" in source:
            # A URL may hold a secret, and Prefect stores parameters: pass it as the setting.
            os.environ["CLIOTS_SOURCE"], source = source, None
        # A person is waiting, so a failure is told at once.
        outcome = monthly_flow.with_options(retries=0)(source, as_of, index, str(folder))
    if not outcome.is_new:
        inform("Nothing has changed since the last run, so its reading stands.")
    print_reading(outcome.reading)
    for alert in outcome.alerts:
        print_text(f"\nALERT: {alert['title']}\n{alert['body']}")
    if outcome.report:
        inform(f"Report: {outcome.report}")
