"""What every estimator does with awkward input."""

import math
from functools import partial

import numpy as np
import pandas as pd
import pytest

from cliots_engine import EngineError, longmemory
from cliots_engine.longmemory import Process, fit_arfima, fit_garma, gph

Y = Process(d=0.2, cycles=[(8, 0.2)]).simulate(120, seed=0)
MONTHLY = pd.Series(Y, pd.date_range("2000-01-01", periods=120, freq="MS"), name="RATE")
WEEKLY = pd.Series(Y, pd.date_range("2000-01-02", periods=120, freq="W"))
ESTIMATORS = [gph, partial(fit_arfima, order=(1, 0)), fit_garma]


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(
    ("y", "message"),
    [
        (np.full(100, 3.0), "constant at 3"),
        (Y[:12], "has 12 values"),
        ([], "has 0 values"),
        (MONTHLY.mask(MONTHLY.index == "2003-05-01"), "RATE has 1 missing .* 2003-05-01"),
        (MONTHLY.drop(pd.Timestamp("2003-05-01")), "RATE skips dates after 2003-04-01"),
        (WEEKLY.drop(pd.Timestamp("2000-01-16")), "skips dates after 2000-01-09"),
        (["a"] * 100, "not numeric"),
        (np.append(Y, np.inf), "infinite"),
        (Y.reshape(60, 2), "one column"),
        (np.tile([1.0, 2, 0, 5], 30), "repeats"),
    ],
)
def test_names_the_cause(estimator, y, message):
    with pytest.raises(EngineError, match=message):
        estimator(y)


@pytest.mark.parametrize("estimator", [fit_arfima, partial(gph, differences=1)])
def test_an_exact_trend_is_refused(estimator):
    with pytest.raises(EngineError, match="constant after 1 difference"):
        estimator(0.1 * np.arange(100))


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(("shift", "scale"), [(1e6, -1), (0, 1e200), (0, 1e-200)])
def test_units_do_not_matter(estimator, shift, scale):
    plain, scaled = estimator(Y), estimator(shift + scale * Y)
    assert scaled.d == pytest.approx(plain.d, abs=1e-5)
    if estimator is not gph:
        expected = plain.log_likelihood - len(Y) * math.log(abs(scale))
        assert scaled.log_likelihood == pytest.approx(expected, abs=1e-5)
        np.testing.assert_allclose(scaled.residuals / scale, plain.residuals, atol=1e-4)


@pytest.mark.parametrize("estimator", ESTIMATORS[1:])
def test_missing_ends_are_dropped_and_labels_kept(estimator):
    fit = estimator(MONTHLY.where(MONTHLY.index.year > 2000), differences=1)
    pd.testing.assert_index_equal(fit.residuals.index, MONTHLY.index[13:])


@pytest.mark.parametrize(
    ("estimator", "arguments", "message"),
    [
        (gph, {"exponent": 1}, "exponent is 1"),
        (gph, {"exponent": 0.1}, "takes 1 frequencies"),
        (gph, {"exponent": 0.99}, "needs 3 to 60"),
        (gph, {"differences": 3}, "differences is 3"),
        (fit_arfima, {"order": (1, 1, 1)}, "Give the pair"),
        (fit_arfima, {"order": (-1, 0)}, "order p is -1"),
        (fit_arfima, {"method": "mle"}, "'exact', 'whittle', 'css'"),
        (fit_garma, {"method": "exact"}, "'css', 'whittle'"),
        (fit_garma, {"factors": 0}, "factors is 0"),
        (fit_garma, {"known_periods": [4, 12]}, "no more of them than factors"),
        (fit_garma, {"per_year": 0}, "per_year is 0"),
    ],
)
def test_refuses_bad_arguments(estimator, arguments, message):
    with pytest.raises(EngineError, match=message):
        estimator(Y, **arguments)


def test_every_public_name_loads():
    assert all(getattr(longmemory, name) for name in dir(longmemory))
    assert not hasattr(longmemory, "unknown")
