"""The real-time record of the default index, of its peers, and of designs one step away."""

from dataclasses import replace
from typing import Any

from benchmarks.processes import archive_home
from cliots_engine.cycle import DecisionRule
from flows.backtest import backtest
from flows.runtime.steps import Steps
from tasks.index.context import Context
from tasks.index.definition import Definition


def neighbours(seri: Definition) -> dict[str, dict[str, Any]]:
    """Return each design's changes to the default."""
    *paper, sales, claims = seri.components

    def screening(**limits: float) -> dict[str, Any]:
        return {"training": seri.training.model_copy(update=limits)}

    return {
        "Without initial claims": {"components": (*paper, sales)},
        "Without real sales": {"components": (*paper, claims)},
        "Without either": {"components": tuple(paper)},
        "screen_below = 4": screening(screen_below=4),
        "screen_below = 6": screening(screen_below=6),
        "screen_above = 2.5": screening(screen_above=2.5),
        "screen_above = 4": screening(screen_above=4),
        "Both thresholds 0.45": {"rule": DecisionRule(0.45, 0.45)},
        "Both thresholds 0.55": {"rule": DecisionRule(0.55, 0.55)},
        "exit = 0.4": {"rule": DecisionRule(exit=0.4)},
        "entry_months = 2": {"rule": DecisionRule(entry_months=2)},
    }


def print_row(name: str, card: dict[str, Any]) -> None:
    lags = [f"{lag:.0f}" for lag in card["mean_lag_days"].values()]
    scores = [f"{card[key]:.4f}" if card[key] else "" for key in ("qps", "aps", "auroc")]
    years = [str(signal["as_of"].year) for signal in card["signals"] if signal["false"]][::2]
    print(f"| {' | '.join([name, *lags, ', '.join(years) or 'none', *scores])} |", flush=True)


def main() -> None:
    print("| Design | Start lag | End lag | False signals | QPS | APS | AUROC |")
    with archive_home() as home:
        context = Context.load(home, "seri")
        default = backtest(Steps(), context, None, None, False)
        for card in [default, *default["peers"]]:
            print_row(card["index"], card)
        for name, changes in neighbours(context.definition).items():
            changed = replace(context, definition=context.definition.model_copy(update=changes))
            print_row(name, backtest(Steps(), changed, None, None, False))


if __name__ == "__main__":
    main()
