"""Adaptive estimates, late starts, quarterly and leading series, and dates from GDP."""

from dataclasses import replace
from datetime import date
from functools import partial, reduce

import numpy as np
import pandas as pd
import pytest

import cliots_engine
from cliots_engine.cycle.chronology import add_months
from tasks.index import state as state_module
from tasks.index.chronology import known_chronology
from tasks.index.definition import Definition
from tasks.index.nowcast import compute_nowcast
from tasks.index.state import Day, next_state
from tasks.studies.backtest.pseudo import cut_short, publication_lags
from tests.tasks.index.samples import blanked, bundled, edited, shipped

US = shipped("us")
PERIODS = bundled().periods
IS_MIDDLE = PERIODS.astype(int) % 3 == 1
GDP = np.where(IS_MIDDLE, np.convolve(bundled().levels["W875RX1"], np.ones(3), "same"), np.nan)
DATA = replace(
    edited(bundled(), GDP=GDP, SHARES=bundled().levels["OILPRICEx"]), quarterly=frozenset(["GDP"])
)
COMPONENTS = [{"series": "INDPRO"}, {"series": "UNRATE", "sign": -1}, {"series": "GDP"}]
LEADING = {"long_rate": "GS10", "short_rate": "TB3MS", "shares": {"series": "SHARES"}}


def index(**keys):
    table = {"name": "mine", "method": "joint", "chronology": "nber", "components": COMPONENTS}
    return Definition.model_validate(table | {"leading": LEADING} | keys)


def test_without_adaptive_the_hash_and_the_numbers_are_those_of_release_0_2():
    table = US.model_dump(exclude={"rule"}) | {"training": {"start": "1965-01", "adaptive": False}}
    plain = Definition.model_validate(table)
    assert plain.fingerprint == "331ca0ea55a74c440d4256089e062ab7b997e2fa10e0f6258bf53a7d863282d9"
    nowcast = compute_nowcast(plain, bundled())
    assert (nowcast.values.sum(), *nowcast.band()) == pytest.approx(
        (76.09924732081407, 0.00021682671773411526, 0.0009046220964226886), rel=1e-9
    )


def test_the_library_gives_the_reading_of_the_index():
    names = ["INDPRO", "UNRATE", "GDP", "GS10", "TB3MS", "SHARES"]
    levels = pd.DataFrame({name: DATA.levels[name] for name in names}, pd.DatetimeIndex(PERIODS))
    roles = {"long_rate": "GS10", "short_rate": "TB3MS", "shares": "SHARES"}
    found = cliots_engine.nowcast(levels, US.chronology.listed(), signs={"UNRATE": -1}, **roles)
    nowcast = compute_nowcast(index(), DATA)
    np.testing.assert_allclose(found.probability, nowcast.values, atol=1e-12)
    np.testing.assert_allclose(found.ahead, nowcast.model.months_ahead(), atol=1e-12)
    assert np.array_equal(found.state == "recession", nowcast.in_recession)


@pytest.mark.parametrize(
    "shares", [None, -DATA.levels["SHARES"], blanked(DATA, "SHARES", stop="2025-06"), GDP * 0 + 1]
)
def test_a_poor_leading_series_is_as_none(shares):
    without = index(leading={"long_rate": "GS10", "short_rate": "TB3MS"})
    found = compute_nowcast(index(), edited(DATA, SHARES=shares))
    assert found.value == compute_nowcast(without, DATA).value
    assert list(found.model.leading_details()) == ["Yield curve"]


def test_under_seri_a_quarterly_component_leaves_and_is_no_part_of_the_quorum():
    nowcast = compute_nowcast(index(method="seri", components=COMPONENTS[1:]), DATA)
    assert [out.reason[:17] for out in nowcast.left_out] == ["GDP is quarterly,"]


