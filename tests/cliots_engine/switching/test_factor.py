"""The switching factor model, against Kim's program, statsmodels and the published probability."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.api import DynamicFactor, MarkovRegression

from cliots_engine import EngineError, fit_switching_factor
from cliots_engine.switching.factor import FactorParameters, filter_switching_factor
from tests.cliots_engine.switching.series import snapshot

pytestmark = pytest.mark.filterwarnings("error")

# From the month after the NBER's peak through its trough.
RECESSIONS = [
    *(("1970-01", "1970-11"), ("1973-12", "1975-03"), ("1980-02", "1980-07")),
    *(("1981-08", "1982-11"), ("1990-08", "1991-03"), ("2001-04", "2001-11")),
    *(("2008-01", "2009-06"), ("2020-03", "2020-04")),
]


def model(staying, intercepts, phi, loadings, lagged, psi, sigmas):
    """Only the last series has lagged loadings."""
    return FactorParameters(
        transition=[[staying[0], 1 - staying[0]], [1 - staying[1], staying[1]]],
        intercepts=intercepts,
        factor_autoregression=phi,
        loadings=[*([gamma, 0, 0] for gamma in loadings[:-1]), [loadings[-1], *lagged]],
        error_autoregressions=psi,
        sigmas=sigmas,
        centres=np.zeros(len(sigmas)),
    )


# Two points of Kim's own program, as recorded in statsmodels' pull request 2921.
KIM_START = model(
    (0.8409, 0.9728),
    (-1.4986, 0.2619),
    (0.3459, -0.0299),
    (0.5584, 0.2151, 0.4468, 0.1223),
    (0.0114, 0.0110),
    ((-0.0169, -0.0001), (-0.3199, -0.0256), (-0.3612, -0.0326), (-0.1044, 0.2640)),
    (0.5082, 0.5535, 0.8029, 0.1360),
)
KIM_OPTIMUM = model(
    (0.8341, 0.9720),
    (-1.4416, 0.2378),
    (0.3528, -0.0311),
    (0.5805, 0.2179, 0.4567, 0.1305),
    (-0.0033, 0.0377),
    ((-0.0583, -0.0008), (-0.3111, -0.0242), (-0.3722, -0.0346), (0.0196, 0.3216)),
    (0.4816, 0.5561, 0.8023, 0.1442),
)
TRUTH = model(
    (0.9, 0.97),
    (-2.0, 0.6),
    (0.3, 0.1),
    (0.8, -0.4, 0.5),
    (0.2, 0.1),
    ((0.2, 0.0), (-0.3, 0.1), (0.0, 0.3)),
    (0.6, 0.5, 0.4),
)


def simulate(truth, months, seed=0):
    """Return the series, the regimes and the factor, straight from the model's formulas."""
    rng, series = np.random.default_rng(seed), len(truth.sigmas)
    factor, errors, regimes, rows = [0.0, 0.0], [np.zeros(series)] * 2, [1], []
    for _ in range(months):
        regimes.append(int(rng.random() > truth.transition[regimes[-1], 0]))
        memory = truth.factor_autoregression @ factor[:-3:-1]
        factor.append(truth.intercepts[regimes[-1]] + memory + rng.normal())
        psi = truth.error_autoregressions.T
        errors.append(psi[0] * errors[-1] + psi[1] * errors[-2] + rng.normal(0, truth.sigmas))
        rows.append(truth.loadings @ factor[:-4:-1] + errors[-1])
    return np.array(rows), np.array(regimes[1:]), np.array(factor[2:])


def with_gaps(y, share=0.1):
    return np.where(np.random.default_rng(1).random(y.shape) < share, np.nan, y)


SHORT = pd.DataFrame(
    simulate(TRUTH, 200)[0], pd.period_range("2000-01", periods=200, freq="M"), list("abc")
)


@pytest.fixture(scope="module")
def short_fit():
    return fit_switching_factor(SHORT)


@pytest.fixture(scope="module")
def kims_data(reference_data):
    levels = pd.read_csv(reference_data / "series/us_coincident_1959_1995.csv", index_col=0)
    changes = 100 * np.log(levels).diff().dropna()
    return changes - changes.mean()


@pytest.fixture(scope="module")
def us_changes():
    levels = snapshot()[["INDPRO", "W875RX1", "CMRMTSPLx", "PAYEMS"]]
    return 100 * np.log(levels).diff().loc["1967-02":]


@pytest.fixture(scope="module")
def us_fit(us_changes):
    return fit_switching_factor(us_changes, lagging=["PAYEMS"])


@pytest.mark.parametrize(
    ("point", "kims", "tolerance"),
    [(KIM_START, -1292.7289, 0.04), (KIM_OPTIMUM, -1280.4266, 0.003)],
)
def test_kims_log_likelihood(kims_data, point, kims, tolerance):
    # Kim leaves out the first month's term. The tolerances are those of his four decimals.
    first_alone = kims_data.iloc[:1].reindex(kims_data.index)
    whole, first = (filter_switching_factor(y, point) for y in (kims_data, first_alone))
    assert whole.log_likelihood - first.log_likelihood == pytest.approx(kims, abs=tolerance)


