"""Whole backtests, with their peers and warehouse reads, against statsmodels' fit."""

import warnings
from functools import partial
from statistics import fmean

import numpy as np

from benchmarks.economies import US_DAYS, US_MONTHS, home_with
from benchmarks.measure import best_seconds, show
from flows.backtest import backtest
from flows.runtime.steps import Steps
from tasks.index.prepare.growth import take_growth
from tasks.run.context import Context
from warehouse.reader import open_reader
from warehouse.snapshots import read_snapshots, vintage_dates


def statsmodels_seconds(context: Context) -> float:
    """Return the mean time of one fit, over the components of three vintages of the replay."""
    # Imported here, or each worker of the replay would import it too.
    from statsmodels.tsa.api import MarkovRegression

    definition = context.definition
    with open_reader(context.home) as warehouse:
        days = vintage_dates(warehouse, definition.series_ids)
        days = days[len(days) // 6 :: len(days) // 3]
        snapshots = list(read_snapshots(warehouse, definition.series_ids, days))
    growths = [
        take_growth(component, snapshot, definition.training.start).values
        for snapshot in snapshots
        for component in definition.components
        if component.series in snapshot.levels
    ]
    models = [MarkovRegression(y[~np.isnan(y)], 2) for y in growths]
    return fmean(best_seconds(model.fit, repeats=1, warm_up=False) for model in models)


def measure(vintages: str, index: str, *, every_vintage: bool) -> None:
    with home_with(vintages) as home:
        context = Context.load(home, index)
        replay = partial(backtest, Steps(), context, None, None, False, every_vintage)
        card = replay()
        # In turns, so that a slow spell of the machine does not fall on one side alone.
        turns = [
            (best_seconds(replay, 1, warm_up=False), statsmodels_seconds(context)) for _ in range(4)
        ]
    seconds, peer = map(min, zip(*turns, strict=True))
    show(f"{index} on {card.vintages} vintages, with seri-2002 and Sahm, s", f"{seconds:.1f}")
    show("One statsmodels fit, s", f"{peer:.2f}")
    show("The replay in statsmodels fits (target: under 40)", f"{seconds / peer:.0f}")


def main() -> None:
    warnings.simplefilter("ignore")
    measure(US_MONTHS, "seri", every_vintage=False)
    measure(US_DAYS, "us", every_vintage=True)


if __name__ == "__main__":
    main()
