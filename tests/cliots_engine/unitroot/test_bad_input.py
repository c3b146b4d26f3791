"""Every entry point gives a right answer or names the cause, and lets no warning out."""

import subprocess
import sys
from functools import partial

import numpy as np
import pandas as pd
import pytest

from cliots_engine import EngineError
from cliots_engine import unitroot as ur

pytestmark = pytest.mark.filterwarnings("error")

TESTS = {
    test.__name__: test
    for test in (
        ur.adf,
        ur.dfgls,
        ur.phillips_perron,
        ur.kpss,
        ur.zivot_andrews,
        ur.dickey_fuller_coefficient,
        ur.breitung,
        ur.opp,
        ur.cauchy_stationarity,
    )
} | {
    "phi": partial(ur.dickey_fuller_phi, number=3),
    "seasonal": partial(ur.canova_hansen, period=4),
}
STRATEGIES = (ur.correlogram, ur.dickey_fuller_strategy, ur.diagnose_trend, ur.assess_stationarity)
EVERYTHING = TESTS | {strategy.__name__: strategy for strategy in STRATEGIES}

TIME = np.arange(60.0)
NOISE = np.random.default_rng(0).standard_normal(60)
REFUSED = {
    "is constant at 3": np.full(60, 3.0),
    "has 5 values": NOISE[:5],
    "has 0 values": [],
    "missing value.*the first at 20": np.where((TIME >= 20) & (TIME < 25), np.nan, NOISE),
    "infinite at 7": np.where(TIME == 7, np.inf, NOISE),
    "not numeric": ["a", "b"] * 30,
    "one column": np.column_stack([NOISE, NOISE]),
    "exactly a polynomial of degree 1": 1e6 + 0.1 * TIME,
    "exactly a polynomial of degree 3": (TIME - 7) ** 3 / 3,
}
REGULAR = {
    "alternating": (-1.0) ** TIME,
    "geometric": 1.1**TIME,
    "sine": np.sin(TIME),
    "seasons": np.resize([1.0, 4, 2, 9], 60) + TIME,
    "step": (TIME > 30) * 1.0,
    "first differs": (TIME == 0) * 1.0,
    "last differs": (TIME == 59) * 1.0,
    "line with a kink": np.abs(TIME - 29.5),
    "shortest": NOISE[:20],
}


@pytest.mark.parametrize("name", EVERYTHING)
def test_unusable_series_are_refused_with_the_cause(name):
    for cause, y in REFUSED.items():
        with pytest.raises(EngineError, match=f"^GDP .*{cause}" if np.ndim(y) == 1 else cause):
            EVERYTHING[name](pd.Series(y, name="GDP") if np.ndim(y) == 1 else y)


@pytest.mark.parametrize("shape", REGULAR)
def test_regular_series_give_finite_results_or_a_reason(shape):
    try:
        assessment = ur.assess_stationarity(REGULAR[shape], 4)
    except EngineError as error:
        assert shape in ("alternating", "seasons")
        assert "exactly a polynomial in time plus a fixed seasonal pattern" in str(error)
        assessment = ur.assess_stationarity(REGULAR[shape])
    assert assessment.tests
    assert assessment.skipped
    for result in assessment.tests.values():
        assert abs(result.statistic) < 1e6, result
        assert 0 <= result.p_value <= 1
    assert all(reason.startswith("The series") for reason in assessment.skipped.values())


@pytest.mark.parametrize("name", TESTS)
def test_units_origin_and_missing_ends_change_nothing(name, walk):
    test, y = TESTS[name], walk[:90]
    expected = test(y)
    for other in (y * 1e300, y * -1e-300, y + 1e7, [np.nan, *y, None]):
        result = test(other)
        assert result.lags == expected.lags
        assert result.statistic == pytest.approx(expected.statistic, rel=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (partial(ur.adf, trend="ctt"), "trend is 'ctt'. Use one of 'n', 'c', 'ct'"),
        (partial(ur.kpss, trend="n"), "trend is 'n'. Use one of 'c', 'ct'"),
        (partial(ur.adf, lags=-1), "lags is -1.* from 0 to 20"),
        (partial(ur.adf, lags=1.5), "lags is 1.5"),
        (partial(ur.adf, lags=True), "lags is True"),
        (partial(ur.adf, max_lags=40), "max_lags is 40"),
        (partial(ur.dfgls, lags="best"), "lag rule is 'best'"),
        (partial(ur.kpss, lags="aic"), "lags is 'aic'"),
        (partial(ur.phillips_perron, statistic="z"), "statistic is 'z'"),
        (partial(ur.zivot_andrews, lags=7), "from 0 to 6"),
        (partial(ur.opp, degree=6), "degree is 6.* from 0 to 5"),
        (partial(ur.opp, lags=15), "from 0 to 14"),
        (partial(ur.dickey_fuller_phi, number=4), "number is 4"),
        (partial(ur.canova_hansen, period=7), "period is 7. Use one of 2, 4, 12"),
        (partial(ur.canova_hansen, period=4, harmonic=3), "harmonic is 3"),
        (partial(ur.canova_hansen, period=4, harmonic=1, form="dummy"), "no harmonics"),
        (partial(ur.correlogram, lags=60), "from 1 to 59"),
        (partial(ur.diagnose_trend, level=5), "level is 5. Use 0.01"),
        (partial(ur.assess_stationarity, period=52), "period is 52"),
    ],
)
def test_bad_arguments_are_refused_with_the_limit(call, message):
    with pytest.raises(EngineError, match=message):
        call(NOISE)


def test_the_coefficient_test_refuses_where_its_sign_would_flip():
    y = (1.08**TIME + 0.01 * NOISE) * np.cos(TIME / 9)
    with pytest.raises(EngineError, match="coefficients sum to"):
        ur.dickey_fuller_coefficient(y, "n", 1)


def test_our_own_tests_load_no_heavy_library():
    script = (
        "import sys, numpy; from cliots_engine.unitroot import opp;"
        "opp(numpy.random.default_rng(0).normal(size=50));"
        "print({'arch', 'numba', 'statsmodels', 'scipy.stats'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == "set()"
