"""The single tests against other Python code, published tables and their own definitions."""

import numpy as np
import pandas as pd
import pytest
from arch.unitroot import ADF, DFGLS, KPSS, PhillipsPerron
from scipy import stats
from statsmodels.api import OLS
from statsmodels.tsa import stattools
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.tsatools import lagmat

from benchmarks import unit_root_tables
from cliots_engine import unitroot
from cliots_engine.unitroot._quantiles import SURFACES
from cliots_engine.unitroot._tables import look_up
from cliots_engine.unitroot.dickey_fuller import trend_term_test
from cliots_engine.unitroot.seasonality import seasonality_test


def moving_average_walks(rng, n=150):
    return [np.convolve(rng.standard_normal(n), [1, t], "valid").cumsum() for t in (-0.8, 0, 0.7)]


def ols_regressions(y, most):
    """Fit every candidate ADF regression with a constant, on their common sample."""
    lagged, response = lagmat(np.diff(y), most, trim="both", original="sep")
    level = y[most:-1] - y[most:-1].mean()
    fixed = [level, np.ones(len(level))]
    fits = [OLS(response, np.column_stack([*fixed, lagged[:, :k]])).fit() for k in range(most + 1)]
    return level, fits


@pytest.mark.parametrize("rule", ["aic", "bic", "t-stat"])
def test_lag_rules_choose_as_arch_does(rule, rng):
    for y in moving_average_walks(rng):
        for trend in ("n", "c", "ct"):
            ours, theirs = unitroot.adf(y, trend, rule), ADF(y, None, trend, 13, rule)
            assert (ours.lags, ours.critical_values) == (theirs.lags, theirs.critical_values)
            assert (ours.statistic, ours.p_value) == pytest.approx((theirs.stat, theirs.pvalue))
        assert unitroot.dfgls(y, "ct", rule).lags == DFGLS(y, None, "ct", 13, rule).lags


@pytest.mark.parametrize("n", [24, 60, 700])
@pytest.mark.parametrize("lags", [None, 0, 5])
def test_whole_results_equal_those_of_arch(n, lags, rng):
    walks = moving_average_walks(rng, n)
    for y in [*walks, np.diff(walks[2]), 50 + 0.3 * np.arange(n - 1) + walks[0]]:
        pairs = [
            (unitroot.phillips_perron(y, t, lags, statistic=s), PhillipsPerron(y, lags, t, s))
            for t in ("n", "c", "ct")
            for s in ("tau", "rho")
        ]
        for trend in ("c", "ct"):
            ours = unitroot.dfgls(y, trend, lags)
            pairs.append((ours, DFGLS(y, ours.lags, trend)))
            theirs = KPSS(y, lags, trend)
            if lags is None and theirs.lags > len(y) // 4:
                theirs = KPSS(y, int(4 * (len(y) / 100) ** 0.25), trend)
            pairs.append((unitroot.kpss(y, trend, lags), theirs))
        for ours, theirs in pairs:
            assert (ours.lags, ours.n_obs) == (theirs.lags, theirs.nobs)
            assert ours.statistic == pytest.approx(theirs.stat, rel=1e-8)
            assert ours.p_value == pytest.approx(theirs.pvalue, rel=1e-7, abs=1e-300)
            assert ours.critical_values == pytest.approx(theirs.critical_values, rel=1e-12)


def test_hannan_quinn_and_maic_follow_their_definitions(rng):
    chosen = set()
    for y in moving_average_walks(rng) + moving_average_walks(rng):
        level, fits = ols_regressions(y, 10)
        n, k = len(level), np.arange(11)
        s2 = np.array([fit.ssr / n for fit in fits])
        tau = np.array([fit.params[0] for fit in fits]) ** 2 * (level @ level) / s2
        for rule, penalty in (("hq", 2 * k * np.log(np.log(n))), ("maic", 2 * (tau + k))):
            lags = unitroot.adf(y, lags=rule, max_lags=10).lags
            assert lags == np.argmin(np.log(s2) + penalty / n)
            chosen.add(lags)
    assert len(chosen) > 3


def test_kpss_falls_back_where_the_automatic_window_breaks_down(rng):
    results = [unitroot.kpss(np.diff(e)) for e in rng.standard_normal((60, 41))]
    assert max(result.lags for result in results) <= 10
    assert not any(result.rejects() for result in results)


def test_the_test_of_a_mean_is_the_ols_t_ratio(rng):
    y = 0.3 + rng.standard_normal(80)
    fit = OLS(np.diff(y), np.column_stack([np.ones(79), y[:-1]])).fit()
    result = trend_term_test(y, "c", 0)
    assert (result.statistic, result.p_value) == pytest.approx((fit.tvalues[0], fit.pvalues[0]))


@pytest.mark.parametrize("trend", ["c", "t", "ct"])
def test_zivot_andrews_matches_statsmodels(trend, walk):
    statistic, _, _, _, last_before = stattools.zivot_andrews(walk, 0.15, 2, trend, None)
    result = unitroot.zivot_andrews(walk, trend, 2)
    assert result.statistic == pytest.approx(statistic, rel=1e-8)
    assert result.break_period == last_before + (trend != "t")


