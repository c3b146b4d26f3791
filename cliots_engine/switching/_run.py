"""One run of the filter over checked input."""

from math import isfinite
from typing import NamedTuple

import numpy as np

from cliots_engine._sample import Sample
from cliots_engine.arrays import Floats
from cliots_engine.errors import EngineError
from cliots_engine.switching import _equations
from cliots_engine.switching._recursions import infer
from cliots_engine.switching.parameters import SwitchingParameters


class Run(NamedTuple):
    """What the filter ran on, and what it found."""

    sample: Sample
    covariate: Floats | None
    parameters: SwitchingParameters
    transitions: Floats  # One matrix, or with a covariate one a month.
    log_likelihood: float
    filtered: Floats  # Months by regimes.
    smoothed: Floats
    states: Floats  # Filtered, with the past regimes that the mean form needs.


def centred(covariate: Floats, mean: float) -> Floats:
    """Subtract the mean. A gap repeats the last known value, or is zero before the first."""
    known = np.where(np.isnan(covariate), 0, np.arange(len(covariate)))
    return np.nan_to_num(covariate[np.maximum.accumulate(known)] - mean)


def run_filter(sample: Sample, parameters: SwitchingParameters, covariate: Floats | None) -> Run:
    """Filter checked input, into arrays."""
    model = parameters.model
    paths = _equations.regime_paths(model)
    sigmas = np.array(parameters.sigmas)[paths[:, 0]]
    transitions = np.array([parameters.transition])
    # An impossible move has log probability -inf, which the filter expects.
    with np.errstate(all="ignore"):
        errors = _equations.shocks(
            _equations.lagged(sample.values, model.order),
            np.array(parameters.means)[paths],
            np.array(parameters.autoregression),
            sigmas,
        )
        if covariate is not None:
            transitions = _equations.transitions(
                np.log(transitions[0]),
                np.array(parameters.transition_slopes),
                centred(covariate, parameters.covariate_mean),
            )
        density = _equations.log_density(errors, sigmas, parameters.degrees_of_freedom)
        log_likelihood, filtered, smoothed, _ = infer(density, transitions)
    if not isfinite(log_likelihood):
        raise EngineError(
            f"{sample.name} reaches {np.nanmax(np.abs(sample.values)):g}, which is impossible with "
            f"sigma {max(parameters.sigmas):g}. Give it in the units of the parameters."
        )
    states = filtered
    if len(paths) > model.regimes:
        filtered, smoothed = (
            np.minimum(p.reshape(len(p), model.regimes, -1).sum(axis=2), 1.0)
            for p in (filtered, smoothed)
        )
    return Run(
        sample, covariate, parameters, transitions, log_likelihood, filtered, smoothed, states
    )
