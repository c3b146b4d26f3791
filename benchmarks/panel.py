"""The record abroad: fifteen economies, replayed by `cliots backtest` from TOML files alone."""

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.measure import reference_data, show
from cliots_engine.cycle import Chronology
from flows.backtest import backtest
from flows.runtime.steps import Steps
from tasks.ingest.store import load_sources
from tasks.run.context import Context
from tasks.settings import load_settings
from tasks.sources import ReadOptions
from tasks.studies.backtest.plan import TWO_QUARTERS
from tasks.studies.backtest.scorecard import Card, Scorecard
from warehouse.reader import open_reader
from warehouse.writer import open_writer

COMPONENTS = {
    "ip": "lag_months = 2",
    "unemployment": "lag_months = 1, sign = -1",
    "retail": "lag_months = 2",
    "construction": "lag_months = 2",
    "employment": "lag_months = 1",
    "exports": "lag_months = 2",
    "imports": "lag_months = 2",
    "business_confidence": 'lag_months = 0, transform = "difference"',
    "consumer_confidence": 'lag_months = 0, transform = "difference"',
    "gdp": "lag_months = 2",
}
LEADING = ("long_rate", "short_rate", "shares")


def read(name: str, economy: str) -> pd.DataFrame:
    table = pd.read_csv(reference_data() / "panel" / name)
    return table[table["economy"] == economy].drop(columns="economy")


def index_file(economy: str, series: set[str]) -> str:
    recessions = read("recessions.csv", economy).itertuples()
    listed = (f'{{ peak = "{r.peak}", trough = "{r.trough}" }}' for r in recessions)
    tables = (f'{{ series = "{s}", {keys} }}' for s, keys in COMPONENTS.items() if s in series)
    return "\n".join(
        [
            'method = "joint"',
            f"chronology.recessions = [{', '.join(listed)}]",
            f"components = [{', '.join(tables)}]",
            *(
                f'leading.{s} = {{ series = "{s}", lag_months = 0 }}'
                for s in LEADING
                if s in series
            ),
        ]
    )


@contextmanager
def home_of(economy: str) -> Iterator[Context]:
    """Yield a temporary home that holds one economy's series and its index."""
    monthly = read("monthly.csv.gz", economy).pivot(
        index="period", columns="series", values="value"
    )
    with TemporaryDirectory() as folder:
        home = Path(folder)
        monthly.to_csv(home / "monthly.csv")
        read("gdp.csv", economy).rename(columns={"value": "gdp"}).to_csv(
            home / "gdp.csv", index=False
        )
        (home / "panel.toml").write_text(index_file(economy, {*monthly.columns, "gdp"}))
        files = [str(home / name) for name in ("monthly.csv", "gdp.csv")]
        with open_writer(home) as warehouse, warehouse.transaction():
            load_sources(warehouse, load_settings(home), files, ReadOptions(), ())
        yield Context.load(home, str(home / "panel.toml"))


def replay(context: Context, economy: str) -> Scorecard:
    first, last = (date.fromisoformat(f"{m}-01") for m in read("windows.csv", economy).iloc[0])
    return backtest(Steps(), context, first, last, True)


def readings(context: Context) -> pd.DataFrame:
    """Return each replayed probability, and whether the month before its day was a recession."""
    with open_reader(context.home) as warehouse:
        days = warehouse.frame("SELECT as_of, value FROM backtests WHERE index_name = 'panel'")
    chronology: Chronology = context.definition.chronology.listed()
    months = days["as_of"].to_numpy("datetime64[M]") - 1
    return days.assign(recession=chronology.in_recession(months))


def false_starts(card: Card) -> int:
    """Count the starts beyond the first for each recession, the most recent ones too."""
    first = {recession.signalled for recession in card.recessions}
    return sum(s.kind == "start" and s.as_of not in first for s in card.signals)


def print_totals(name: str, cards: Sequence[Card], years: float, total: int) -> None:
    """Score on all `total` recessions: one from before a contestant had data is missed."""
    recessions = [recession for card in cards for recession in card.recessions]
    lags = [r.lag_days for r in recessions if r.lag_days is not None]
    in_2020 = [r.signalled is not None for r in recessions if r.trough and r.trough.year == 2020]
    capped = sum((card.capped_lag_days or 0) * len(card.recessions) for card in cards)
    capped += 365 * (total - len(recessions))
    false = sum(map(false_starts, cards))
    show(f"{name}: found", f"{len(lags)} of {total}")
    show("  in 2020", f"{sum(in_2020)} of {len(in_2020)}")
    show("  false signals; in an economy's decade", f"{false}; {10 * false / years:.2f}")
    show(
        "  capped lag; median lag of those found, days",
        f"{capped / total:.0f}; {median(lags):.0f}",
    )


def cpu_seconds() -> float:
    """Return the processor time of this process and its workers, which other load hardly sways."""
    return sum(os.times()[:4])


def statsmodels_seconds() -> float:
    """Return the mean time of one fit, over the growth of production in three economies."""
    from statsmodels.tsa.api import MarkovRegression

    tables = (read("monthly.csv.gz", economy) for economy in ("DEU", "FRA", "USA"))
    levels = (np.log(t["value"][t["series"] == "ip"].to_numpy()) for t in tables)
    models = [MarkovRegression(y[3:] - y[:-3], 2) for y in levels]
    models[0].fit()
    start = cpu_seconds()
    fits = [model.fit() for model in models * 3]
    return (cpu_seconds() - start) / len(fits)


def main() -> None:
    warnings.simplefilter("ignore")
    cards, days, seconds = [], [], 0.0
    for economy in pd.read_csv(reference_data() / "panel/windows.csv")["economy"]:
        with home_of(economy) as context:
            start = cpu_seconds()
            cards.append(card := replay(context, economy))
            seconds += cpu_seconds() - start
            days.append(readings(context))
        show(
            f"{economy}: found; false",
            f"{card.found} of {len(card.recessions)}; {false_starts(card)}",
        )
    months, total = pd.concat(days), sum(len(card.recessions) for card in cards)
    print_totals("cliots", cards, len(months) / 12, total)
    show("  QPS", f"{((months['value'] - months['recession']) ** 2).mean():.3f}")
    show("  months without a reading", f"{sum(len(c.skipped) for c in cards)} of {len(months)}")
    for low, high in ((0.6, 0.8), (0.8, 1.0)):
        right = months["recession"][months["value"].between(low, high)]
        show(
            f"  readings of {low:.0%} to {high:.0%} in a recession",
            f"{right.mean():.0%} of {len(right)}",
        )
    rule = [peer for card in cards for peer in card.peers if peer.index == TWO_QUARTERS]
    peaks = ({r.peak for r in peer.recessions} for peer in rule)
    found = [
        bool(r.signalled)
        for card, own in zip(cards, peaks, strict=True)
        for r in card.recessions
        if r.peak in own
    ]
    show("  found, of those for which there is GDP", f"{sum(found)} of {len(found)}")
    print_totals(TWO_QUARTERS, rule, len(months) / 12, total)
    peer = statsmodels_seconds()
    show("The replays; one statsmodels fit, CPU s", f"{seconds:.1f}; {peer:.2f}")
    show("The replays in statsmodels fits (target: at most 200)", f"{seconds / peer:.0f}")


if __name__ == "__main__":
    main()