def test_zivot_andrews_dates_a_step(rng):
    months = pd.date_range("2000-01", periods=120, freq="MS")
    y = pd.Series(rng.standard_normal(120) + 8 * (months >= "2006-03"), months)
    result = unitroot.zivot_andrews(y)
    assert result.rejects(0.01)
    assert result.break_period == pd.Timestamp("2006-03")
    assert "2006-03" in repr(result)


@pytest.mark.parametrize(
    ("table", "tail", "five_percent_points", "tolerance"),
    [
        # Fuller (1976) and Dickey and Fuller (1981), at n = 25, 100 and 500. Their n counts the
        # first value, which the regression loses. Fuller multiplies by n and prints one decimal.
        ("phi 1", "upper", (5.18, 4.71, 4.61), 0.015),
        ("phi 2", "upper", (5.68, 4.88, 4.71), 0.015),
        ("phi 3", "upper", (7.24, 6.49, 6.30), 0.015),
        ("coefficient -1", "lower", (-7.3, -7.9, -8.0), 0.05),
        ("coefficient 0", "lower", (-12.5, -13.7, -14.0), 0.05),
        ("coefficient 1", "lower", (-17.9, -20.7, -21.5), 0.05),
    ],
)
def test_critical_values_match_the_published_ones(table, tail, five_percent_points, tolerance):
    ours = [look_up(table, 0, tail, n - 1)[1]["5%"] for n in (25, 100, 500)]
    assert ours == pytest.approx(five_percent_points, rel=tolerance)


@pytest.mark.parametrize("family", unit_root_tables.FAMILIES)
def test_every_table_has_its_size_on_new_draws(family):
    # 4,000 draws give a standard error of 0.0034, and the worst of up to 60 tables is taken.
    error, where = unit_root_tables.worst_size_error(family, family.sizes[0] + 7, 4000)
    assert error < 0.014, where


def test_the_script_writes_the_stored_tables_in_a_form_that_reads_back():
    names = {
        table
        for family in unit_root_tables.FAMILIES
        for table, _ in unit_root_tables.simulate(family, 48, 1, seed=0)
    }
    assert names == set(SURFACES)
    stored = {name: np.array(text.split(), dtype=float) for name, text in SURFACES.items()}
    written = {}
    exec(unit_root_tables.module_text(stored), written)
    assert written["SURFACES"] == SURFACES


def test_p_values_follow_the_sample_size_and_agree_with_the_critical_values():
    assert (
        look_up("opp rho 5", -38, "lower", 50)[0]
        < 0.05
        < look_up("opp rho 5", -38, "lower", 500)[0]
    )
    for table, tail in (("opp rho 5", "lower"), ("phi 3", "upper")):
        critical = look_up(table, 0, tail, 70)[1]
        p_values = [look_up(table, value, tail, 70)[0] for value in critical.values()]
        assert p_values == pytest.approx([0.01, 0.05, 0.1])


@pytest.mark.parametrize(("rho", "share"), [(0, 0.05), (0.9, 0.05), (1, 0.71)])
def test_cauchy_size_and_power_at_218_values(rho, share, rng):
    series = rng.standard_normal((1500, 268))
    for t in range(1, 268):
        series[:, t] += rho * series[:, t - 1]
    results = [unitroot.cauchy_stationarity(y[50:]) for y in series]
    error = np.sqrt(share * (1 - share) / len(series))
    assert np.mean([r.rejects() for r in results]) == pytest.approx(share, abs=3 * error)
    assert results[0].critical_values["5%"] == pytest.approx(12.706, abs=1e-3)
    assert results[0].p_value == pytest.approx(2 * stats.cauchy.sf(results[0].statistic))


def test_the_seasonality_test_is_kruskal_wallis(rng):
    y = rng.standard_normal(81) + np.resize([0.5, 0, -0.5, 0], 81)
    change = pd.Series(np.diff(y))
    irregular = (change - change.rolling(4).mean().rolling(2).mean().shift(-2)).dropna()
    around_means = irregular - irregular.groupby(irregular.index % 4).transform("mean")
    phi = AutoReg(around_means.to_numpy(), 3, trend="n").fit().params
    whitened = np.convolve(irregular, [1, *-phi], "valid")
    expected = stats.kruskal(*(whitened[season::4] for season in range(4)))
    result = seasonality_test(y, 4)
    assert (result.statistic, result.p_value) == pytest.approx(tuple(expected))


def test_correlogram_matches_statsmodels_and_scipy(rng):
    y = rng.standard_normal(300)
    result = unitroot.correlogram(y)
    assert result.autocorrelations.to_numpy() == pytest.approx(stattools.acf(y, nlags=24)[1:])
    expected = stats.binomtest(result.outside_band, 24, 0.05, alternative="greater").pvalue
    assert result.binomial_p_value == pytest.approx(expected)
    assert result.band == pytest.approx(1.959964 / np.sqrt(300))
    inside = 1 - 2 * stats.norm.sf(result.sidak_band * np.sqrt(300))
    assert inside**24 == pytest.approx(0.95)


def test_a_result_prints_and_decides_by_its_critical_values():
    critical = {"1%": -3.7, "5%": -3.0, "10%": -2.6}
    result = unitroot.UnitRootResult("ADF", -2.9, 0.045, critical, "unit root", "none", 0, 24)
    assert (result.finding(), result.finding(0.1)) == ("unit root", "none")
    assert repr(result).splitlines()[5].split() == ["p-value", "0.045"]
