from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from cliots_engine import EngineError, fit_joint, nowcast
from cliots_engine.cycle import DecisionRule, date_from_quarters, two_quarter_rule
from cliots_engine.switching.joint import split_evidence

MONTHS = pd.date_range("1990-01", periods=360, freq="MS")
RECESSIONS = [("1995-06", "1996-06"), ("2003-01", "2004-01"), ("2010-03", "2011-03")]
ROLES = {"signs": {"jobless": -1}, "long_rate": "long", "short_rate": "short", "shares": "shares"}


@pytest.fixture
def levels():
    rng = np.random.default_rng(0)
    low = sum(
        (peak < MONTHS) & (trough >= MONTHS) for peak, trough in [*RECESSIONS, ("2019-06", "2021")]
    )
    growth = 0.01 * (rng.normal(size=(360, 4)) + 0.3 - 1.8 * low[:, None])
    frame = pd.DataFrame(
        np.exp(growth.cumsum(axis=0)), MONTHS, ["output", "jobless", "gdp", "shares"]
    )
    rates = {"long": 5 + rng.normal(size=360).cumsum() / 5, "short": 4.0}
    return frame.assign(jobless=1 / frame["jobless"], gdp=frame["gdp"][::3], **rates)


def test_levels_give_a_reading_whose_points_add_up(levels):
    reading = nowcast(levels, RECESSIONS, **ROLES)
    assert reading.state["2018-06":].iloc[[0, -1]].tolist() == ["expansion", "recession"]
    assert list(reading.points) == ["output", "jobless", "gdp", "Yield curve", "Share prices"]
    np.testing.assert_allclose(reading.points.sum(axis=1), reading.probability, atol=1e-12)
    assert set(reading.evidence.index[reading.evidence["gdp"] != 0].month) == {2, 5, 8, 11}
    assert "December 2019: recession" in repr(reading)
    assert "2 of 3 components" in repr(reading)


def test_a_change_of_evidence_and_of_leading_series_is_split_exactly(levels):
    old = nowcast(levels, RECESSIONS, **ROLES).model
    changes = old.changes.copy()
    changes[-30:, 0] += 0.01
    new = replace(old, changes=changes)
    new = type(new)(
        **{**vars(new), "leading": type(old.leading)(-old.leading.spread, old.leading.returns)}
    )
    before, after = (np.hstack([model.evidence, model.shifts]) for model in (old, new))
    parts = split_evidence(before, after, old.parameters.transition, leading=2)
    np.testing.assert_allclose(parts.sum(axis=1), new.filtered - old.filtered, atol=1e-7)
    assert not parts[:, 1:3].any()


def test_an_inverted_yield_curve_raises_the_months_ahead(levels):
    calm = levels[:"2017"]
    steep, inverted = (nowcast(calm.assign(long=rate), RECESSIONS, **ROLES) for rate in (7.0, 3.0))
    assert inverted.ahead.iloc[-1] > 3 * steep.ahead.iloc[-1]
    assert inverted.points["Yield curve"].iloc[-1] > 0 > steep.points["Yield curve"].iloc[-1]


def test_one_more_month_without_data_is_the_month_ahead(levels):
    model = nowcast(levels, RECESSIONS, **ROLES).model
    longer = replace(model, changes=np.vstack([model.changes, np.full(3, np.nan)]))
    np.testing.assert_allclose(longer.filtered, [*model.filtered, *model.ahead(1)])


@pytest.mark.parametrize("recessions", [RECESSIONS, None])
def test_the_plain_estimates_are_those_of_fit_joint(levels, recessions):
    reading = nowcast(levels[["output", "shares"]], recessions, adaptive=False)
    months = reading.probability.index
    known = pd.Series(sum((months > p) & (months <= t) for p, t in RECESSIONS) > 0, months)
    known = known["1990-07":"2019-01"] if recessions else None
    fit = fit_joint(np.log(levels[["output", "shares"]]).diff()[1:], known, robust=True)
    np.testing.assert_allclose(reading.probability, fit.filtered[0], atol=1e-12)


def test_recessions_and_quarters_may_be_written_in_several_ways(levels):
    expected = nowcast(levels, RECESSIONS, **ROLES).probability
    marks = pd.Series(sum((p < MONTHS) & (t >= MONTHS) for p, t in RECESSIONS), MONTHS)
    at_quarter_end = levels.assign(gdp=levels["gdp"].shift(2)).to_period("M")
    for recessions in (marks, marks > 0, pd.DataFrame(RECESSIONS, columns=["peak", "trough"])):
        assert nowcast(at_quarter_end, recessions, **ROLES).probability.equals(expected)


