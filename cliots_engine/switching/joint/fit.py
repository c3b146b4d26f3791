"""Fitting one Markov regime behind several series."""

import warnings
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cliots_engine._arguments import whole_number
from cliots_engine._display import text_table
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.switching.joint._estimation import (
    KNOWN_MONTHS_NEEDED,
    Estimate,
    Gaussian,
    Robust,
    by_em,
)
from cliots_engine.switching.joint._panel import Panel, as_panel
from cliots_engine.switching.joint.filter import JointFilter, filter_panel
from cliots_engine.switching.joint.parameters import JointParameters

_MONTHS_NEEDED = 12
# Mean squared step over variance: 2 for white noise, and 0.1 at an autocorrelation of 0.95.
_LEVEL_RATIO = 0.1


@dataclass(frozen=True, eq=False, repr=False)
class JointFit(JointFilter):
    """A fitted joint model, with its regime probabilities.

    `means` is regimes by series. Regime 0 is the lower: as `known` marks it, unless every series
    is higher there, or else on average over the series in units of their `sigmas`.
    `estimated_by` is "known months" or "EM", and `known_months` counts those given
    for each regime. `mean_errors` are the means' standard errors, taking the regimes as given.
    """

    means: Floats
    sigmas: Floats
    covariance: Floats
    transition: Floats
    expected_durations: Floats
    mean_errors: Floats
    estimated_by: Literal["known months", "EM"]
    known_months: tuple[int, int]
    _estimate: Estimate = field(kw_only=True)

    def draw_parameters(self, rng: np.random.Generator, count: int) -> list[JointParameters]:
        """Draw means from their normal distribution, and transitions from their beta one."""
        return [self._estimate.draw(rng) for _ in range(whole_number("count", count, 0, 10**7))]

    def __repr__(self) -> str:
        return text_table(
            f"Joint switching model, estimated by {self.estimated_by}",
            [
                ("", "regime 0", "regime 1", "sigma"),
                *zip(self._panel.names, *self.means, self.sigmas, strict=True),
                ("months that it lasts", *self.expected_durations),
                ("months known", *self.known_months),
                ("log-likelihood", f"{self.log_likelihood:.3f}"),
            ],
        )


def fit_joint(
    frame: pd.DataFrame | ArrayLike,
    known: pd.Series | ArrayLike | None = None,
    *,
    robust: bool = False,
) -> JointFit:
    """Fit y_t = mu(S_t) + e_t to months by series, with one two-state chain and normal errors.

    With six known months of each regime, the estimates come from the known months alone. With
    fewer they come from EM over all months, in which known ones stay as given. The probabilities
    returned rest on the data alone. For a recession reading from levels, call `nowcast`.

    Args:
        frame: Changes, such as monthly growth. Any value may be missing. A series that looks like
            a level gets a warning, since its regimes would be its early and late years.
        known: Each month's regime: 0 or True for the low one (a recession), 1 or False for the
            high one, and missing where it is not known. A Series is matched by its index.
        robust: The design for series that all fall in a recession. It clips extreme values, gives
            each series its own term of the evidence, discounts their sum for correlation, and
            leans on a weak prior. Its `log_likelihood` is the discounted one.
    """
    panel = as_panel(frame)
    panel.check_each_series(_MONTHS_NEEDED)
    _warn_of_levels(panel)
    design = (Robust if robust else Gaussian)(panel.values)
    labels = _labels(known, panel) * design.seen.any(axis=1, keepdims=True)
    by_series = labels.T @ design.seen
    is_known = labels.sum(axis=0).min() >= KNOWN_MONTHS_NEEDED and (
        # Without a prior, every series needs known months of its own.
        robust or (by_series.min() >= 2 and by_series.sum(axis=0).min() > 2 * len(by_series.T) + 2)
    )
    found = design.from_labels(labels) if is_known else by_em(design, labels)
    estimate = found.low_first(labels)
    labels = labels if estimate is found else labels[:, ::-1]
    parameters = design.in_units(estimate.parameters)
    estimate = replace(estimate, parameters=parameters)
    result = filter_panel(panel, parameters)
    known_low, known_high = map(int, labels.sum(axis=0))
    return JointFit(
        **vars(result),
        means=parameters.means,
        sigmas=parameters.sigmas,
        covariance=parameters.covariance,
        transition=parameters.transition,
        expected_durations=1 / parameters.transition[[0, 1], [1, 0]],
        mean_errors=estimate.mean_errors,
        estimated_by="known months" if is_known else "EM",
        known_months=(known_low, known_high),
        _estimate=estimate,
    )


def _warn_of_levels(panel: Panel) -> None:
    series = (values[~np.isnan(values)] for values in panel.values.T)
    levels = [
        str(name)
        for name, values in zip(panel.names, series, strict=True)
        if np.mean((np.diff(values) / np.ptp(values)) ** 2)
        < _LEVEL_RATIO * np.var(values / np.ptp(values))
    ]
    if levels:
        warnings.warn(
            f"These series look like levels, and fit_joint needs changes: {', '.join(levels)}. "
            "Give np.log(frame).diff(), or call cliots_engine.nowcast, which takes levels.",
            stacklevel=3,
        )


def _labels(known: Any, panel: Panel) -> Floats:
    """Return months by regimes: a one where the month is known to be in that regime."""
    labels = np.zeros((len(panel.values), 2))
    if known is None:
        return labels
    if isinstance(known, pd.Series) and panel.frame is not None:
        if not known.index.is_unique or (len(known) and not known.index.isin(panel.index).any()):
            raise EngineError("known does not share the frame's index. Give it the same labels.")
        known = known.astype(object).reindex(panel.index)
    regimes = np.asarray(known)
    if regimes.dtype.kind in "bO" and regimes.ndim == 1:
        regimes = np.array([_regime(cell) for cell in regimes], dtype=object)
    if regimes.shape != panel.rows.shape:
        raise EngineError(
            f"known has shape {regimes.shape}. Give one value a month, {len(panel.rows)} in all."
        )
    labels[panel.rows] = np.column_stack([regimes == 0, regimes == 1])
    if (odd := (regimes != 0) & (regimes != 1) & (regimes == regimes)).any():
        raise EngineError(
            f"known holds {regimes[odd].tolist()[0]!r}. Give 0, 1, or a missing value."
        )
    return labels


def _regime(cell: Any) -> Any:
    if isinstance(cell, bool | np.bool_):
        return 0 if cell else 1
    return np.nan if pd.isna(cell) else cell