@pytest.mark.parametrize(("keys", "status"), [({}, ["unfit"]), ({"adjust": True}, [])])
def test_seasons_in_a_quarterly_series_are_found_and_can_be_taken_out(keys, status):
    seasonal = edited(DATA, GDP=GDP * (1 + PERIODS.astype(int) % 12 / 200))
    nowcast = compute_nowcast(
        index(components=[*COMPONENTS[:2], {"series": "GDP"} | keys]), seasonal
    )
    assert [out.status for out in nowcast.left_out] == status


def test_gdp_dates_only_what_follows_the_list_and_only_once_it_is_known():
    listed = [{"peak": "2001-03", "trough": "2001-11"}]
    both = index(chronology={"recessions": listed, "dated_from": "GDP"})

    def peaks(data):
        return [r.peak.year for r in known_chronology(both.chronology, data).recessions]

    lags = publication_lags(DATA, both, ())
    assert peaks(cut_short(DATA, lags, date(2008, 12, 31))) == [2001]
    assert peaks(cut_short(DATA, lags, date(2011, 12, 31))) == [2001, 2008]
    assert "GDP has no data" in compute_nowcast(both, edited(DATA, GDP=None)).undated


def test_what_was_unpublished_on_a_day_changes_nothing():
    components = [c | {"lag_months": lag} for c, lag in zip(COMPONENTS, (2, 1, 2), strict=True)]
    mine = index(components=components, chronology={"dated_from": "GDP"})
    lags = publication_lags(DATA, mine, ())
    known = dict.fromkeys(["UNRATE", "GS10", "TB3MS", "SHARES"], "2008-09")
    known |= {"INDPRO": "2008-08", "GDP": "2008-06"}  # The third quarter comes in November.
    noise = np.random.default_rng(0).uniform(0.5, 2, len(PERIODS))
    later = {
        n: np.where(np.datetime64(m) < PERIODS, noise, 1) * DATA.levels[n] for n, m in known.items()
    }
    first, second = (
        compute_nowcast(mine, cut_short(data, lags, date(2008, 10, 31)))
        for data in (DATA, edited(DATA, **later))
    )
    assert np.array_equal(first.values, second.values)
    assert np.array_equal(first.model.months_ahead(), second.model.months_ahead())
    assert [f"{c.growth.last_period:%m}" for c in first.components] == ["08", "09", "05"]


def days(*histories):
    """Each history begins in January 2020."""
    return [Day(add_months(date(2020, 1, 1), len(h) - 1), np.array(h)) for h in histories]


@pytest.mark.parametrize(
    ("histories", "states"),
    [
        ([[0, 0.3], [0, 0.95, 0.5]], "er"),
        ([[0, 0.3], [0, 0.85, 0.5]], "ee"),
        ([[0, 0.3, 0.3, 0.3], [0, 0.95, 0.3, 0.3, 0.3]], "ee"),
        ([[0, 0], [0, 0.95, 0], [0, 0.95, 0], [0, 0.95, 0, 0], [0, 0.95, 0.95, 0]], "erree"),
        ([[0, 0.95], [0, 0.95, 0], [0, 0.95, 0.95, 0.3]], "ree"),
        ([[0, 0.95], [0, 0.95, 0], [0, 0.95, 0, 0.3], [0, 0.95, 0, 0.95, 0.3]], "reer"),
    ],
    ids=["late", "too low", "too old", "low newest month", "ended it", "after the end"],
)
def test_late_data_start_a_signal_once(histories, states):
    state, found = None, ""
    for day in days(*histories):
        state = next_state(US, state, day)
        found += "er"[state.in_recession]
    assert found == states


def test_going_back_to_a_day_that_settles_the_state_equals_the_whole_fold():
    rng, fold = np.random.default_rng(0), partial(next_state, US)
    for _ in range(300):
        lengths = 3 + rng.integers(0, 2, 10).cumsum()
        every = days(*(rng.choice([0.05, 0.05, 0.5, 0.85, 0.95], n) for n in lengths))
        needed = [every[-1]]
        while len(needed) < len(every) and not state_module._decides_alone(US, needed):
            needed.append(every[-1 - len(needed)])
        assert (
            reduce(fold, needed[::-1], None).in_recession == reduce(fold, every, None).in_recession
        )
