"""The tables of docs/record.md: both methods in the US, and the joint model in Germany."""

from dataclasses import replace
from datetime import date
from pathlib import Path

from benchmarks.economies import GERMAN_DAYS, US_DAYS, US_MONTHS, US_RATES, home_with
from flows.backtest import backtest
from flows.runtime.steps import Steps
from tasks.run.context import Context
from tasks.studies.backtest.scorecard import Card, Scorecard


def print_row(name: str, card: Card) -> None:
    cells = [name, *(f"{lag:.0f}" for lag in vars(card.mean_lag_days).values())]
    years = [str(signal.as_of.year) for signal in card.signals if signal.false][::2]
    cells += [", ".join(years) or "none", f"{card.qps:.4f}" if card.qps else ""]
    if isinstance(card, Scorecard):
        cells += [f"{card.vintages} days, {len(card.skipped)} without a reading", str(card.margin)]
        cells.append(str([signal.lag_days for signal in card.signals if not signal.false]))
    print(f"| {' | '.join(cells)} |", flush=True)


def print_record(home: Path, index: str, start: date | None, *, every_vintage: bool) -> None:
    card = backtest(Steps(), Context.load(home, index), start, None, False, every_vintage)
    print(f"\nFrom {card.from_}, {'every release day' if every_vintage else 'once a month'}:")
    for contestant in [card, *card.peers]:
        print_row(contestant.index, contestant)


def main() -> None:
    print("| Design | Start lag | End lag | False signals | QPS |")
    with home_with(US_DAYS, US_RATES) as home:
        for index in ("us", "seri"):
            for start in (None, date(1999, 8, 1)):
                print_record(home, index, start, every_vintage=True)
    with home_with(GERMAN_DAYS) as home:
        for every_vintage in (False, True):
            print_record(home, "germany", date(2005, 12, 1), every_vintage=every_vintage)
    with home_with(US_MONTHS) as home:
        for index in ("us", "seri"):
            print_record(home, index, None, every_vintage=False)
        context = Context.load(home, "seri")
        fewer = context.definition.model_copy(
            update={"components": context.definition.components[:-1]}
        )
        card = backtest(Steps(), replace(context, definition=fewer), None, None, False)
        print_row("seri without initial claims", card)


if __name__ == "__main__":
    main()
