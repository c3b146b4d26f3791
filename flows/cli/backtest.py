"""`cliots backtest`."""

from textwrap import fill
from typing import Annotated

import typer

from flows.cli.options import From, Home, Index, Json, To, UsePrefect, wants_prefect
from flows.cli.output import formatted, print_json, print_table, print_text
from flows.cli.quiet import quiet_prefect
from tasks.console import warn
from tasks.home import find_home
from tasks.studies.backtest.scorecard import Card, Scorecard, ScoredSignal
from tasks.studies.backtest.text import (
    TOO_SHORT,
    describe_delays,
    describe_margin,
    describe_totals,
    recession_table,
)


def backtest(
    index: Index = None,
    start: From = None,
    end: To = None,
    every_vintage: Annotated[
        bool, typer.Option("--every-vintage", help="Every release day, not each month's last.")
    ] = False,
    pseudo_real_time: Annotated[
        bool,
        typer.Option(
            "--pseudo-real-time",
            help="Cut the newest vintage short, as is done when only one or two are held.",
        ),
    ] = False,
    as_json: Json = False,
    prefect: UsePrefect = None,
    home: Home = None,
) -> None:
    """Replay the vintages held, and score what the index would have said at the time."""
    from flows.backtest import backtest as sequence
    from flows.runtime.steps import Steps
    from tasks.run.context import Context

    if every_vintage and pseudo_real_time:
        raise typer.BadParameter("--every-vintage needs real vintages. Drop --pseudo-real-time.")
    context = Context.load(find_home(home), index)
    if wants_prefect(prefect, context.settings.dask_scheduler):
        quiet_prefect()
        from flows.orchestration import backtest_flow

        plain = backtest_flow(index, start, end, pseudo_real_time, str(context.home), every_vintage)
        card = Scorecard.from_json(plain)
    else:
        card = sequence(Steps(), context, start, end, pseudo_real_time, every_vintage)
    if as_json:
        print_json(card)
    else:
        _print_scorecard(card)
    if card.too_short and not (card.windowed or pseudo_real_time):
        warn("So few vintages say little. Load older ones, or try --pseudo-real-time.")
    if card.skipped:
        last = card.skipped[-1]
        warn(f"{len(card.skipped)} vintage(s) gave no nowcast. As of {last.as_of}: {last.message}")


def _print_scorecard(card: Scorecard) -> None:
    print_text(
        f"{card.index}: {card.mode} replay of {card.vintages} vintages, "
        f"{card.from_:%Y-%m} to {card.to:%Y-%m}\nData: {card.source}"
    )
    if card.mode != "real-time":
        print_text(
            "One vintage was cut short by each series' publication delay. Its values include\n"
            "later revisions, so this is not what could have been known at the time."
        )
        print_text(fill(describe_delays(card), 88))
    print_text()
    print_table(
        ["Signal", "Known on", "Month", "Turning point", "Lag, days"], map(_signal, card.signals)
    )
    print_text()
    if card.recessions:
        print_text("Days from each peak to its signal:\n")
        print_table(*recession_table(card))
        print_text(f"\n{fill(describe_totals(card), 88)}\n")
    if card.too_short:
        print_text(TOO_SHORT)
        return
    print_table(
        ["", "Start lag", "End lag", "False", "Missed", "QPS", "APS", "AUROC"],
        map(_contestant, [card, *card.peers]),
    )
    print_text("\nLags are mean days from the end of the turning-point month to the vintage.")
    if card.gdp:
        print_text(f"The two-quarter rule reads {card.gdp}.")
    print_text("\n".join(describe_margin(card.margin)))


def _signal(signal: ScoredSignal) -> list[object]:
    unmatched = "false" if signal.false else "not yet dated"
    point = formatted(signal.turning_point, "%Y-%m") or unmatched
    return [signal.kind, signal.as_of, f"{signal.period:%Y-%m}", point, signal.lag_days]


def _contestant(card: Card) -> list[object]:
    return [
        card.index,
        *(formatted(lag, ".0f") for lag in (card.mean_lag_days.start, card.mean_lag_days.end)),
        card.false_signals,
        card.missed_signals,
        *(formatted(score, ".4f") for score in (card.qps, card.aps, card.auroc)),
    ]
