"""Agreement with R 4.2.2. Each record in the reference files gives its own call."""

import json

import numpy as np
import pytest

from cliots_engine.unitroot import (
    adf,
    breitung,
    canova_hansen,
    dfgls,
    dickey_fuller_coefficient,
    dickey_fuller_phi,
    kpss,
    opp,
    phillips_perron,
)
from cliots_engine.unitroot._algebra import detrended
from cliots_engine.unitroot._tables import look_up
from cliots_engine.unitroot.kpss import kpss_lags

TRENDS = {"none": "n", "drift": "c", "constant": "c", "mu": "c", "trend": "ct", "tau": "ct"}


def same(value):
    return pytest.approx(value, rel=1e-8, abs=1e-8)


@pytest.fixture(scope="module")
def opp_simulated(reference_data):
    return json.loads((reference_data / "reference" / "opp_simulated.json").read_text())


def test_dickey_fuller_statistics_match_urca_ur_df(records):
    for (_, _, kind, lags), y, out in records("/ur.df/", 141):
        trend, lags = TRENDS[kind], int(lags)
        result = adf(y, trend, lags)
        assert (result.statistic, result.n_obs) == (same(out["tvalue"]["z.lag.1"]), out["nobs"])
        gamma = sum(value for name, value in out["coef"].items() if name.startswith("z.diff"))
        bias = out["nobs"] * out["coef"]["z.lag.1"] / (1 - gamma)
        assert dickey_fuller_coefficient(y, trend, lags).statistic == same(bias)
        for number in (n for n in (1, 2, 3) if f"phi{n}" in out):
            assert dickey_fuller_phi(y, number, lags).statistic == same(out[f"phi{number}"])


def test_kpss_matches_urca_ur_kpss(records):
    for (_, _, kind, _), y, out in records("/ur.kpss/", 94):
        assert kpss(y, TRENDS[kind], out["lag"]).statistic == same(out["statistic"])


def test_kpss_with_the_short_window_matches_tseries(records):
    for _, y, out in records("/kpss.test/", 25):
        result = kpss(y, lags=kpss_lags(len(y)))
        assert (result.statistic, result.lags) == (same(out["statistic"]), out["lag"])
        # tseries joins four tabulated points by straight lines.
        assert np.clip(result.p_value, 0.01, 0.1) == pytest.approx(out["p_value"], abs=0.006)


def test_dfgls_matches_urca_ur_ers(records):
    for (_, _, kind, _), y, out in records("/ur.ers/", 88):
        assert dfgls(y, TRENDS[kind], out["lag"]).statistic == same(out["statistic"])


def test_phillips_perron_is_close_to_urca_ur_pp(records):
    # urca scales the correction by the moments of y_t, as Phillips and Perron do, and arch by
    # those of y_(t-1), as Hamilton does. The two differ by terms of order 1 / n; with urca's
    # moments in place of ours, Z-rho is the same.
    for (_, _, name, kind, _), y, out in records("/ur.pp/", 88):
        statistic = "tau" if name == "Z-tau" else "rho"
        result = phillips_perron(y, TRENDS[kind], out["lag"], statistic=statistic)
        assert result.statistic == pytest.approx(out["statistic"], rel=0.02, abs=0.06)
        if statistic == "rho":
            x, n, degree = y.to_numpy(), len(y) - 1, len(TRENDS[kind]) - 1
            plain = dickey_fuller_coefficient(y, TRENDS[kind], 0).statistic
            ratio = detrended(x[:-1], degree).var() / detrended(x[1:], degree).var()
            ratio /= 1 - degree / n**2
            assert plain + (result.statistic - plain) * ratio == same(out["statistic"])


def test_breitung_matches_egcm_bvr_test(records):
    for (_, _, kind), y, out in records("/breitung/", 22):
        result = breitung(y, TRENDS[kind])
        assert result.statistic == pytest.approx(out["statistic"], rel=1e-8)
        # egcm interpolates a simulated table of its own.
        assert result.p_value == pytest.approx(out["p_value"], abs=0.02)