def test_kims_filtered_probabilities(kims_data):
    kims = [0.0021, 0.0016, 0.0008, 0.0025, 0.0278, 0.4171, 0.9993, 0.4280, 0.4945, 0.0214]
    ours = filter_switching_factor(kims_data, KIM_START).filtered[0][:10]
    assert_allclose(ours.round(4), kims, rtol=0, atol=0.000401)


def test_the_search_does_no_worse_than_kims_and_ends_near_it(kims_data):
    fit = fit_switching_factor(kims_data, lagging="lpnag", clip=None)
    kims = filter_switching_factor(kims_data, KIM_OPTIMUM)
    assert fit.log_likelihood >= kims.log_likelihood
    assert fit.smoothed[0].corr(kims.smoothed[0]) > 0.99
    assert fit.health.ok


def test_with_equal_regimes_it_is_statsmodels_dynamic_factor():
    """statsmodels 0.15, DynamicFactor(y, 1, 2, error_order=2).filter, on series with gaps."""
    y = with_gaps(SHORT.to_numpy())
    y[50:53] = np.nan
    given = replace(TRUTH, intercepts=(0, 0), loadings=TRUTH.loadings * [1, 0, 0])
    theirs = DynamicFactor(y, 1, 2, error_order=2).filter(
        np.r_[given.loadings[:, 0], given.sigmas**2, given.autoregressions.ravel()]
    )
    ours = filter_switching_factor(y, given)
    assert ours.log_likelihood == pytest.approx(theirs.llf, abs=1e-6)
    assert_allclose(ours.factor, theirs.factors.filtered[0], atol=1e-7)


def test_with_no_memory_and_one_series_it_is_statsmodels_markov_regression():
    """Merging loses nothing then, so Kim's filter is Hamilton's."""
    given = model((0.9, 0.97), (-2, 0.6), (0, 0), (0.8,), (0, 0), ((0, 0),), (0.6,))
    theirs = MarkovRegression(SHORT.a.to_numpy(), 2).smooth([0.9, 0.03, -1.6, 0.48, 1.0])
    ours = filter_switching_factor(SHORT[["a"]], given)
    assert ours.log_likelihood == pytest.approx(theirs.llf, abs=1e-8)
    assert_allclose(ours.smoothed, theirs.smoothed_marginal_probabilities, atol=1e-8)


def test_kims_estimates_return_on_the_bundled_vintage():
    # His series have been revised and rebased since, which the tolerances allow for.
    levels = snapshot()[["INDPRO", "W875RX1", "CMRMTSPLx", "PAYEMS"]].loc[:"1995-01"]
    changes = 100 * np.log(levels).diff().dropna()
    ours = fit_switching_factor(changes, lagging="PAYEMS", clip=None).parameters
    assert_allclose(ours.transition, KIM_OPTIMUM.transition, atol=0.02)
    assert_allclose(ours.intercepts, KIM_OPTIMUM.intercepts, atol=0.2)
    assert_allclose(ours.loadings, KIM_OPTIMUM.loadings, atol=0.06)


def test_simulated_parameters_are_recovered_through_gaps():
    y, regimes, factor = simulate(TRUTH, 2000)
    fit = fit_switching_factor(5 + with_gaps(y), lagging=[2], clip=None)
    found = fit.parameters
    # Each tolerance is about three standard errors.
    assert_allclose(found.transition, TRUTH.transition, atol=0.04)
    assert np.ptp(found.intercepts) == pytest.approx(2.6, abs=0.4)
    assert_allclose(found.loadings, TRUTH.loadings, atol=0.07)
    assert_allclose(found.autoregressions, TRUTH.autoregressions, atol=0.12)
    assert_allclose(found.sigmas, TRUTH.sigmas, atol=0.05)
    long_run = np.outer(TRUTH.intercepts / 0.6, TRUTH.loadings.sum(axis=1))
    assert_allclose(fit.means, 5 + long_run, atol=0.3)
    assert np.mean(fit.smoothed.argmax(axis=1) == regimes) > 0.96
    assert np.corrcoef(fit.factor, factor)[0, 1] > 0.95
    assert fit.health.ok


def test_it_finds_the_us_recessions_with_2020_in_the_sample(us_fit):
    probability = us_fit.smoothed[0]
    missed = [first for first, last in RECESSIONS if probability[first:last].max() < 0.5]
    assert missed == ["2001-04"]  # Chauvet and Piger's own reaches only 0.29 there.
    near = np.zeros(len(probability), dtype=bool)
    for first, last in RECESSIONS:
        near |= (probability.index >= pd.Period(first) - 3) & (probability.index <= last)
    assert probability[~near].max() < 0.5
    assert us_fit.health.ok
    assert "PAYEMS" in repr(us_fit)


