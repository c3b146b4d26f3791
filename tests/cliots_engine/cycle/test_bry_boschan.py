from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.datasets import macrodata

import tasks
from cliots_engine import EngineError
from cliots_engine.cycle.bry_boschan import bry_boschan, date_abcd

NBER_PEAKS = "1960-04 1969-12 1973-11 1980-01 1981-07 1990-07 2001-03 2007-12 2020-02"
NBER_TROUGHS = "1961-02 1970-11 1975-03 1980-07 1982-11 1991-03 2001-11 2009-06 2020-04"
TABLE_4_A = "1966Q2 1969Q1 1973Q3 1979Q1 1981Q2 1984Q3 1989Q4 1994Q3"
TABLE_4_D = "1967Q3 1971Q2 1975Q2 1980Q3 1982Q4 1987Q2 1991Q3 1996Q1"
FILTERS = ["hodrick-prescott", "baxter-king"]
GDP = macrodata.load_pandas().data.realgdp.set_axis(pd.period_range("1959Q1", "2009Q3", freq="Q"))


def monthly(log_level):
    return pd.Series(np.exp(log_level), pd.period_range("1990", periods=len(log_level), freq="M"))


def wave(growth=0.0):
    t = np.arange(240)
    return monthly(growth * t + 0.05 * np.sin(2 * np.pi * t / 60))


def positions(y, labels):
    return [y.index.get_loc(label) for label in labels]


def misses(found, official, freq):
    """How far each official date is from the nearest one found."""
    found = [date for date in found if date is not None]
    return [min(abs((pd.Period(o, freq) - f).n) for f in found) for o in official.split()]


def test_a_wave_turns_at_its_extremes():
    y = wave()
    turns = bry_boschan(y)
    assert positions(y, turns.peaks) == [15, 75, 135, 195]
    assert positions(y, turns.troughs) == [45, 105, 165, 225]
    assert str(turns).splitlines()[3].split() == ["1991-04", "1993-10"]
    assert str(bry_boschan(y[30:])).splitlines()[3].split() == ["-", "1993-10"]


def test_growth_puts_the_recession_inside_the_slowdown():
    y = wave(growth=0.003)
    # The slope of the level is zero where cos(2 pi t / 60) = -0.573: at 20.8 and 39.2.
    assert positions(y, date_abcd(y).cycles[1]) == [75, 81, 99, 105]


def test_fast_growth_has_slowdowns_and_no_recession():
    dating = date_abcd(wave(growth=0.01))
    assert [(cycle.b, cycle.c) for cycle in dating.cycles] == [(None, None)] * 4
    assert str(dating).splitlines()[4].split() == ["1996-04", "-", "-", "1998-10"]


def test_steady_growth_has_no_cycle():
    assert date_abcd(monthly(0.01 * np.arange(100))).cycles == ()


@pytest.mark.parametrize(("fall", "dates"), [(0.15, [99, 101]), (0.005, [])])
def test_a_short_contraction_counts_only_if_deep(fall, dates):
    growth = np.random.default_rng(1).normal(0.002, 0.001, 200)
    growth[100:102] = -fall / 2
    growth[102:112] += fall / 12
    y = monthly(growth.cumsum())
    turns = bry_boschan(y)
    assert positions(y, turns.peaks + turns.troughs) == dates


def test_a_missing_month_is_never_a_turn():
    y = wave()
    y.iloc[[0, 75, 120]] = np.nan
    turns = bry_boschan(y)
    assert positions(y, turns.peaks) in ([15, 74, 135, 195], [15, 76, 135, 195])
    assert bry_boschan(y.dropna()) == turns


@given(st.integers(0, 10_000), st.sampled_from(["classical", "growth"]))
def test_the_censoring_rules_hold_in_any_units(seed, cycle):
    y = monthly(np.random.default_rng(seed).normal(0.001, 0.01, 300).cumsum())
    turns = bry_boschan(y, cycle)
    assert bry_boschan(1000 * y, cycle) == turns
    peaks = positions(y, turns.peaks)
    dates = sorted(peaks + positions(y, turns.troughs))
    assert all(6 <= t < 294 for t in dates)
    assert all(b - a >= 5 and (a in peaks) != (b in peaks) for a, b in pairwise(dates))
    assert all(c - a >= 15 for a, c in zip(dates, dates[2:], strict=False))
    for points in date_abcd(y).cycles:
        known = [point for point in points if point is not None]
        assert known == sorted(known)


