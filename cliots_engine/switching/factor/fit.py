"""Fitting the Markov-switching dynamic factor model."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from cliots_engine._arguments import between, one_of
from cliots_engine._display import text_table
from cliots_engine._sample import checked
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.switching._coordinates import standardised
from cliots_engine.switching.factor._health import assess
from cliots_engine.switching.factor._kim import FACTOR_TERMS
from cliots_engine.switching.factor._search import search
from cliots_engine.switching.factor.filter import FactorFilter, filter_panel
from cliots_engine.switching.factor.parameters import FactorParameters
from cliots_engine.switching.health import SwitchingHealth
from cliots_engine.switching.joint._panel import Panel, as_panel

_METHOD = "the switching factor model"
_MONTHS_NEEDED = 36
_MOST_SERIES = 12  # The time grows with the third to fourth power of their number.
_SIGMAS_PER_MEDIAN_DEVIATION = 1.4826


@dataclass(frozen=True, eq=False, repr=False)
class FactorFit(FactorFilter):
    """A fitted factor model, with its regime probabilities. Regime 0 has the lower factor.

    The factor is turned so that the series rise with it on the whole. `means` is regimes by series:
    what each would average, once clipped, if a regime lasted for ever. `health.separation` is the
    gap between the factor's intercepts. Read `health` before trusting any of it.
    """

    means: Floats
    transition: Floats
    expected_durations: Floats
    health: SwitchingHealth
    _names: list[str] = field(kw_only=True)

    def __repr__(self) -> str:
        found = self.parameters
        rows = [
            ("", "regime 0", "regime 1", "loading", "sigma"),
            *zip(self._names, *self.means, found.loadings.sum(axis=1), found.sigmas, strict=True),
            ("factor's intercept", *found.intercepts),
            ("months that it lasts", *self.expected_durations),
            ("log-likelihood", f"{self.log_likelihood:.3f}"),
        ]
        return f"{text_table('Switching factor model', rows)}\n\n{self.health}"


def fit_switching_factor(
    changes: pd.DataFrame | ArrayLike,
    *,
    lagging: Iterable[Hashable] = (),
    clip: float | None = 3.0,
    least_duration: float = 6.0,
) -> FactorFit:
    """Fit one common factor, whose growth has two regimes, by maximum likelihood.

    With y_i a series less its mean, S a Markov chain and v and u independent standard normals:

        c_t  = mu(S_t) + phi_1 c_(t-1) + phi_2 c_(t-2) + v_t
        y_it = gamma_i c_t + e_it
        e_it = psi_i1 e_i(t-1) + psi_i2 e_i(t-2) + sigma_i u_it

    Left free, the likelihood spends a regime on a few extreme months, such as those of 2020.
    `clip` and `least_duration` prevent that, and the fixed starts all look like business cycles.

    Args:
        changes: Months by 2 to 12 series, such as 100 times their log changes. Each needs 36
            values. Any may be missing, and so is a date that has no row.
        lagging: The series that also load on c_(t-1) and c_(t-2), as payrolls do: column names, or
            positions in an array.
        clip: How many standard deviations from its median a value may lie before it is clipped.
            The deviation is 1.4826 times the median absolute one. None clips nothing.
        least_duration: The fewest months that either regime may last on average.

    References:
        Chauvet, M. (1998). An econometric characterization of business cycle dynamics with factor
        structure and regime switching. International Economic Review 39, 969-996.
        Kim, C.-J. and Nelson, C. R. (1999). State-Space Models with Regime Switching. MIT Press.
    """
    least_duration = between("least_duration", least_duration, 1, 100)
    panel = as_panel(changes)
    names = _checked_names(panel)
    free = _free_loadings(panel, lagging)
    limits = None if clip is None else _limits(panel.values, between("clip", clip, 1, 1e6))
    values = panel.values if limits is None else np.clip(panel.values, *limits)
    columns, units = zip(*map(standardised, values.T), strict=True)
    centres, deviations = np.array([(each.mean, each.deviation) for each in units]).T

    maximum = search(np.column_stack(columns), free, least_duration)
    system = maximum.system
    parameters = FactorParameters(
        transition=system.transition,
        intercepts=system.intercepts,
        factor_autoregression=system.autoregressions[0],
        loadings=system.loadings * deviations[:, None],
        error_autoregressions=system.autoregressions[1:],
        sigmas=np.sqrt(system.variances[1:]) * deviations,
        centres=centres,
        limits=limits,
    )
    result = filter_panel(panel, parameters)
    factor_means = parameters.intercepts / (1 - parameters.factor_autoregression.sum())
    return FactorFit(
        **vars(result),
        means=centres + np.outer(factor_means, parameters.loadings.sum(axis=1)),
        transition=parameters.transition,
        expected_durations=1 / parameters.transition[[0, 1], [1, 0]],
        health=assess(values[panel.rows], names, np.asarray(result.smoothed), maximum),
        _names=names,
    )


def _checked_names(panel: Panel) -> list[str]:
    """Check each series, and return their names for messages."""
    if not 2 <= len(panel.names) <= _MOST_SERIES:
        raise EngineError(
            f"There are {len(panel.names)} series; {_METHOD} takes 2 to {_MOST_SERIES}. "
            "Give months by series, and use fit_switching for one series or fit_joint for many."
        )
    names = [f"Series {name}" if panel.frame is None else str(name) for name in panel.names]
    for name, column in zip(names, panel.values.T, strict=True):
        checked(pd.Series(column, name=name), method=_METHOD, minimum=_MONTHS_NEEDED, gaps=True)
    return names


def _free_loadings(panel: Panel, lagging: Iterable[Hashable]) -> NDArray[np.bool_]:
    """Mark the loadings to estimate, series by lags."""
    free = np.zeros((len(panel.names), FACTOR_TERMS), dtype=np.bool_)
    free[:, 0] = True
    for name in [lagging] if isinstance(lagging, str) or not np.iterable(lagging) else lagging:
        one_of("A lagging series", name, panel.names)
        free[panel.names.index(name)] = True
    if free.all():
        raise EngineError("Every series is lagging. Leave one out, to set the factor's timing.")
    return free


def _limits(values: Floats, clip: float) -> Floats:
    median = np.nanmedian(values, axis=0)
    distances = np.abs(values - median)
    typical, large = np.nanquantile(distances, [0.5, 0.99], axis=0)
    # A rounded series may be unchanged in most months, and then has no median deviation.
    ordinary = [standardised(column)[1].deviation for column in values.T]
    deviation = np.where(typical > 1e-9 * large, _SIGMAS_PER_MEDIAN_DEVIATION * typical, ordinary)
    limits: Floats = median + np.outer([-clip, clip], deviation)
    return limits