def test_it_follows_the_probability_of_chauvet_and_piger(us_fit, reference_data):
    published = pd.read_csv(reference_data / "benchmarks/RECPROUSM156N.csv", index_col=0)
    published.index = pd.PeriodIndex(published.index, freq="M")
    assert us_fit.smoothed[0].corr(published["RECPROUSM156N"]) > 0.9


def test_later_months_change_no_filtered_value(us_changes, us_fit):
    earlier = filter_switching_factor(us_changes.loc[:"2020-04"], us_fit.parameters)
    assert_allclose(earlier.filtered, us_fit.filtered.loc[:"2020-04"], atol=1e-12)
    assert_allclose(earlier.factor, us_fit.factor.loc[:"2020-04"], atol=1e-12)


def test_a_month_with_no_value_or_no_row_keeps_the_prediction():
    blank = SHORT.copy()
    blank.iloc[100:102] = np.nan
    whole, sparse = (filter_switching_factor(y, TRUTH) for y in (blank, blank.dropna()))
    assert_allclose(whole.filtered[100:102], filter_switching_factor(SHORT[:100], TRUTH).ahead(2))
    assert_allclose(sparse.smoothed, whole.smoothed.loc[sparse.factor.index])
    assert_allclose(sparse.factor, whole.factor.loc[sparse.factor.index])


def test_a_wild_value_leaves_the_probabilities_finite():
    y = SHORT.to_numpy().copy()
    y[100] = -1e6
    result = filter_switching_factor(y, TRUTH)
    assert_allclose(result.smoothed.sum(axis=1), 1)
    assert result.filtered[100, 0] == pytest.approx(1)


def test_units_origin_and_order_change_no_probability(short_fit):
    other = fit_switching_factor((SHORT * [1e200, 1e-200, 3] + [0, 0, 100]).iloc[:, ::-1])
    assert_allclose(other.smoothed, short_fit.smoothed, atol=1e-3)


def test_a_series_that_is_mostly_unchanged_still_counts(short_fit):
    rounded = SHORT.assign(b=(SHORT.b / 3).round())
    assert (rounded.b == 0).mean() > 0.5
    fit = fit_switching_factor(rounded)
    assert fit.parameters.loadings[1, 0] < -0.05
    assert fit.smoothed[0].corr(short_fit.smoothed[0]) > 0.95


@pytest.mark.parametrize(
    ("kind", "changes"),
    [
        ("not_separated", simulate(replace(TRUTH, intercepts=(0, 0)), 200)[0]),
        ("level", 100 + SHORT[["a", "c"]][:60].cumsum()),
        ("exact_fit", SHORT[["a", "a"]][:60]),
        ("no_recession", -SHORT),
    ],
)
def test_a_poor_fit_says_so(kind, changes):
    assert kind in fit_switching_factor(changes).health.problem_kinds


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        (SHORT.a, {}, "There are 1 series.* 2 to 12"),
        (SHORT.T.to_numpy(), {}, "There are 200 series.* months by series"),
        ([], {}, "shape"),
        (SHORT[:30], {}, "a has 30 values; the switching factor model needs 36"),
        (SHORT.assign(b=np.nan), {}, "b has 0 values"),
        (SHORT.assign(c=2.0), {}, "c is constant"),
        (SHORT.assign(c="x"), {}, "not all numeric"),
        (SHORT.assign(c=np.inf), {}, "infinite"),
        (SHORT[::-1], {}, "out of order"),
        (SHORT, {"lagging": ["d"]}, "lagging series is 'd'. Use one of 'a', 'b', 'c'"),
        (SHORT, {"lagging": 7}, "lagging series is 7"),
        (SHORT, {"lagging": list("abc")}, "Every series is lagging"),
        (SHORT, {"clip": 0}, "clip is 0.* above 1"),
        (SHORT, {"least_duration": 1}, "least_duration is 1.* above 1"),
    ],
)
def test_bad_input_is_refused_with_the_cause(changes, options, message):
    with pytest.raises(EngineError, match=message):
        fit_switching_factor(changes, **options)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"loadings": (1, 1, 1)}, r"loadings is .* shape \(3, 3\)"),
        ({"intercepts": ("a", 1)}, "intercepts is"),
        ({"sigmas": (1, 0, 1)}, "Give positive values"),
        ({"transition": ((0.9, 0.2), (0.1, 0.9))}, "sum to one"),
        ({"factor_autoregression": (0.7, 0.3)}, "not stationary"),
        ({"limits": ((1, 1, 1), (0, 2, 2))}, "lowest values first"),
    ],
)
def test_bad_parameters_are_refused(change, message):
    with pytest.raises(EngineError, match=message):
        replace(TRUTH, **change)


def test_the_filter_refuses_what_was_not_fitted(short_fit):
    with pytest.raises(EngineError, match="There are 2 series, and parameters for 3"):
        filter_switching_factor(SHORT[["a", "b"]], TRUTH)
    with pytest.raises(EngineError, match="parameters is a FactorFit"):
        filter_switching_factor(SHORT, short_fit)
