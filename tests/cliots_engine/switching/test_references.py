"""Against statsmodels 0.15 (tsa.MarkovRegression and MarkovAutoregression), and published fits."""

import ast
import re
from dataclasses import replace
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.api import MarkovAutoregression, MarkovRegression

from cliots_engine.switching import SwitchingModel, filter_switching, fit_switching
from tests.cliots_engine.switching import series
from tests.cliots_engine.switching.series import SLOPES, growth, parameters, simulate

STATSMODELS_TESTS = files("statsmodels.tsa.regime_switching.tests")
COMMON_MODELS = {
    "plain": parameters(),
    "three regimes": parameters(SwitchingModel(regimes=3)),
    "variances": parameters(SwitchingModel(variance="switching"), sigmas=(1.5, 0.7)),
    "intercept form": parameters(SwitchingModel(order=2), autoregression=(0.5, -0.2)),
    "mean form": parameters(SwitchingModel(order=3, form="mean"), autoregression=(0.4, 0.1, -0.2)),
    "three regimes, mean form": parameters(
        SwitchingModel(regimes=3, order=2, form="mean"), autoregression=(0.4, -0.2)
    ),
    "mean form, variances": parameters(
        SwitchingModel(order=1, form="mean", variance="switching"),
        autoregression=(0.4,),
        sigmas=(1.5, 0.7),
    ),
    "covariate": parameters(**SLOPES),
    "three regimes, covariate": parameters(
        SwitchingModel(regimes=3),
        transition_slopes=((0, 0.2, -0.1), (0.3, 0, 0.1), (-0.2, 0.4, 0)),
    ),
    "mean form, covariate": parameters(
        SwitchingModel(order=2, form="mean"), autoregression=(0.4, -0.2), **SLOPES
    ),
}


def listed_series(module, name):
    """Read a list out of one of statsmodels' test modules, which only its own pytest can import."""
    source = STATSMODELS_TESTS.joinpath(f"test_markov_{module}.py").read_text()
    return np.array(ast.literal_eval(re.search(rf"^{name} = (\[.*?\])", source, re.M | re.S)[1]))


def statsmodels_smoother(y, x, given):
    """Run statsmodels' smoother on the same model, translated to its parameters."""
    model, p, phi = given.model, np.array(given.transition), given.autoregression
    options = {"k_regimes": model.regimes, "switching_variance": model.variance == "switching"}
    variances = np.square(given.sigmas)[: model.regimes if options["switching_variance"] else 1]
    chain = p[:, :-1].T.ravel()
    if x is not None:
        options["exog_tvtp"] = np.column_stack([np.ones(len(x)), x - given.covariate_mean])
        terms = np.stack([np.log(p), given.transition_slopes])
        chain = (terms[..., :-1] - terms[..., -1:]).transpose(2, 0, 1).ravel()
    if model.form == "mean":
        peer = MarkovAutoregression(y, order=model.order, switching_ar=False, **options)
        return peer.smooth(np.r_[chain, given.means, variances, phi])
    if model.order:
        lags = [y[model.order - lag : -lag] for lag in range(1, model.order + 1)]
        options |= {"exog": np.column_stack(lags), "switching_exog": False}
    intercepts = np.array(given.means) * (1 - sum(phi))
    return MarkovRegression(y[model.order :], **options).smooth(
        np.r_[chain, intercepts, phi, variances]
    )


def assert_agrees(y, x, given):
    ours, theirs = filter_switching(y, given, covariate=x), statsmodels_smoother(y, x, given)
    first, tolerance = given.model.order, {"rtol": 0, "atol": 1e-8}
    assert_allclose(ours.log_likelihood, theirs.llf, **tolerance)
    assert_allclose(ours.filtered[first:], theirs.filtered_marginal_probabilities, **tolerance)
    assert_allclose(ours.smoothed[first:], theirs.smoothed_marginal_probabilities, **tolerance)


@pytest.mark.parametrize("given", COMMON_MODELS.values(), ids=COMMON_MODELS)
def test_filter_and_smoother_agree_with_statsmodels(given):
    assert_agrees(*simulate(given, 200), given)


@pytest.mark.parametrize("name", series.PAPER_COMPONENTS)
def test_they_agree_on_real_components_through_2020(name):
    y = growth(name).dropna()
    assert_agrees(y.to_numpy(), None, fit_switching(y.loc[:"2000-12"]).parameters)


@pytest.mark.parametrize("name", series.PAPER_COMPONENTS)
def test_estimates_and_standard_errors_agree_with_statsmodels(name):
    y = 100 * growth(name).loc[:"2000-12"].to_numpy()
    ours, theirs = fit_switching(y), MarkovRegression(y, 2).fit()
    assert ours.log_likelihood == pytest.approx(theirs.llf, abs=1e-5)
    names, sigma = ["p_00", "p_11", "mean_0", "mean_1", "sigma"], np.sqrt(theirs.params[4])
    expected = np.r_[theirs.params[0], 1 - theirs.params[1], theirs.params[2:4], sigma]
    errors = np.r_[theirs.bse[:4], theirs.bse[4] / (2 * sigma)]
    # statsmodels stops at a gradient of 1e-5 a month, which fixes about four digits.
    assert_allclose([ours.estimates[n] for n in names], expected, rtol=1e-3)
    assert_allclose([ours.standard_errors[n] for n in names], errors, rtol=1e-3)
    assert_allclose(ours.expected_durations, theirs.expected_durations, rtol=1e-2)


