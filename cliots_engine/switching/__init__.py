"""Markov-switching models: fit one, or filter a series with known parameters.

The functions load on first use, so that describing a model does not cost numba.
"""

from typing import TYPE_CHECKING

from cliots_engine._lazy import lazy_names
from cliots_engine.switching.model import SwitchingModel
from cliots_engine.switching.parameters import SwitchingParameters

if TYPE_CHECKING:
    from cliots_engine.switching.filter import SwitchingFilter, filter_switching
    from cliots_engine.switching.fit import SwitchingFit, fit_switching
    from cliots_engine.switching.health import SwitchingHealth

__all__ = [
    "SwitchingFilter",
    "SwitchingFit",
    "SwitchingHealth",
    "SwitchingModel",
    "SwitchingParameters",
    "filter_switching",
    "fit_switching",
]

__getattr__ = lazy_names(
    __name__,
    {
        "filter": ("SwitchingFilter", "filter_switching"),
        "fit": ("SwitchingFit", "fit_switching"),
        "health": ("SwitchingHealth",),
    },
)


def __dir__() -> list[str]:
    return __all__
