"""`cliots backtest`."""

from typing import Annotated, Any

import typer

from flows.cli.options import From, Home, Index, Json, To, UsePrefect, wants_prefect
from flows.cli.output import formatted, print_json, print_table, print_text
from flows.cli.quiet import quiet_prefect
from tasks.console import warn
from tasks.home import find_home

_FEW_VINTAGES = 24


def backtest(
    index: Index = None,
    start: From = None,
    end: To = None,
    pseudo_real_time: Annotated[
        bool,
        typer.Option(
            "--pseudo-real-time",
            help="Cut the newest vintage short, as is done when it is the only one.",
        ),
    ] = False,
    as_json: Json = False,
    prefect: UsePrefect = None,
    home: Home = None,
) -> None:
    """Replay the vintages held, and score what the index would have said at the time."""
    from flows.backtest import backtest as sequence
    from flows.runtime.steps import Steps
    from tasks.index.context import Context

    context = Context.load(find_home(home), index)
    if wants_prefect(prefect, context.settings.dask_scheduler):
        quiet_prefect()
        from flows.orchestration import backtest_flow

        card = backtest_flow(index, start, end, pseudo_real_time, str(context.home))
    else:
        card = sequence(Steps(), context, start, end, pseudo_real_time)
    if as_json:
        print_json(card)
    else:
        _print_scorecard(card)
    if card["vintages"] < _FEW_VINTAGES and not (start or end or pseudo_real_time):
        warn("So few vintages say little. Load older ones, or try --pseudo-real-time.")
    if skipped := card["skipped"]:
        last = skipped[-1]
        warn(f"{len(skipped)} vintage(s) gave no nowcast. As of {last['as_of']}: {last['message']}")


def _print_scorecard(card: dict[str, Any]) -> None:
    print_text(
        f"{card['index']}: {card['mode']} replay of {card['vintages']} vintages, "
        f"{card['from']:%Y-%m} to {card['to']:%Y-%m}\nData: {card['source']}"
    )
    if card["mode"] != "real-time":
        print_text(
            "One vintage was cut short by each series' publication delay. Its values include\n"
            "later revisions, so this is not what could have been known at the time."
        )
    print_text()
    print_table(
        ["Signal", "Known on", "Month", "Turning point", "Lag, days"], map(_signal, card["signals"])
    )
    print_text()
    print_table(
        ["", "Start lag", "End lag", "False", "Missed", "QPS", "APS", "AUROC"],
        map(_contestant, [card, *card["peers"]]),
    )
    print_text("\nLags are mean days from the end of the turning-point month to the vintage.")


def _signal(signal: dict[str, Any]) -> list[object]:
    unmatched = "false" if signal["false"] else "not yet dated"
    point = formatted(signal["turning_point"], "%Y-%m") or unmatched
    return [signal["kind"], signal["as_of"], f"{signal['period']:%Y-%m}", point, signal["lag_days"]]


def _contestant(card: dict[str, Any]) -> list[object]:
    return [
        card["index"],
        *(formatted(lag, ".0f") for lag in card["mean_lag_days"].values()),
        card["false_signals"],
        card["missed_signals"],
        *(formatted(card[score], ".4f") for score in ("qps", "aps", "auroc")),
    ]
