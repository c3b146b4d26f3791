"""`fit_switching`, with all its starts, against statsmodels and hmmlearn on real components."""

import logging
import sys
import warnings
from functools import partial
from importlib.resources import files

import numpy as np
import pandas as pd
from hmmlearn.hmm import GaussianHMM
from statsmodels.tsa.api import MarkovRegression

from benchmarks.measure import best_seconds, show
from cliots_engine.arrays import Floats
from cliots_engine.switching import filter_switching, fit_switching

# Span in months, and sign.
COMPONENTS = {"UNRATE": (5, -1), "IPMANSICS": (3, 1), "HWI": (3, 1), "USCONS": (3, 1)}
LEAST_RATIO = 100
MOST_SHORTFALL = 0.001


def growth(levels: pd.DataFrame, name: str, last: str) -> Floats:
    """Return a component from 1965, without its gaps, which neither peer can skip."""
    span, sign = COMPONENTS[name]
    return sign * levels[name].apply(np.log).diff(span).loc["1965-01":last].dropna().to_numpy()


def fit_statsmodels(y: Floats) -> float:
    return float(MarkovRegression(y, 2).fit().llf)


def fit_hmmlearn(y: Floats) -> None:
    """One EM start. Its variance prior assumes unit scale, so the series is standardised."""
    model = GaussianHMM(2, covariance_type="tied", n_iter=500, tol=1e-4, random_state=0)
    model.fit((y / y.std())[:, None])


def compare(levels: pd.DataFrame, last: str) -> bool:
    """Print one sample's figures, and return whether they meet the target."""
    print(f"1965-01 to {last}")
    seconds, gains = [], []
    for name in COMPONENTS:
        y = growth(levels, name, last)
        gains.append(fit_switching(y).log_likelihood - fit_statsmodels(y))
        ours = best_seconds(partial(fit_switching, y), repeats=100)
        peer = best_seconds(partial(fit_statsmodels, y), repeats=3, warm_up=False)
        hmm = best_seconds(partial(fit_hmmlearn, y), repeats=3)
        seconds.append((ours, peer, hmm))
        show(
            f"  {name}: ms for ours, statsmodels, hmmlearn; log-likelihood gain",
            f"{ours * 1e3:.2f}, {peer * 1e3:.0f}, {hmm * 1e3:.0f}; {gains[-1]:+.6f}",
        )
    ours, peer, hmm = np.sum(seconds, axis=0)
    show(f"  All four: times as fast as statsmodels (target {LEAST_RATIO})", f"{peer / ours:.0f}")
    show("  All four: times as fast as hmmlearn", f"{hmm / ours:.0f}")
    filtering = best_seconds(partial(filter_switching, y, fit_switching(y).parameters), repeats=100)
    show(f"  filter_switching on {len(y)} months, ms", f"{filtering * 1e3:.2f}")
    return bool(peer / ours >= LEAST_RATIO and min(gains) >= -MOST_SHORTFALL)


def main() -> None:
    # The peers' complaints about convergence would break up the table.
    warnings.simplefilter("ignore")
    logging.getLogger("hmmlearn").setLevel(logging.ERROR)
    with files("tasks").joinpath("sources/snapshot/2026-08.csv.gz").open("rb") as file:
        levels = pd.read_csv(file, compression="gzip", index_col="period")
    met = [compare(levels, last) for last in ("2000-12", levels.index[-1])]
    if not all(met):
        sys.exit("The target was missed.")


if __name__ == "__main__":
    main()
