"""`cliots run`."""

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.options import AsOf, Home, Index, NoPrefect
from flows.cli.output import print_text
from flows.cli.quiet import quiet_prefect
from flows.cli.reading import print_reading
from tasks.console import inform
from tasks.home import find_home

if TYPE_CHECKING:
    from flows.monthly import Outcome


def run(
    source: Annotated[
        str | None,
        typer.Option(
            "--source",
            metavar="SOURCE",
            help="bundled, fred, fred:ID,ID, fred-md, eurostat:DATASET/KEY, ecb:FLOW/KEY, "
            "oecd:FLOW/KEY, a file, folder, archive or URL. Default: the setting; else the data "
            "held; else bundled.",
        ),
    ] = None,
    as_of: AsOf = None,
    index: Index = None,
    no_prefect: NoPrefect = False,
    home: Home = None,
) -> None:
    """Load data, refit the models, publish each watched index and alert on a crossing."""
    from flows.monthly import run_watched
    from flows.runtime.failures import Request, guarded_start
    from flows.runtime.steps import Steps
    from tasks.alerts.usage import is_mistyped_source, require_known_index

    folder = find_home(home)
    if index:
        require_known_index(folder, index)
    is_mistake = source is not None and is_mistyped_source(folder, source, sys.stderr.isatty())
    request = Request(folder, index, source, as_of, may_alert=not is_mistake)
    if no_prefect:
        _print_outcomes(run_watched(Steps(), request))
    else:
        with guarded_start(request):
            quiet_prefect()
        from flows.orchestration import run_monthly_now

        run_monthly_now(request, _print_outcomes)


def _print_outcomes(outcomes: "Iterable[Outcome]") -> None:
    for position, outcome in enumerate(outcomes):
        if position:
            print_text()
        if not outcome.is_new:
            inform("Nothing has changed since the last run, so its reading stands.")
        print_reading(outcome.reading)
        for alert in outcome.alerts:
            print_text(f"\nALERT: {alert['title']}\n{alert['body']}")
        if outcome.report:
            inform(f"Report: {outcome.report}")
