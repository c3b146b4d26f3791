"""The business cycle: the index, its signals and scores, and the dating of turning points."""

from cliots_engine.cycle.bry_boschan import bry_boschan, date_abcd
from cliots_engine.cycle.chronology import Chronology, Recession
from cliots_engine.cycle.dating import date_from_probabilities
from cliots_engine.cycle.decision import DecisionRule
from cliots_engine.cycle.filters import baxter_king_cycle, hp_cycle
from cliots_engine.cycle.growth import log_growth
from cliots_engine.cycle.index import seri
from cliots_engine.cycle.quarters import date_from_quarters, two_quarter_rule
from cliots_engine.cycle.sahm import sahm_indicator
from cliots_engine.cycle.scores import score_probabilities
from cliots_engine.cycle.screening import extreme_months
from cliots_engine.cycle.signals import judge_signals

__all__ = [
    "Chronology",
    "DecisionRule",
    "Recession",
    "baxter_king_cycle",
    "bry_boschan",
    "date_abcd",
    "date_from_probabilities",
    "date_from_quarters",
    "extreme_months",
    "hp_cycle",
    "judge_signals",
    "log_growth",
    "sahm_indicator",
    "score_probabilities",
    "seri",
    "two_quarter_rule",
]
