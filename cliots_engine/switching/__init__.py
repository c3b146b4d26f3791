"""Markov-switching models: fit one, or filter a series with known parameters.

The functions load on first use, so that describing a model does not cost numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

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

_MODULE_OF = {
    "SwitchingFilter": "filter",
    "filter_switching": "filter",
    "SwitchingFit": "fit",
    "fit_switching": "fit",
    "SwitchingHealth": "health",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
    return value


def __dir__() -> list[str]:
    return __all__
