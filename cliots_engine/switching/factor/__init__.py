"""The switching factor model: one common factor, whose growth has two regimes."""

from cliots_engine.switching.factor.filter import FactorFilter, filter_switching_factor
from cliots_engine.switching.factor.fit import FactorFit, fit_switching_factor
from cliots_engine.switching.factor.parameters import FactorParameters

__all__ = [
    "FactorFilter",
    "FactorFit",
    "FactorParameters",
    "filter_switching_factor",
    "fit_switching_factor",
]
