"""The switching factor model's regime probabilities at known parameters."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cliots_engine._arguments import whole_number
from cliots_engine._display import text_table
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.switching._recursions import infer, run_on
from cliots_engine.switching.factor._kim import System, kim_filter
from cliots_engine.switching.factor.parameters import FactorParameters
from cliots_engine.switching.joint._panel import Panel, as_panel


@dataclass(frozen=True, eq=False, repr=False)
class FactorFilter:
    """P(S_t | months through t) in `filtered`, and P(S_t | all months) in `smoothed`.

    Both are months by regimes. `factor` is the expected c_t, given the months through t. All three
    have the index of a frame, and are arrays otherwise.
    """

    log_likelihood: float
    filtered: Any
    smoothed: Any
    factor: Any
    parameters: FactorParameters

    def ahead(self, months: int) -> Floats:
        """Return regime probabilities for 1 to `months` after the last row, months by regimes."""
        months = whole_number("months", months, 1, 100_000)
        return run_on(np.asarray(self.filtered)[-1], self.parameters.transition, months)

    def __repr__(self) -> str:
        rows = [
            ("last probability of regime 0", float(np.asarray(self.filtered)[-1, 0])),
            ("last factor", float(np.asarray(self.factor)[-1])),
            ("log-likelihood", f"{self.log_likelihood:.3f}"),
        ]
        return text_table("Switching factor filter", rows)


def filter_switching_factor(
    changes: pd.DataFrame | ArrayLike, parameters: FactorParameters
) -> FactorFilter:
    """Run Kim's filter and smoother at given parameters, such as those of an earlier fit.

    The filter starts from the model's long-run distribution. It skips a missing value, and a month
    with none keeps the prediction. Its likelihood is an approximation: each month, the paths that
    end in the same regime are merged.

    Args:
        changes: Months by series, in the order of the parameters.
        parameters: The model's, with the centres and limits to apply to `changes`.

    References:
        Kim, C.-J. (1994). Dynamic linear models with Markov-switching. Journal of Econometrics
        60, 1-22.
    """
    if not isinstance(parameters, FactorParameters):
        raise EngineError(
            f"parameters is a {type(parameters).__name__}. "
            "Give FactorParameters, such as a fit's `parameters`."
        )
    return filter_panel(as_panel(changes), parameters)


def filter_panel(panel: Panel, parameters: FactorParameters) -> FactorFilter:
    """Filter checked input."""
    values, sigmas = panel.values, parameters.sigmas
    if values.shape[1] != len(sigmas):
        raise EngineError(
            f"There are {values.shape[1]} series, and parameters for {len(sigmas)}. "
            "Give the series that were fitted, in the same order."
        )
    if parameters.limits is not None:
        values = np.clip(values, *parameters.limits)
    # In units of its sigma, no series is too large or too small to square.
    system = System(
        parameters.transition,
        parameters.intercepts,
        parameters.loadings / sigmas[:, None],
        parameters.autoregressions,
        np.ones(len(sigmas) + 1),
    )
    run = kim_filter(np.ascontiguousarray((values - parameters.centres) / sigmas), system)
    # Given each regime's density, the rest is Hamilton's filter and its smoother.
    found = infer(run.log_densities, parameters.transition[None])
    factor = run.factor[panel.rows]
    return FactorFilter(
        found.log_likelihood - float(np.isfinite(values).sum(axis=0) @ np.log(sigmas)),
        panel.labelled(found.filtered),
        panel.labelled(found.smoothed),
        factor if panel.frame is None else pd.Series(factor, panel.index, name="factor"),
        parameters,
    )
