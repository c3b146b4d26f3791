"""Time-series methods behind cliots: series in, frozen results out.

Names load on first use, so that importing the package costs neither numba nor statsmodels.
The subpackages have more.
"""

from typing import TYPE_CHECKING

from cliots_engine._lazy import lazy_names
from cliots_engine.errors import EngineError

if TYPE_CHECKING:
    from cliots_engine.arima import forecast
    from cliots_engine.cycle import seri
    from cliots_engine.cycle.nowcasting import nowcast
    from cliots_engine.longmemory import fit_arfima, fit_garma, fit_semifar, gph
    from cliots_engine.outliers import detect_outliers
    from cliots_engine.switching import SwitchingModel, fit_switching
    from cliots_engine.switching.factor import fit_switching_factor
    from cliots_engine.switching.joint import fit_joint
    from cliots_engine.unitroot import (
        adf,
        assess_stationarity,
        breitung,
        dfgls,
        diagnose_trend,
        kpss,
        opp,
        phillips_perron,
    )

__all__ = [
    "EngineError",
    "SwitchingModel",
    "adf",
    "assess_stationarity",
    "breitung",
    "detect_outliers",
    "dfgls",
    "diagnose_trend",
    "fit_arfima",
    "fit_garma",
    "fit_joint",
    "fit_semifar",
    "fit_switching",
    "fit_switching_factor",
    "forecast",
    "gph",
    "kpss",
    "nowcast",
    "opp",
    "phillips_perron",
    "seri",
]

__getattr__ = lazy_names(
    __name__,
    {
        "arima": ("forecast",),
        "cycle": ("seri",),
        "cycle.nowcasting": ("nowcast",),
        "longmemory": ("fit_arfima", "fit_garma", "fit_semifar", "gph"),
        "outliers": ("detect_outliers",),
        "switching": ("SwitchingModel", "fit_switching"),
        "switching.factor": ("fit_switching_factor",),
        "switching.joint": ("fit_joint",),
        "unitroot": (
            "adf",
            "assess_stationarity",
            "breitung",
            "dfgls",
            "diagnose_trend",
            "kpss",
            "opp",
            "phillips_perron",
        ),
    },
)


def __dir__() -> list[str]:
    return __all__