def test_opp_is_close_to_coint_za(records):
    # The regression is the same, so rho is. COINT's long-run variance is slightly different.
    for (_, _, degree), y, out in records("/opp/", 80):
        assert opp(y, int(degree[1]), 0).statistic == same((len(y) - 1) * (out["rho"] - 1))
        assert opp(y, int(degree[1])).statistic == pytest.approx(out["K"], abs=0.006)
        assert opp(y, int(degree[1]), statistic="tau").statistic == pytest.approx(
            out["S"], abs=3e-4
        )


def test_opp_matches_an_independent_numpy_computation(opp_simulated, nelson_plosser):
    assert len(opp_simulated["nelson_plosser"]) == 28
    for row in opp_simulated["nelson_plosser"]:
        y = np.diff(nelson_plosser[row["column"]].dropna(), row["differences"])
        result = opp(y)
        assert (result.lags, result.n_obs) == (row["lag"], row["n_regression"])
        assert result.statistic == same(row["K5"])
        assert opp(y, statistic="tau").statistic == same(row["S5"])


def test_opp_tables_match_an_independent_simulation(opp_simulated):
    assert len(opp_simulated["quantiles"]) == 12
    for row in opp_simulated["quantiles"].values():
        for name, key in (("rho", "K"), ("tau", "S")):
            for p in (0.01, 0.05, 0.1, 0.5, 0.95):
                theirs = row[key][opp_simulated["probabilities"].index(p)]
                ours, _ = look_up(f"opp {name} {row['p']}", theirs, "lower", row["n"])
                # Both are simulated, ours from 60,000 draws; the worst of 120 cells is taken.
                error = np.sqrt(p * (1 - p) * (1 / row["replications"] + 1 / 60_000))
                assert ours == pytest.approx(p, abs=3.5 * error)


def test_canova_hansen_matches_uroot_ch_test(records):
    # uroot's p-values are not compared: they do not hold for its own window (see the next test).
    for (_, _, form, lagged), y, out in records("/ch.test/", 20):
        options = {"form": form, "lagged_term": lagged == "lag1=TRUE"}
        results = {"joint": canova_hansen(y, 12, **options)}
        if form == "trigonometric":
            for j, name in enumerate(list(out["statistics"])[:6], start=1):
                results[name] = canova_hansen(y, 12, harmonic=j, **options)
        for name, result in results.items():
            assert result.lags == out["NW_order"]
            assert result.statistic == same(out["statistics"][name])


def test_canova_hansen_p_values_hold_where_those_of_uroot_do_not(records, rng):
    [(_, y, out)] = records("diff_air/ch.test/trigonometric/lag1=FALSE", 1)
    result = canova_hansen(y, 12)
    under_null = [canova_hansen(e, 12).statistic for e in rng.standard_normal((600, len(y)))]
    share = np.mean(np.array(under_null) > result.statistic)
    assert result.p_value == pytest.approx(share, abs=3 * np.sqrt(share * (1 - share) / 600))
    assert out["p_values"]["joint"] > 3 * share


def test_p_values_of_boutahar_table_s3_match_tseries_and_funitroots(records):
    # Both packages join a few tabulated points by straight lines, and fUnitRoots has none
    # between 0.1 and 0.9. So its p-values are compared only up to 0.1, and by size of sample,
    # where arch's are asymptotic.
    for _, y, out in records("tableS3/", 28, "trend_diagnosis.json"):
        p_value = kpss(y, lags=kpss_lags(len(y))).p_value
        assert np.clip(p_value, 0.01, 0.1) == pytest.approx(out["kpss_level_p"], abs=0.006)
        for model, trend in enumerate(("n", "c", "ct"), start=1):
            result, theirs = adf(y, trend, 0), out[f"df_M{model}_p"]
            assert result.rejects() == (theirs < 0.05)
            assert np.clip(result.p_value, 0.01, 0.1) == pytest.approx(min(theirs, 0.1), abs=0.012)
