from datetime import date

import numpy as np
import pytest
from scipy.stats import mannwhitneyu

from cliots_engine import EngineError
from cliots_engine.cycle import (
    Chronology,
    Recession,
    date_from_probabilities,
    judge_signals,
    score_probabilities,
)

PERIODS = np.datetime64("2000-01") + np.arange(48)
# Recession months are positions 12 to 17.
ONE = Chronology((Recession(date(2000, 12, 1), date(2001, 6, 1)),))


def judged(*spells, chronology=ONE):
    states = np.zeros(len(PERIODS), bool)
    for start, stop in spells:
        states[start:stop] = True
    return judge_signals(PERIODS, states, chronology)


@pytest.mark.parametrize(
    ("spells", "true", "false", "missed"),
    [
        ([(13, 20)], 2, 0, 0),
        ([(13, 15), (16, 20)], 2, 1, 0),
        ([(3, 5), (13, 20), (22, 24)], 2, 2, 0),
        ([(19, 21)], 2, 0, 0),
        ([(30, 32)], 0, 1, 2),
        ([(0, 3), (13, 20)], 2, 1, 0),
        ([(0, 3), (6, 8), (13, 20)], 2, 2, 0),
        ([], 0, 0, 2),
    ],
)
def test_signals_are_counted_as_the_paper_does(spells, true, false, missed):
    record = judged(*spells)
    assert (record.true_signals, record.false_signals, record.missed_signals) == (
        true,
        false,
        missed,
    )


def test_lags_count_from_the_month_after_the_turning_point():
    record = judged((13, 15), (16, 20))
    assert [signal.lag_months for signal in record.signals] == [1, None, None, 2]
    assert [signal.false for signal in record.signals] == [False, True, True, False]
    assert record.false_signal_risk == pytest.approx(1 / 3)


def test_one_spell_over_two_recessions_misses_the_turns_between():
    two = Chronology((*ONE.recessions, Recession(date(2002, 1, 1), date(2002, 6, 1))))
    record = judged((13, 31), chronology=two)
    assert [s.turning_point for s in record.signals] == [date(2000, 12, 1), date(2002, 6, 1)]
    assert record.missed_signals == 2


def test_a_signal_too_recent_to_be_dated_is_not_called_false():
    record = judged((13, 20), (44, 48), chronology=ONE.known_on(date(2004, 1, 31)))
    assert (record.true_signals, record.false_signals) == (2, 0)


def test_only_announced_turning_points_are_known():
    peak, trough = date(2007, 12, 1), date(2009, 6, 1)
    nber = Chronology((Recession(peak, trough, date(2008, 12, 1), date(2010, 9, 20)),))
    days = [date(2008, 11, 30), date(2008, 12, 1), date(2010, 9, 19), date(2010, 9, 20)]
    known = [[(r.peak, r.trough) for r in nber.known_on(day).recessions] for day in days]
    assert known == [[], [(peak, None)], [(peak, None)], [(peak, trough)]]


def test_an_unannounced_turning_point_is_known_a_year_later():
    assert not ONE.known_on(date(2001, 12, 30)).recessions
    assert ONE.known_on(date(2001, 12, 31)).recessions


def test_a_recession_runs_from_the_month_after_the_peak_through_the_trough():
    assert np.flatnonzero(ONE.in_recession(PERIODS)).tolist() == list(range(12, 18))


def test_dating_inverts_a_chronology():
    assert date_from_probabilities(PERIODS, ONE.in_recession(PERIODS) * 0.9) == ONE


def test_turning_points_out_of_order_are_refused():
    with pytest.raises(EngineError, match="alternate"):
        Chronology((Recession(date(2001, 1, 1), date(2000, 1, 1)),))


def test_scores_agree_with_their_definitions_and_with_mann_whitney():
    rng = np.random.default_rng(1)
    truth = rng.random(200) < 0.2
    p = np.round(0.3 * truth + 0.7 * rng.random(200), 1)
    scores = score_probabilities(p, truth)
    pairs = truth.sum() * (~truth).sum()
    assert scores.auroc == pytest.approx(mannwhitneyu(p[truth], p[~truth]).statistic / pairs)
    simple = score_probabilities(np.array([0.5, 0.1, np.nan]), np.array([False, False, True]))
    assert (simple.qps, simple.aps, simple.auroc) == (pytest.approx(0.13), pytest.approx(0.3), None)
