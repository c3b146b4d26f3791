"""`cliots run`."""

import sys
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.options import AsOf, Home, Index, NoPrefect
from flows.cli.output import print_text
from flows.cli.quiet import quiet_prefect
from flows.cli.reading import print_reading
from tasks.console import inform, warn
from tasks.errors import TaskError
from tasks.home import find_home

if TYPE_CHECKING:
    from flows.monthly import Outcome
    from flows.runtime.failures import Request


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
        _print_outcomes(request, run_watched(Steps(), request))
    else:
        with guarded_start(request):
            quiet_prefect()
        from flows.orchestration import run_monthly_now

        run_monthly_now(request, partial(_print_outcomes, request))


def _print_outcomes(request: "Request", outcomes: "Iterable[Outcome]") -> None:
    from flows.runtime.failures import guarded_start
    from tasks.settings import index_name, load_settings

    with guarded_start(request):
        names = list(map(index_name, load_settings(request.home).watched(request.index)))
    if len(names) > 1:
        _print_several(request, names, outcomes)
        return
    for outcome in outcomes:
        if not outcome.is_new:
            inform("Nothing has changed since the last run, so its reading stands.")
        print_reading(outcome.reading)
        for alert in outcome.alerts:
            print_text(f"\nALERT: {alert['title']}\n{alert['body']}")
        if outcome.report:
            inform(f"Report: {outcome.report}")


def _print_several(request: "Request", names: list[str], outcomes: "Iterable[Outcome]") -> None:
    """Print alerts as they come, and end with one table even if some indexes failed."""
    from flows.cli.summaries import print_summaries
    from tasks.reading.summary import read_summaries
    from warehouse import clock
    from warehouse.reader import open_reader

    past_day = request.as_of if request.as_of and request.as_of < clock.today() else None
    are_new: list[bool] = []

    def print_table() -> None:
        with open_reader(request.home, warn) as warehouse:
            print_summaries(read_summaries(warehouse, names, past_day))

    try:
        for outcome in outcomes:
            are_new.append(outcome.is_new)
            for alert in outcome.alerts:
                print_text(f"ALERT: {alert['title']}\n{alert['body']}\n")
    except (TaskError, ExceptionGroup):
        if are_new:
            print_table()
        raise
    if not any(are_new):
        inform("Nothing has changed since the last run, so the readings stand.")
    print_table()
