"""Unit-root and stationarity tests, and strategies that tell what kind of trend a series has."""

from cliots_engine.unitroot.assessment import StationarityAssessment, assess_stationarity
from cliots_engine.unitroot.breitung import breitung
from cliots_engine.unitroot.canova_hansen import canova_hansen
from cliots_engine.unitroot.cauchy import cauchy_stationarity
from cliots_engine.unitroot.conclusion import Step, TrendModel
from cliots_engine.unitroot.correlogram import Correlogram, correlogram
from cliots_engine.unitroot.dfgls import dfgls
from cliots_engine.unitroot.dickey_fuller import adf, dickey_fuller_coefficient, dickey_fuller_phi
from cliots_engine.unitroot.kpss import kpss
from cliots_engine.unitroot.opp import opp
from cliots_engine.unitroot.phillips_perron import phillips_perron
from cliots_engine.unitroot.result import UnitRootResult
from cliots_engine.unitroot.sequential import DickeyFullerStrategy, dickey_fuller_strategy
from cliots_engine.unitroot.trend_diagnosis import TrendDiagnosis, diagnose_trend
from cliots_engine.unitroot.zivot_andrews import zivot_andrews

__all__ = [
    "Correlogram",
    "DickeyFullerStrategy",
    "StationarityAssessment",
    "Step",
    "TrendDiagnosis",
    "TrendModel",
    "UnitRootResult",
    "adf",
    "assess_stationarity",
    "breitung",
    "canova_hansen",
    "cauchy_stationarity",
    "correlogram",
    "dfgls",
    "diagnose_trend",
    "dickey_fuller_coefficient",
    "dickey_fuller_phi",
    "dickey_fuller_strategy",
    "kpss",
    "opp",
    "phillips_perron",
    "zivot_andrews",
]
