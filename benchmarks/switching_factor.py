"""`fit_switching_factor`, with all its starts, against statsmodels' model without switching."""

import sys
import warnings
from functools import partial

import numpy as np
import pandas as pd
from statsmodels.tsa.api import DynamicFactor

from benchmarks.measure import show
from benchmarks.switching import bundled_levels, cpu_seconds
from cliots_engine import fit_switching_factor

SERIES = ["INDPRO", "W875RX1", "CMRMTSPLx", "PAYEMS"]


def fit_statsmodels(changes: pd.DataFrame) -> None:
    """The same factor and errors, from one start. By default it stops after 50 steps."""
    centred = (changes - changes.mean()).to_numpy()
    DynamicFactor(centred, k_factors=1, factor_order=2, error_order=2).fit(disp=False)


def compare(changes: pd.DataFrame) -> float:
    """Print one sample's figures, and return our time as a multiple of the peer's."""
    limits = fit_switching_factor(changes).parameters.limits
    assert limits is not None
    ours = cpu_seconds(partial(fit_switching_factor, changes), repeats=3)
    # The peer gets the series both as given and as we clip them, and the faster counts.
    peer = min(
        cpu_seconds(partial(fit_statsmodels, given), repeats=2)
        for given in (changes, changes.clip(limits[0], limits[1], axis=1))
    )
    label = f"1967-02 to {changes.index[-1]}: s for ours, statsmodels; ratio (target 1)"
    show(label, f"{ours:.2f}, {peer:.2f}; {ours / peer:.2f}")
    return ours / peer


def main() -> None:
    # The peer's complaints about convergence would break up the table.
    warnings.simplefilter("ignore")
    changes = 100 * bundled_levels()[SERIES].apply(np.log).diff().loc["1967-02":]
    if max(compare(changes.loc[:"2019-12"]), compare(changes)) > 1:
        sys.exit("The target was missed.")


if __name__ == "__main__":
    main()
