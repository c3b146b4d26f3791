"""Agreement with R 4.2.2 and the papers, on series that statsmodels ships, so it always runs.

The figures are from urca 1.3-3, tseries 0.10-53 and uroot 2.1-2. Each test gives its call.
"""

import numpy as np
import pytest
from statsmodels.datasets import co2, elec_equip, macrodata

from cliots_engine import unitroot
from cliots_engine.unitroot import TrendModel
from cliots_engine.unitroot._tables import look_up
from cliots_engine.unitroot.kpss import kpss_lags

US = macrodata.load_pandas().data
GDP = np.log(US["realgdp"])
ORDERS = np.log(elec_equip.load_pandas().data.iloc[:, 0]).diff().dropna()


def same(value):
    return pytest.approx(value, rel=1e-8)


@pytest.mark.parametrize(
    ("trend", "tau", "coefficient", "phis"),
    [
        ("n", 4.9575830524, 0.17288482874, {}),
        ("c", -1.7953507663, -0.76925363183, {1: 14.887033457}),
        ("ct", -2.3828718387, -14.60075066, {2: 11.820878998, 3: 4.1802418789}),
    ],
)
def test_dickey_fuller(trend, tau, coefficient, phis):
    """ur.df(gdp, type, lags=2), and n rho / (1 - sum gamma) from its regression."""
    assert unitroot.adf(GDP, trend, 2).statistic == same(tau)
    assert unitroot.dickey_fuller_coefficient(GDP, trend, 2).statistic == same(coefficient)
    assert {k: unitroot.dickey_fuller_phi(GDP, k, 2).statistic for k in phis} == same(phis)


def test_dfgls():
    """ur.ers(gdp, "DF-GLS", model, lag.max=2)."""
    ours = [unitroot.dfgls(GDP, trend, 2).statistic for trend in ("c", "ct")]
    assert ours == same([2.5739327737, -1.4384829667])


@pytest.mark.parametrize(
    ("trend", "tau", "rho"),
    [("c", -2.0925517984, -0.74405429335), ("ct", -1.829916177, -8.407843628)],
)
def test_phillips_perron(trend, tau, rho):
    """ur.pp(gdp, type, model, "short"), which scales by y_t where arch takes y_(t-1)."""
    ours = [unitroot.phillips_perron(GDP, trend, 4, statistic=s).statistic for s in ("tau", "rho")]
    assert ours == pytest.approx([tau, rho], rel=0.02)


def test_kpss():
    """ur.kpss(gdp, type, "short"), and tseries' kpss.test(diff(gdp)), whose p-value passes 0.1."""
    ours = [unitroot.kpss(GDP, trend, 4).statistic for trend in ("c", "ct")]
    assert ours == same([4.1122740254, 0.35468827104])
    growth = unitroot.kpss(GDP.diff(), lags=kpss_lags(len(GDP) - 1))
    assert (growth.statistic, growth.lags) == (same(0.34391179693), 4)
    assert growth.p_value > 0.1


@pytest.mark.parametrize(
    ("form", "lagged", "joint"),
    [
        ("trigonometric", False, 2.3292256334),
        ("trigonometric", True, 2.3489544902),
        ("dummy", False, 2.3620006718),
        ("dummy", True, 2.3819093442),
    ],
)
def test_canova_hansen(form, lagged, joint):
    """ch.test(orders, type, lag1)."""
    result = unitroot.canova_hansen(ORDERS, 12, form=form, lagged_term=lagged)
    assert (result.statistic, result.lags) == (same(joint), 15)


def test_canova_hansen_at_each_frequency():
    """ch.test(orders, "trigonometric")."""
    theirs = [0.71097355287, 1.0114464383, 1.2907268651, 1.1088238374, 1.2669167614, 0.28949334642]
    ours = [unitroot.canova_hansen(ORDERS, 12, harmonic=j).statistic for j in range(1, 7)]
    assert ours == same(theirs)


def test_breitung():
    """The paper's formula in base R, on the residuals of lm; and the paper's 5% points."""
    results = [unitroot.breitung(GDP, trend) for trend in ("c", "ct")]
    assert [r.statistic for r in results] == same([0.098933437194, 0.0077633862546])
    assert [r.critical_values["5%"] for r in results] == pytest.approx([0.010, 0.0034], rel=0.03)


@pytest.mark.parametrize(
    ("degree", "k", "s"), [(2, -12.738971599, -2.3883199467), (5, -25.167458803, -3.6148172023)]
)
def test_opp(degree, k, s):
    """The paper's formulas in base R, with lm on poly(t, degree) and acf to 3 lags."""
    ours = [unitroot.opp(GDP, degree, statistic=name).statistic for name in ("rho", "tau")]
    assert ours == same([k, s])


@pytest.mark.parametrize(
    ("statistic", "points"),
    [
        ("rho", (-14.008, -21.451, -27.712, -33.383, -38.968, -44.084)),
        ("tau", (-2.872, -3.4297, -3.8603, -4.2253, -4.5621, -4.8544)),
    ],
)
def test_opp_tables(statistic, points):
    """The 5% points by degree of an independent simulation: 200,000 walks of 500 steps."""
    ours = [look_up(f"opp {statistic} {d}", x, "lower", 500)[0] for d, x in enumerate(points)]
    # Ours come from 60,000 draws, so the difference has a standard error of 0.001.
    assert ours == pytest.approx([0.05] * 6, abs=0.003)


def test_co2_has_a_quadratic_trend_and_fixed_seasons():
    """Boutahar and Royer-Carenzi's finding. This copy of the series ends in 2001, and has gaps."""
    monthly = co2.load_pandas().data["co2"].resample("MS").mean().loc["1959":].interpolate()
    diagnosis = unitroot.diagnose_trend(monthly)
    assert diagnosis.pattern == "Alt/Alt/Alt/Alt"
    assert diagnosis.model == TrendModel("deterministic", 2, seasonality="deterministic")


def test_output_has_a_unit_root_and_unemployment_has_none():
    """What Bensalma, and Boutahar and Royer-Carenzi, find on Nelson and Plosser's annual series."""
    for y, model, memory in (
        (GDP, TrendModel("stochastic", 1, drift=True), "trend"),
        (np.log(US["unemp"]), TrendModel("stationary", 0), "short memory"),
    ):
        assert unitroot.dickey_fuller_strategy(y, lags=1).model == model
        assert unitroot.diagnose_trend(y).model == model
        assert unitroot.correlogram(y).finding == memory