def test_baxter_king_gives_table_4_of_anas_and_ferrara():
    cycles = date_abcd(GDP, trend_filter="baxter-king").cycles
    assert [str(cycles[0].b), str(cycles[1].d)] == ["1960Q1", "1963Q1"]  # In order of time.
    *listed, last = (cycle for cycle in cycles if cycle.a and 1965 <= cycle.a.year <= 2000)
    assert str(last.a) == "2000Q2"  # Their text dates it to May 2000.
    for point, table in (("a", TABLE_4_A), ("d", TABLE_4_D)):
        pairs = zip(listed, table.split(), strict=True)
        assert all(abs((getattr(c, point) - pd.Period(quarter)).n) <= 2 for c, quarter in pairs)


@given(st.integers(0, 10_000), st.sampled_from(FILTERS), st.floats(0.1, 8))
def test_a_least_depth_drops_shallow_phases_and_leaves_recessions(seed, trend_filter, least):
    y = monthly(np.random.default_rng(seed).normal(0.001, 0.01, 300).cumsum())
    every, deep = (date_abcd(y, trend_filter=trend_filter, least_depth=x) for x in (0, least))
    recessions = [[(c.b, c.c) for c in d.cycles if c.b or c.c] for d in (every, deep)]
    assert recessions[0] == recessions[1]
    for cycle in deep.cycles:
        if cycle.a and not (cycle.b or cycle.c):
            fall = deep.deviation[cycle.a : cycle.d]
            assert fall.iloc[0] - fall.min() >= least


def test_a_shallow_rebound_does_not_split_a_slowdown():
    def between_1984_and_1987(least):
        cycles = date_abcd(GDP, trend_filter="baxter-king", least_depth=least).cycles
        return [(str(c.a), str(c.d)) for c in cycles if c.a and 1984 <= c.a.year <= 1987]

    assert between_1984_and_1987(0) == [("1984Q3", "1985Q2"), ("1985Q4", "1987Q1")]
    assert between_1984_and_1987(0.2) == [("1984Q3", "1987Q1")]


def test_baxter_king_gives_no_slowdown_to_a_recession_that_it_cannot_see():
    y = wave(growth=0.01)[:192]
    y.iloc[172:] *= np.exp(-0.02 * np.arange(20).clip(max=10))
    *_, slowdown, recession = date_abcd(y, trend_filter="baxter-king").cycles
    assert (slowdown.b, slowdown.d) == (None, None)
    assert (recession.a, positions(y, [recession.c])) == (None, [182])


def test_gdp_gives_the_cycles_of_anas_and_ferrara():
    """Their Table 4 used the GDP of 2002 and another trend, and the NBER for B and C."""
    a, b, c, d = zip(*date_abcd(GDP).cycles, strict=True)
    assert max(misses(a, TABLE_4_A, "Q")) <= 1
    assert max(misses(b, "1969Q4 1973Q4 1980Q1 1981Q3 1990Q3", "Q")) <= 1
    assert misses(c, "1970Q4 1975Q1 1980Q3 1982Q4 1991Q1", "Q") == [3, 0, 0, 3, 0]
    assert max(misses(d, TABLE_4_D, "Q")) <= 2


def test_production_and_employment_turn_near_the_nber_dates():
    data = pd.read_csv(next(Path(tasks.__file__).parent.rglob("20*.csv.gz")), index_col=0)
    data = data[data.index.notna()]
    data.index = pd.to_datetime(data.index).to_period("M")
    production, employment = bry_boschan(data.INDPRO), bry_boschan(data.PAYEMS)
    assert max(misses(production.troughs, NBER_TROUGHS, "M")) <= 2
    assert sum(months <= 3 for months in misses(production.peaks, NBER_PEAKS, "M")) == 7
    assert (str(employment.peaks[-1]), str(employment.troughs[-1])) == ("2020-02", "2020-04")
    assert len(employment.peaks) == 8


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: bry_boschan(wave(), "rate"), "'classical' or 'growth'"),
        (lambda: bry_boschan(wave()[:30]), "has 30 values.*needs 36"),
        (lambda: bry_boschan(wave()[::12]), "needs 12 or 4"),
        (lambda: date_abcd(wave().to_numpy()), "Give periods_per_year"),
        (lambda: date_abcd(monthly(np.zeros(50))), "constant"),
        (lambda: date_abcd(wave(), trend_filter="cf"), "trend_filter is 'cf'"),
        (lambda: date_abcd(wave()[:100], trend_filter="baxter-king"), "needs 108"),
        (lambda: date_abcd(wave(), least_depth=-1), "least_depth is -1"),
        (lambda: date_abcd(wave(), least_depth=np.nan), "least_depth is nan"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(EngineError, match=cause):
        call()