def test_nothing_after_the_day_is_used(levels):
    cut = levels[:"2010-08"].assign(gdp=levels["gdp"][:"2010-06"])
    expected = nowcast(cut, RECESSIONS[:2], **ROLES).probability
    assert nowcast(levels, RECESSIONS, as_of="2010-08-31", **ROLES).probability.equals(expected)


def test_a_poor_series_leaves_and_a_wrong_sign_is_named(levels):
    poor = {
        "short": levels["output"][-20:],
        "stopped": levels["output"][:-4],
        "seasonal": levels["output"] * (1 + MONTHS.month / 10),
    }
    with pytest.warns(UserWarning, match="Left out|seem to rise") as caught:
        reading = nowcast(levels[["output", "jobless"]].assign(**poor), RECESSIONS)
    assert list(reading.left_out) == list(poor)
    assert "recessions given: jobless." in str(caught[-1].message)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda x: {"levels": x.diff()}, "no logarithm"),
        (lambda x: {"levels": x.reset_index(drop=True)}, "not dates"),
        (lambda x: {"levels": x[::-1]}, "out of order"),
        (lambda x: {"levels": x[:12]}, "No component can be used"),
        (lambda x: {"signs": {"jobles": -1}}, "no column 'jobles'"),
        (lambda x: {"long_rate": "long"}, "needs both"),
        (lambda x: {"recessions": ["2020-02", "2020-04"]}, "pairs of peak and trough"),
        (lambda x: {"recessions": [("soon", None)]}, "Give a date"),
    ],
)
def test_bad_input_is_refused_with_its_cause(levels, change, message):
    with pytest.raises(EngineError, match=message):
        nowcast(**{"levels": levels.assign(long=5.0)} | change(levels))


def test_fit_joint_warns_of_levels(levels):
    with pytest.warns(UserWarning, match="look like levels.*output"):
        fit_joint(levels[["output", "shares"]])


@pytest.mark.parametrize(
    ("economy", "day"), [("BEL", "2008-11-30"), ("FRA", "2020-06-30"), ("DEU", "2001-09-30")]
)
def test_the_reading_equals_an_independent_implementation(reference_data, economy, day):
    def read(name):
        return pd.read_csv(reference_data / "panel" / name).query(f"economy == '{economy}'")

    frame = read("monthly.csv.gz").pivot(index="period", columns="series", values="value")
    frame.index, gdp = pd.PeriodIndex(frame.index, freq="M"), read("gdp.csv")
    frame["gdp"] = pd.Series(
        gdp["value"].array, pd.PeriodIndex(gdp["period"], freq="Q").asfreq("M")
    )
    surveys, rates = [n for n in frame if "confidence" in n], {n: n for n in frame if "rate" in n}
    lags = dict.fromkeys([*surveys, *rates, "shares"], 0) | {"unemployment": 1}
    known = pd.DataFrame({n: frame[n][: pd.Period(day, "M") - lags.get(n, 2)] for n in frame})
    options = {"signs": {"unemployment": -1}, "differences": surveys, "shares": "shares", **rates}
    reading = nowcast(known, read("recessions.csv"), as_of=day, **options)
    expected = read("prototype.csv.gz").set_index("as_of")["probability"][day]
    assert reading.probability.iloc[-1] == pytest.approx(expected, abs=0.002)


def test_only_deep_or_lasting_falls_of_gdp_are_recessions():
    growth = np.full(60, 0.008) + 0.004 * np.cos(np.arange(60) * 2)
    growth[[10, 11]], growth[[20, 21]], growth[30], growth[40] = -0.003, -0.006, -0.02, -0.035
    growth[56:] = -0.01
    quarters = np.datetime64("2000-01") + 3 * np.arange(60)
    dated = date_from_quarters(quarters, np.exp(growth.cumsum())).recessions
    assert [(r.peak, r.trough) for r in dated] == [
        (date(2004, 11, 1), date(2005, 5, 1)),
        (date(2009, 11, 1), date(2010, 2, 1)),
        (date(2013, 11, 1), None),
    ]
    assert np.flatnonzero(two_quarter_rule(growth.cumsum())).tolist() == [11, 21, 57, 58, 59]


def test_a_late_start_needs_the_higher_threshold_in_an_eligible_month():
    rule, values = DecisionRule(0.8, 0.1, late_entry=0.9), np.array([0.99, 0.95, 0.85, 0.3])
    assert rule.late_start(values) == 2
    assert rule.late_start(values, eligible=1) is None
    assert DecisionRule(0.8, 0.1).late_start(values) is None
    assert DecisionRule(0.96, 0.1, late_entry=0.9).late_start(values) is None
