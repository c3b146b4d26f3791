import json

import numpy as np
import pandas as pd
import pytest
from statsmodels.datasets import macrodata

from cliots_engine import EngineError
from cliots_engine.cycle.filters import baxter_king_cycle, hp_cycle


def walk(freq, n=160):
    steps = np.random.default_rng(0).normal(size=n)
    return pd.Series(steps.cumsum(), pd.period_range("1850", periods=n, freq=freq))


@pytest.mark.parametrize(
    ("record", "cycle_of"),
    [
        ("us_gdp/hp/10", lambda y: hp_cycle(y, smoothing=10)),
        ("us_gdp/hp/100", lambda y: hp_cycle(y, smoothing=100)),
        ("us_gdp/hp/400", lambda y: hp_cycle(y, smoothing=400)),
        ("us_gdp/bk/2-8-3", lambda y: baxter_king_cycle(y, periods_per_year=1)),
    ],
)
def test_agrees_with_r(reference_data, record, cycle_of):
    """R 4.2.2, mFilter 0.1-5: hpfilter(type="lambda") and bkfilter(pl=2, pu=8, nfix=3)."""
    records = json.loads((reference_data / "reference/filters.json").read_text())["records"]
    expected = next(r for r in records if r["id"] == record)
    gdp = pd.read_csv(reference_data / "series" / expected["data_file"], index_col=0).real_gdp
    cycle = np.array(expected["outputs"]["cycle"], dtype=float)
    np.testing.assert_allclose(cycle_of(np.log(gdp.loc[:2007])), cycle, rtol=0, atol=1e-8)


def test_agrees_with_stata_on_us_quarters():
    """Stata's first values, as recorded in statsmodels' tests of its filters."""
    data = macrodata.load_pandas().data
    hp = hp_cycle(data["realgdp"], periods_per_year=4)[:4]
    assert hp.tolist() == pytest.approx([39.511915, 80.088532, 48.875455, 30.591933])
    band_passed = baxter_king_cycle(data["realinv"], periods_per_year=4)[12:16]
    assert band_passed.tolist() == pytest.approx([7.320813, 2.886914, -6.818976, -13.49436], 1e-5)


@pytest.mark.parametrize(
    ("freq", "smoothing", "band", "lags"),
    [("M", 129_600, (18, 96), 36), ("Q", 1600, (6, 32), 12), ("Y", 6.25, (2, 8), 3)],
)
def test_defaults_follow_the_dates(freq, smoothing, band, lags):
    y = walk(freq)
    for dated in (y, y.to_timestamp()):
        assert hp_cycle(dated).index.equals(dated.index)
        np.testing.assert_allclose(hp_cycle(dated), hp_cycle(y.to_numpy(), smoothing=smoothing))
        np.testing.assert_allclose(
            baxter_king_cycle(dated), baxter_king_cycle(y.to_numpy(), band=band, lags=lags)
        )


@pytest.mark.parametrize("cycle_of", [hp_cycle, baxter_king_cycle])
def test_a_gap_stays_missing_and_an_absent_row_is_a_gap(cycle_of):
    y = walk("Q")
    y.iloc[[0, 80]] = np.nan
    cycle = cycle_of(y)
    assert cycle.iloc[[0, 80]].isna().all()
    assert cycle.iloc[20:140].isna().sum() == 1
    pd.testing.assert_series_equal(cycle_of(y.dropna()).dropna(), cycle.dropna())


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: hp_cycle(walk("D")), "Give periods_per_year"),
        (lambda: hp_cycle(walk("M"), periods_per_year=0), "at least 1"),
        (lambda: hp_cycle(walk("M"), smoothing=-1), "positive"),
        (lambda: hp_cycle(walk("M").iloc[[0, 1, 2, 3, 99]]), "at most half"),
        (lambda: baxter_king_cycle(walk("M", 60)), "1 to 29 lags, not 36"),
        (lambda: baxter_king_cycle(walk("M"), band=(9, 3)), "shortest < longest"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(EngineError, match=cause):
        call()
