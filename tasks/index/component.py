"""Fitting one component, and counting its risks against the record."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats
from cliots_engine.cycle import Chronology, DecisionRule, extreme_months, judge_signals
from cliots_engine.cycle.signals import SignalRecord
from cliots_engine.errors import EngineError
from cliots_engine.switching import (
    SwitchingFilter,
    SwitchingFit,
    filter_switching,
    fit_switching,
)
from tasks.errors import TaskError
from tasks.index.definition import Component, Training
from tasks.index.prepare.growth import Growth

_MONTHS_NEEDED = 120
_MORE_LIKELY_THAN_NOT = DecisionRule()


@dataclass(frozen=True)
class FittedComponent:
    """A component's model, and the filter run over all its months, the screened ones too."""

    component: Component
    growth: Growth
    screened: NDArray[np.bool_]
    fit: SwitchingFit
    regimes: SwitchingFilter
    record: SignalRecord

    @property
    def filtered_probability(self) -> Floats:
        """The probability of the lowest regime, given the months up to each."""
        return np.asarray(self.regimes.filtered)[:, 0]

    @property
    def false_signal_risk(self) -> float:
        """The definition's, or else the record's."""
        fixed = self.component.false_signal_risk
        return self.record.false_signal_risk if fixed is None else fixed

    @property
    def missed_signal_risk(self) -> float:
        """The definition's, or else the record's."""
        fixed = self.component.missed_signal_risk
        return self.record.missed_signal_risk if fixed is None else fixed


def fit_component(
    component: Component, growth: Growth, training: Training, chronology: Chronology
) -> FittedComponent:
    """Estimate on the training months that are not extreme, then filter every month."""
    trained = training_months(growth, training)
    screened = np.zeros(len(growth.values), dtype=np.bool_)
    fit, screened[trained] = _estimate(component, growth.during(trained), training)
    regimes = filter_switching(growth.values, fit.parameters, covariate=growth.covariate)
    states = _MORE_LIKELY_THAN_NOT.in_recession(regimes.filtered[trained, 0])
    record = judge_signals(growth.periods[trained], states, chronology)
    return FittedComponent(component, growth, screened, fit, regimes, record)


# From one release day to the next, most components' training months have not changed.
@lru_cache(32)
def _estimate(
    component: Component, sample: Growth, training: Training
) -> tuple[SwitchingFit, NDArray[np.bool_]]:
    _check_sample(component, sample.values)
    screened = np.zeros(len(sample.values), dtype=np.bool_)
    if training.screen:
        screened = extreme_months(sample.values, training.screen_below, training.screen_above)
    try:
        fit = fit_switching(
            np.where(screened, np.nan, sample.values),
            component.model.for_engine(),
            covariate=sample.covariate,
            overlap=1 if component.transform == "level" else component.span,
        )
    except EngineError as error:
        raise TaskError(f"{component.series} cannot be fitted. {error}") from None
    if problem := _problem(component, fit):
        raise TaskError(f"The fit of {component.series} is unhealthy. {problem}")
    return fit, screened


def _problem(component: Component, fit: SwitchingFit) -> str | None:
    # Whether persistent regimes are real is for the component's record against the chronology.
    waived = ("memory", "level") if component.transform == "level" else ("memory",)
    for kind, text in zip(fit.health.problem_kinds, fit.health.problems, strict=True):
        if kind not in waived:
            return text
    if fit.means[1] - fit.means[0] < np.hypot(*fit.sigmas[:2]) / 2**0.5:
        return "Its regimes differ in variance, but hardly in mean. Use a common variance."
    if 2 * fit.health.months[0] > sum(fit.health.months):
        return (
            f"Its lowest regime holds {fit.health.months[0]} of {sum(fit.health.months)} months, "
            "so it is no recession. Check its sign, or lower screen_above."
        )
    return None


def training_months(growth: Growth, training: Training) -> slice:
    """Return the positions from the first value to the last one of the training window."""
    usable = ~np.isnan(growth.values)
    if training.end:
        usable &= growth.periods <= np.datetime64(training.end, "M")
    positions = np.flatnonzero(usable)
    return slice(positions[0], positions[-1] + 1) if len(positions) else slice(0, 0)


def _check_sample(component: Component, sample: Floats) -> None:
    observed = sample[~np.isnan(sample)]
    if len(observed) < _MONTHS_NEEDED:
        raise TaskError(
            f"{component.series} has {len(observed)} months of growth in the training window; the "
            f"model needs {_MONTHS_NEEDED}. Load a longer history, or use a later --as-of."
        )
    if np.ptp(observed) < 1e-12:
        raise TaskError(
            f"{component.series} is constant, or grows at a constant rate, so it has no regimes. "
            "Check its data, or take it out of the index."
        )
