"""`fit_switching`, with all its starts, against statsmodels and hmmlearn on real components."""

import logging
import sys
import time
import timeit
import warnings
from collections.abc import Callable
from functools import partial
from importlib.resources import files

import numpy as np
import pandas as pd
from hmmlearn.hmm import GaussianHMM
from statsmodels.tsa.api import MarkovAutoregression, MarkovRegression

from benchmarks.measure import show
from cliots_engine.arrays import Floats
from cliots_engine.switching import SwitchingModel, filter_switching, fit_switching

# Span in months, and sign.
COMPONENTS = {"UNRATE": (5, -1), "IPMANSICS": (3, 1), "HWI": (3, 1), "USCONS": (3, 1)}
LEAST_RATIO = 100
MOST_SHORTFALL = 0.001
# Each option that statsmodels has too, and whether the last value drives the transitions.
OPTIONS = {
    "Variances": (SwitchingModel(variance="switching"), False),
    "Three regimes": (SwitchingModel(regimes=3), False),
    "Three regimes, variances": (SwitchingModel(regimes=3, variance="switching"), False),
    "AR(2), intercept form": (SwitchingModel(order=2), False),
    "AR(1), mean form": (SwitchingModel(order=1, form="mean"), False),
    "AR(4), mean form": (SwitchingModel(order=4, form="mean"), False),
    "Covariate": (SwitchingModel(), True),
}
LEAST_OPTION_RATIO = 10


def cpu_seconds(work: Callable[[], object], repeats: int) -> float:
    """Return the least CPU time. On a busy machine, wall time would favour the shorter task."""
    return min(timeit.repeat(work, number=1, repeat=repeats, timer=time.process_time))


def bundled_levels() -> pd.DataFrame:
    """Return the bundled FRED-MD vintage."""
    with files("tasks").joinpath("sources/snapshot/2026-08.csv.gz").open("rb") as file:
        return pd.read_csv(file, compression="gzip", index_col="period")


def growth(levels: pd.DataFrame, name: str, last: str) -> Floats:
    """Return a component from 1965, without its gaps, which neither peer can skip."""
    span, sign = COMPONENTS[name]
    return sign * levels[name].apply(np.log).diff(span).loc["1965-01":last].dropna().to_numpy()


def fit_statsmodels(y: Floats, model: SwitchingModel, covariate: Floats | None = None) -> float:
    """Fit the same model, from statsmodels' one default start."""
    order = model.order
    options: dict[str, object] = {"switching_variance": model.variance == "switching"}
    if covariate is not None:
        options["exog_tvtp"] = np.column_stack([np.ones(len(y)), covariate])
    if model.form == "mean":
        peer = MarkovAutoregression(y, model.regimes, order, switching_ar=False, **options)
        return float(peer.fit().llf)
    if order:
        lags = np.column_stack([y[order - lag : -lag] for lag in range(1, order + 1)])
        options |= {"exog": lags, "switching_exog": False}
    return float(MarkovRegression(y[order:], model.regimes, **options).fit().llf)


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
        gains.append(fit_switching(y).log_likelihood - fit_statsmodels(y, SwitchingModel()))
        ours = cpu_seconds(partial(fit_switching, y), repeats=100)
        peer = cpu_seconds(partial(fit_statsmodels, y, SwitchingModel()), repeats=2)
        hmm = cpu_seconds(partial(fit_hmmlearn, y), repeats=2)
        seconds.append((ours, peer, hmm))
        show(
            f"  {name}: ms for ours, statsmodels, hmmlearn; log-likelihood gain",
            f"{ours * 1e3:.2f}, {peer * 1e3:.0f}, {hmm * 1e3:.0f}; {gains[-1]:+.6f}",
        )
    ours, peer, hmm = np.sum(seconds, axis=0)
    show(f"  All four: times as fast as statsmodels (target {LEAST_RATIO})", f"{peer / ours:.0f}")
    show("  All four: times as fast as hmmlearn", f"{hmm / ours:.0f}")
    filtering = cpu_seconds(partial(filter_switching, y, fit_switching(y).parameters), repeats=100)
    show(f"  filter_switching on {len(y)} months, ms", f"{filtering * 1e3:.2f}")
    return bool(peer / ours >= LEAST_RATIO and min(gains) >= -MOST_SHORTFALL)


def compare_option(levels: pd.DataFrame, option: str) -> bool:
    """Print one option's figures over the four components, and return whether they suffice."""
    model, driven = OPTIONS[option]
    seconds, gains = [], []
    for name in COMPONENTS:
        # In percent, since statsmodels does not standardise and fares worse on small numbers.
        y = 100 * growth(levels, name, "2019-12")
        covariate = np.append(0.0, y[:-1]) if driven else None
        fit = partial(fit_switching, y, model, covariate=covariate)
        start = time.process_time()
        height = fit_statsmodels(y, model, covariate)
        peer = time.process_time() - start
        gains.append(fit().log_likelihood - height)
        seconds.append((cpu_seconds(fit, repeats=3), peer))
    ours, peer = np.sum(seconds, axis=0)
    least = min(theirs / own for own, theirs in seconds)
    show(
        f"  {option}: ms a fit; ratio (least); least gain",
        f"{ours * 1e3 / len(seconds):.1f}; {peer / ours:.0f} ({least:.0f}); {min(gains):+.6f}",
    )
    return bool(peer / ours >= LEAST_OPTION_RATIO) and min(gains) >= -MOST_SHORTFALL


def main() -> None:
    # The peers' complaints about convergence would break up the table.
    warnings.simplefilter("ignore")
    logging.getLogger("hmmlearn").setLevel(logging.ERROR)
    levels = bundled_levels()
    met = [compare(levels, last) for last in ("2000-12", levels.index[-1])]
    print(f"Options against statsmodels, 1965-01 to 2019-12 (target {LEAST_OPTION_RATIO} times)")
    met += [compare_option(levels, option) for option in OPTIONS]
    if not all(met):
        sys.exit("The target was missed.")


if __name__ == "__main__":
    main()
