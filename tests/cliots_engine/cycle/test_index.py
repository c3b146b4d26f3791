import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cliots_engine import EngineError, seri
from cliots_engine.cycle import DecisionRule, extreme_months, log_growth

NAN = np.nan
PAPER_RISKS = [0, 0.23, 0.09, 0.17]
# Anas and Ferrara (2002), Table 7: four probabilities and the index, 2001-01 to 2002-04.
TABLE_7 = np.array([
    [0.00, 0.87, 0.03, 0.00, 0.20], [0.05, 0.99, 0.05, 0.00, 0.24], [0.45, 0.98, 1.00, 0.00, 0.60],
    [0.98, 0.94, 1.00, 0.00, 0.74], [0.99, 0.95, 1.00, 0.04, 0.76], [0.97, 0.99, 1.00, 0.11, 0.78],
    [0.96, 0.98, 1.00, 0.55, 0.88], [1.00, 0.99, 1.00, 0.94, 0.98], [0.99, 0.99, 1.00, 0.97, 0.99],
    [1.00, 1.00, 1.00, 0.50, 0.88], [1.00, 0.99, 1.00, 0.53, 0.89], [1.00, 0.98, 1.00, 0.08, 0.78],
    [1.00, 0.93, 0.14, 0.03, 0.48], [0.99, 0.60, 0.00, 0.01, 0.42], [0.93, 0.01, 0.01, 0.00, 0.27],
    [0.95, 0.00, 0.00, 0.00, 0.27],
])  # fmt: skip


def test_table_7_follows_from_its_components_but_for_one_misprint():
    expected = TABLE_7[:, 4].copy()
    expected[12] = 0.53
    np.testing.assert_allclose(seri(TABLE_7[:, :4], PAPER_RISKS, [0] * 4), expected, atol=0.01)


def test_equation_20_with_both_risks():
    alpha, beta, p = np.array([0.1, 0.3]), np.array([0.2, 0.0]), np.array([0.5, 0.25])
    printed = beta.mean() / (1 - alpha.mean()) + ((1 - alpha - beta) / (1 - alpha).sum()) @ p
    assert seri([p], alpha, beta) == pytest.approx([printed])


@given(st.lists(st.tuples(st.floats(0, 0.49), st.floats(0, 0.49)), min_size=1, max_size=8))
def test_the_index_is_one_when_every_component_is_sure(risks):
    assert seri(np.ones((1, len(risks))), *np.transpose(risks)) == pytest.approx([1])


def test_a_missing_component_renormalises_the_rest_and_labels_are_kept():
    frame = pd.DataFrame({"a": [1, 1, NAN], "b": [0, NAN, NAN]}, index=list("xyz"))
    values = seri(frame, pd.Series({"b": 0.5, "a": 0.0}), 0)
    pd.testing.assert_series_equal(values, pd.Series([2 / 3, 1, NAN], list("xyz"), name="seri"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([[1.2]], [0], [0]), r"must be in \[0, 1\]"),
        (([0.1, 0.2], [0], [0]), "months by components"),
        (([[0.1, 0.2]], [0, 0, 0], [0, 0]), "one for each of 2"),
        (([[0.1]], [0.6], [0.5]), "must stay under 1"),
        (([[0.1]], [NAN], [0]), "at least 0"),
        (([["high"]], [0], [0]), "not numeric"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(EngineError, match=cause):
        seri(*arguments)


@pytest.mark.parametrize(
    ("rule", "states"),
    [
        (DecisionRule(), "01011100"),
        (DecisionRule(exit=0.4), "01111100"),
        (DecisionRule(entry_months=2), "00000100"),
        (DecisionRule(exit_months=2), "01111110"),
    ],
)
def test_decision_rules(rule, states):
    values = np.array([0.5, 0.6, 0.45, 0.7, NAN, 0.8, 0.3, 0.2])
    assert "".join(map(str, rule.in_recession(values).astype(int))) == states


def test_growth_does_not_bridge_a_gap():
    growth = log_growth(np.exp([0, 1, NAN, 3, 5, 8]), span=2)
    np.testing.assert_allclose(growth, [NAN, NAN, NAN, 2, NAN, 5])


def test_screening_is_by_distance_from_the_median_in_any_units():
    growth = np.array([*np.linspace(-1, 1, 101), -6, -4, 4, NAN])
    for scale in (1, 1e-6):
        assert np.flatnonzero(extreme_months(growth * scale, 5, 3)).tolist() == [101, 103]
