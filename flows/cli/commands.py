"""The commands of `cliots`. Each imports its heavy libraries only when it runs."""

from typing import Annotated

import typer

from flows.cli import (
    alerts,
    backtest,
    dates,
    diagnose,
    export,
    forecast,
    indexes,
    ingest,
    query,
    rank,
    report,
    run,
    series,
    serve,
    status,
    unload,
)
from flows.cli.help import use_plain_types
from flows.cli.options import Home

use_plain_types()
app = typer.Typer(
    help="Is the economy in recession? Start with `cliots run`.",
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"]},
    # Typer's own tracebacks can show local variables, and so secrets.
    pretty_exceptions_enable=False,
)
app.command()(run.run)
app.command()(status.status)
app.command()(indexes.indexes)
app.command()(ingest.ingest)
app.command()(unload.unload)
app.command()(series.series)
app.command()(query.query)
app.command()(report.report)
app.command()(export.export)
app.command()(backtest.backtest)
app.command()(rank.rank)
app.command()(dates.dates)
app.command()(diagnose.diagnose)
app.command()(forecast.forecast)
app.add_typer(alerts.app, name="alerts")
app.command()(serve.serve)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"cliots {version('cliots')}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    context: typer.Context,
    home: Home = None,
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version)
    ] = False,
) -> None:
    context.obj = home
