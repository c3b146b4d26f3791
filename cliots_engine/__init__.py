"""Time-series methods behind cliots: series in, frozen results out.

Names load on first use, so that importing the package costs neither numba nor statsmodels.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cliots_engine.errors import EngineError as EngineError

if TYPE_CHECKING:
    pass

_SUBPACKAGES = {
    "switching": ("fit_switching",),
    "cycle": ("seri",),
    "unitroot": ("adf", "kpss", "dfgls", "phillips_perron", "breitung", "opp", "diagnose_trend"),
    "outliers": ("detect_outliers",),
    "longmemory": ("gph", "fit_arfima", "fit_garma"),
}
_HOME_OF = {name: home for home, names in _SUBPACKAGES.items() for name in names}

__all__ = ["EngineError", *_HOME_OF]


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOME_OF[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
