"""Long memory and long cycles: GPH, ARFIMA, GARMA and SEMIFAR.

Names load on first use, so that `gph` and `periodogram` cost neither numba nor scipy.
"""

from typing import TYPE_CHECKING

from cliots_engine._lazy import lazy_names

if TYPE_CHECKING:
    from cliots_engine.longmemory.arfima import MAX_EXACT_LENGTH, ArfimaResult, fit_arfima
    from cliots_engine.longmemory.cycles import Cycle
    from cliots_engine.longmemory.differencing import fractional_difference, gegenbauer_difference
    from cliots_engine.longmemory.fourier import periodogram
    from cliots_engine.longmemory.garma import GarmaResult, fit_garma
    from cliots_engine.longmemory.log_periodogram import GphResult, gph
    from cliots_engine.longmemory.process import Process
    from cliots_engine.longmemory.semifar import SemifarResult, fit_semifar

__all__ = [
    "MAX_EXACT_LENGTH",
    "ArfimaResult",
    "Cycle",
    "GarmaResult",
    "GphResult",
    "Process",
    "SemifarResult",
    "fit_arfima",
    "fit_garma",
    "fit_semifar",
    "fractional_difference",
    "gegenbauer_difference",
    "gph",
    "periodogram",
]

__getattr__ = lazy_names(
    __name__,
    {
        "arfima": ("MAX_EXACT_LENGTH", "ArfimaResult", "fit_arfima"),
        "cycles": ("Cycle",),
        "differencing": ("fractional_difference", "gegenbauer_difference"),
        "fourier": ("periodogram",),
        "garma": ("GarmaResult", "fit_garma"),
        "log_periodogram": ("GphResult", "gph"),
        "process": ("Process",),
        "semifar": ("SemifarResult", "fit_semifar"),
    },
)


def __dir__() -> list[str]:
    return __all__
