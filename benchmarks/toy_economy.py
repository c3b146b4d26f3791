"""An invented economy whose index is quick to fit and crosses exactly when it is told to."""

import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

_RECESSIONS = [("1990-07", "1991-06"), ("1995-03", "1996-02"), ("2001-03", "2002-01")]
_GROWTH = {"+": 0.4, "-": -1.2, ".": np.nan}


def write_index(home: Path, *, names: tuple[str, ...] = ("Output",), extra: str = "") -> None:
    """Make `toy` the home's default index. Its components read the series S0, S1 and so on."""
    recessions = ", ".join(f'{{peak = "{p}", trough = "{t}"}}' for p, t in _RECESSIONS)
    components = "".join(
        f'[[components]]\nname = {json.dumps(name)}\nseries = "S{number}"\nspan = 1\n'
        "false_signal_risk = 0\nmissed_signal_risk = 0\n"
        for number, name in enumerate(names)
    )
    (home / "indexes").mkdir(parents=True, exist_ok=True)
    (home / "indexes" / "toy.toml").write_text(
        f"min_components = 1\nchronology.recessions = [{recessions}]\ntraining.screen = false\n"
        f"{extra}\n{components}"
    )
    (home / "cliots.toml").write_text('index = "toy"\n')


def write_vintage(folder: Path, months: str, others: Mapping[str, str] | None = None) -> Path:
    """Write a FRED-MD file, named for the month after its last.

    `months` runs from January 2007: `+` is growth, `-` a fall and `.` a missing value. It gives
    S0, and `others` gives more series, in strings of the same length.
    """
    history = pd.period_range("1985-01", "2006-12", freq="M")
    past = "".join(
        "-" if any(peak < str(month) <= trough for peak, trough in _RECESSIONS) else "+"
        for month in history
    )
    periods = pd.period_range(history[0], periods=len(past + months), freq="M")
    levels = {}
    for seed, (name, signs) in enumerate({"S0": months, **(others or {})}.items()):
        noise = np.random.default_rng(seed).normal(0, 0.25, len(periods))
        noise[len(past) :] = 0
        growth = np.array([_GROWTH[sign] for sign in past + signs]) + noise
        levels[name] = (100 * np.exp(np.cumsum(growth) / 100)).round(4)
    table = pd.DataFrame(levels, [f"{period.month}/1/{period.year}" for period in periods])
    path = folder / f"{periods[-1] + 1}.csv"
    header = f"sasdate,{','.join(levels)}\nTransform:{',5' * len(levels)}\n"
    path.write_text(header + table.to_csv(header=False))
    return path
