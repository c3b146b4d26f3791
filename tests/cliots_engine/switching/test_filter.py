from itertools import pairwise, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

from cliots_engine import EngineError
from cliots_engine.switching import SwitchingModel, filter_switching
from tests.cliots_engine.switching.series import SLOPES, parameters, simulate

TRUTH = parameters()
Y, _ = simulate(TRUTH, 120)
MEAN_FORM = SwitchingModel(order=1, form="mean", variance="switching")
CASES = {
    "plain": TRUTH,
    "student": parameters(SwitchingModel(errors="student"), degrees_of_freedom=3),
    "mean form": parameters(MEAN_FORM, autoregression=[0.9], sigmas=(0.5, 1.0)),
    "impossible move": parameters(transition=((0, 1), (0.2, 0.8))),
}


def by_enumeration(y, given):
    """Sum over every path of regimes: return the log-likelihood and P(S_t = 1 | all months)."""
    p = np.array(given.transition)
    paths = np.array(list(product((0, 1), repeat=len(y))))
    errors = y - np.array(given.means)[paths]
    if given.autoregression:
        errors[:, 1:] -= given.autoregression[0] * errors[:, :-1]
        errors[:, 0] = np.nan
    law = stats.t(given.degrees_of_freedom) if given.degrees_of_freedom else stats.norm()
    sigmas = np.array(given.sigmas)[paths]
    logs = np.nansum(law.logpdf(errors / sigmas) - np.log(sigmas), axis=1)
    start = np.linalg.matrix_power(p, 4096)[0]
    with np.errstate(divide="ignore"):
        logs += np.log([start[s[0]] * np.prod([p[m] for m in pairwise(s)]) for s in paths])
    return special.logsumexp(logs), special.softmax(logs) @ paths


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
@pytest.mark.parametrize(
    "y",
    [[np.nan, 1.2, -0.4, np.nan, -2.5, 0.3, np.nan], [1.0, 0.5, -60.0, 60.0, -400.0, 1.0, 0.2]],
    ids=["gaps", "extremes"],
)
def test_it_equals_the_sum_over_all_paths(y, case):
    result = filter_switching(y, case)
    log_likelihood, smoothed = by_enumeration(np.array(y), case)
    assert result.log_likelihood == pytest.approx(log_likelihood, rel=1e-12)
    assert_allclose(result.smoothed[:, 1], smoothed, atol=1e-10)
    assert_allclose(result.filtered[4, 1], by_enumeration(np.array(y[:5]), case)[1][4], atol=1e-10)


@given(
    st.lists(st.floats(-1e6, 1e6) | st.just(np.nan), max_size=40),
    st.sampled_from(list(CASES.values())),
)
def test_probabilities_sum_to_one_and_never_look_ahead(later, case):
    result = filter_switching([*Y[:10], *later], case)
    for probabilities in (result.filtered, result.smoothed, result.ahead(3)):
        assert_allclose(probabilities.sum(axis=1), 1)
        assert probabilities.min() >= 0
        assert probabilities.max() <= 1
    assert_array_equal(result.filtered[:10], filter_switching(Y[:10], case).filtered)


def test_looking_ahead_is_filtering_months_that_are_missing():
    truth = parameters(**SLOPES)
    y, x = simulate(truth, 60)
    unknown = [np.nan] * 6
    longer = filter_switching([*y, *unknown], truth, covariate=[*x, *unknown])
    result = filter_switching(y, truth, covariate=x)
    assert_allclose(result.ahead(6), longer.filtered[-6:])
    assert result.log_likelihood == pytest.approx(longer.log_likelihood)
    assert_allclose(filter_switching(Y, TRUTH).ahead(500)[-1], [0.2, 0.8])


def test_a_covariate_is_at_its_mean_before_its_first_value_and_may_be_extreme():
    truth = parameters(**SLOPES)
    y, x = simulate(truth, 60)
    x[30] = 1e9
    gap = filter_switching(y, truth, covariate=[np.nan, *x[1:]])
    assert_array_equal(gap.filtered, filter_switching(y, truth, covariate=[10, *x[1:]]).filtered)
    assert gap.filtered[30, 1] == pytest.approx(1)


def test_a_series_keeps_its_index_and_an_array_stays_an_array():
    y = pd.Series(Y, pd.date_range("2000-01", periods=len(Y), freq="MS"))
    labelled, plain = filter_switching(y, TRUTH), filter_switching(Y, TRUTH)
    pd.testing.assert_frame_equal(labelled.smoothed, pd.DataFrame(plain.smoothed, y.index))
    assert_array_equal(labelled.ahead(2), plain.ahead(2))
    assert type(plain.filtered) is np.ndarray
    assert "last probability" in repr(labelled)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: filter_switching(Y, TRUTH.to_dict()), "Give SwitchingParameters"),
        (lambda: filter_switching(Y, TRUTH, covariate=Y), "Leave out `covariate`"),
        (lambda: filter_switching(Y, parameters(**SLOPES)), "depend on a covariate"),
        (lambda: filter_switching(Y * 1e200, TRUTH), "units of the parameters"),
        (lambda: filter_switching([], TRUTH), "has 0 values"),
        (lambda: filter_switching(Y, TRUTH).ahead(0), "months is 0"),
    ],
)
def test_bad_input_is_explained(call, words):
    with pytest.raises(EngineError, match=words):
        call()