def test_hamilton_1989_gnp():
    """EViews' SWITCHREG, as recorded in statsmodels' TestHamiltonAR4."""
    fit = fit_switching(
        listed_series("autoregression", "rgnp"), SwitchingModel(order=4, form="mean")
    )
    published = {
        "mean_0": (-0.358811, 0.2645396),
        "mean_1": (1.163516, 0.0745187),
        "p_00": (0.754673, 0.0965189),
        "p_11": (1 - 0.095915, 0.0377362),
        "ar_1": (0.013486, 0.1199942),
        "ar_2": (-0.057521, 0.137663),
        "ar_3": (-0.246983, 0.1069103),
        "ar_4": (-0.212923, 0.1105311),
    }
    assert fit.log_likelihood == pytest.approx(-181.26339, abs=1e-5)
    assert fit.estimates["sigma"] == pytest.approx(np.exp(-0.262658), abs=1e-4)
    for name, expected in published.items():
        assert (fit.estimates[name], fit.standard_errors[name]) == pytest.approx(expected, abs=1e-4)


def test_filardo_1994_industrial_production():
    """The estimates and probabilities recorded in statsmodels' TestFilardo."""
    with STATSMODELS_TESTS.joinpath("results/mar_filardo.csv").open() as file:
        data = pd.read_csv(file)
    y, leading = data["dlip"][1:], data["dmdlleading"].shift()[1:]
    fit = fit_switching(y, SwitchingModel(order=4, form="mean"), covariate=leading)
    found, close = fit.parameters, {"abs": 1e-3}
    assert fit.log_likelihood == pytest.approx(-586.5718, abs=1e-4)
    assert found.means == pytest.approx((-0.865888, 0.517298), **close)
    assert found.sigmas[0] == pytest.approx(np.exp(-0.362469), **close)
    assert found.autoregression == pytest.approx((0.189474, 0.079344, 0.110944, 0.122251), **close)
    # Filardo gives the log odds of staying, at a covariate of zero.
    slopes = -np.array([fit.estimates["slope_01"], fit.estimates["slope_10"]])
    staying = fit.transition.diagonal()
    constants = np.log(staying / (1 - staying)) - slopes * found.covariate_mean
    assert slopes == pytest.approx((-0.9945672, 1.7702123), **close)
    assert constants == pytest.approx((1.6493936, 4.35941747), **close)
    assert_allclose(fit.smoothed[1][4:], data["smoothed_0"][5:], atol=1e-3)


@pytest.mark.parametrize(
    ("name", "model", "log_likelihood"),
    [
        ("fedfunds", SwitchingModel(), -508.63592),
        ("areturns", SwitchingModel(variance="switching"), None),
        ("fedfunds", SwitchingModel(regimes=3), None),
        ("fedfunds", SwitchingModel(order=1), None),
    ],
    ids=["Stata's mswitch dr", "variances", "three regimes", "intercept form"],
)
def test_the_maximum_is_one_for_statsmodels_too(name, model, log_likelihood):
    y = listed_series("regression", name)
    fit = fit_switching(y, model)
    at_ours = statsmodels_smoother(y, None, fit.parameters)
    polished = at_ours.model.fit(start_params=at_ours.params, em_iter=0, cov_type="none")
    assert fit.log_likelihood == pytest.approx(log_likelihood or polished.llf, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "model", "driven"),
    [("HWI", SwitchingModel(order=1, form="mean"), False), ("IPMANSICS", SwitchingModel(), True)],
    ids=["regimes that zigzag", "a covariate that is a threshold"],
)
def test_odd_maxima_that_statsmodels_finds_are_found(name, model, driven):
    y = 100 * growth(name).loc[:"2019-12"].to_numpy()
    x = np.append(0, y[:-1]) if driven else None
    fit = fit_switching(y, model, covariate=x)
    peer = statsmodels_smoother(y, x, fit.parameters).model.fit(cov_type="none")
    assert fit.log_likelihood > peer.llf - 1e-3


@pytest.mark.parametrize(
    ("name", "sign", "by_em", "printed"),
    [
        (
            "UNRATE",
            -1,
            (0.8939, 0.9834, -0.0999, 0.0174, 0.0380),
            (0.8924, 0.9833, -0.0999, 0.0174, 0.0379),
        ),
        (
            "IPMANSICS",
            1,
            (0.8515, 0.9796, -0.0280, 0.0135, 0.0143),
            (0.8449, 0.9795, -0.0286, 0.0132, 0.0141),
        ),
        (
            "PAYEMS",
            1,
            (0.9221, 0.9856, -0.0041, 0.0074, 0.0036),
            (0.9207, 0.9858, -0.0041, 0.0073, 0.0036),
        ),
    ],
)
def test_table_1_of_anas_and_ferrara(vintage_folder, name, sign, by_em, printed):
    levels = series.vintage(vintage_folder / "2002-07.csv")[name]
    y = sign * np.log(levels).diff(3).loc["1965-01":"2000-12"].to_numpy()
    fit, peer = fit_switching(y), MarkovRegression(y, 2).fit()
    found = (*fit.transition.diagonal(), *fit.means, fit.sigmas[0])
    # The authors' own vintage is not known, so the printed digits cannot all return.
    assert found[:2] == pytest.approx(printed[:2], abs=5e-3)
    assert found[2:] == pytest.approx(printed[2:], abs=7e-4)
    assert found[:2] == pytest.approx((peer.params[0], 1 - peer.params[1]), abs=1e-4)
    # EM leaves the stationary start out of its update, so it stops just short of the maximum.
    assert found[:2] == pytest.approx(by_em[:2], abs=2.5e-3)
    assert found[2:] == pytest.approx(by_em[2:], abs=1e-4)
    p00, p11 = by_em[:2]
    short = replace(fit.parameters, transition=((p00, 1 - p00), (1 - p11, p11)))
    assert 0 < fit.log_likelihood - filter_switching(y, short).log_likelihood < 0.005
