from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from cliots_engine.cycle import judge_signals
from tasks.errors import TaskError
from tasks.index.definition import Component, Model
from tasks.index.nowcast import compute_nowcast
from tests.tasks.index.samples import blanked, bundled, edited, shipped

SERI = shipped("seri")


@pytest.fixture(scope="module")
def nowcast():
    return compute_nowcast(SERI, bundled())


def with_components(*components):
    return SERI.model_copy(update={"components": components})


def test_seri_signals_the_eight_recessions_since_1969_and_nothing_else(nowcast):
    recessions = [r for r in SERI.chronology.listed().recessions if r.peak.year >= 1969]
    assert len(recessions) == 8
    for r in recessions:
        during = (nowcast.periods > np.datetime64(r.peak)) & (
            nowcast.periods <= np.datetime64(r.trough)
        )
        assert nowcast.values[during].max() > 0.5
    record = judge_signals(nowcast.periods, nowcast.in_recession, nowcast.chronology)
    assert not [s for s in record.signals if s.false and s.period.year > 1983]


def test_extreme_months_leave_the_estimation_but_not_the_filter(nowcast):
    april = nowcast.periods == np.datetime64("2020-04")
    for fitted in nowcast.components:
        assert fitted.screened[april].all()
        assert fitted.screened.mean() < 0.03
        assert fitted.filtered_probability[april] > 0.99


def test_without_screening_2020_captures_the_low_regime_and_the_run_says_so():
    naive = SERI.model_copy(update={"training": SERI.training.model_copy(update={"screen": False})})
    with pytest.raises(TaskError, match="The fit of UNRATE is unhealthy"):
        compute_nowcast(naive, bundled())


def test_contributions_add_up_and_units_do_not_matter(nowcast):
    np.testing.assert_allclose(
        np.nansum([d.contributions for d in nowcast.model.details()], axis=0), nowcast.values
    )
    rescaled = edited(bundled(), USCONS=bundled().levels["USCONS"] * 1000)
    np.testing.assert_allclose(compute_nowcast(SERI, rescaled).values, nowcast.values, atol=1e-6)


def test_seri_2002_has_the_printed_weights_and_ignores_later_data_in_its_fits():
    paper = compute_nowcast(shipped("seri-2002"), bundled())
    weights = np.array([d.weights[-1] for d in paper.model.details()])
    np.testing.assert_allclose(weights / weights[0], [1, 0.77, 0.91, 0.83])
    shorter = compute_nowcast(shipped("seri-2002"), bundled().through(date(2000, 12, 1)))
    np.testing.assert_array_equal(shorter.values, paper.values[: len(shorter.values)])


def test_a_missing_month_is_carried_by_the_chain(nowcast):
    unemployment = nowcast.components[0]
    at = int(np.flatnonzero(nowcast.periods == np.datetime64("2025-10"))[0])
    assert np.isnan(unemployment.growth.values[at])
    predicted = unemployment.regimes.filtered[at - 1] @ unemployment.fit.transition
    assert unemployment.filtered_probability[at] == pytest.approx(predicted[0])


@pytest.mark.parametrize(
    ("gone_from", "status"), [("2026-05", None), ("2026-04", "stale"), (None, "absent")]
)
def test_a_late_component_stays_and_a_stale_or_absent_one_leaves(gone_from, status):
    nowcast = compute_nowcast(
        SERI, edited(bundled(), USCONS=blanked(bundled(), "USCONS", gone_from))
    )
    assert [out.status for out in nowcast.left_out] == ([status] if status else [])
    assert nowcast.period == date(2026, 7, 1)
    assert nowcast.values.max() == pytest.approx(1, abs=0.01)


def test_with_too_few_components_there_is_no_nowcast():
    with pytest.raises(TaskError, match=r"has 3 usable component\(s\) and needs 4\. UNRATE has no"):
        compute_nowcast(SERI, edited(bundled(), UNRATE=None, HWI=None, USCONS=None))


def test_an_index_that_could_never_leave_a_recession_is_refused():
    deaf = with_components(
        Component(series="IPMANSICS", false_signal_risk=0, missed_signal_risk=0.6)
    )
    with pytest.raises(TaskError, match=r"cannot fall below 0\.60.*IPMANSICS misses 60%"):
        compute_nowcast(deaf, bundled())


def test_a_splice_joins_growth_and_not_levels(nowcast):
    old, new = blanked(bundled(), "HWI", "2010-01"), blanked(bundled(), "HWI", stop="2001-01") * 50
    spliced = compute_nowcast(SERI, edited(bundled(), HWI=old, JTSJOL=new))
    np.testing.assert_allclose(spliced.values, nowcast.values, atol=1e-6)
    joined = spliced.periods[spliced.components[2].growth.spliced_from.argmax()]
    assert joined == np.datetime64("2001-04")


def test_an_optional_component_that_cannot_be_fitted_leaves_with_its_reason():
    short = edited(bundled(), HWI=blanked(bundled(), "HWI", stop="2022-01"))
    (out,) = compute_nowcast(SERI, short).left_out
    assert out.status == "unfit"
    assert "the model needs 120" in out.reason


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda x: np.where(np.arange(len(x)) == 500, -1, x), "USCONS is -1 in 2000-09.*logarithm"),
        (lambda x: x * 0 + 7, "USCONS is constant"),
        (lambda x: np.where(np.arange(len(x)) < len(x) - 44, np.nan, x), "USCONS has 41 months"),
        (lambda x: 1 / x, "USCONS is unhealthy"),
        (lambda x: np.exp(np.random.default_rng(0).normal(size=len(x))), "USCONS is unhealthy"),
    ],
)
def test_a_bad_series_is_named(change, cause):
    with pytest.raises(TaskError, match=cause):
        compute_nowcast(SERI, edited(bundled(), USCONS=change(bundled().levels["USCONS"])))


def test_risks_use_only_the_turning_points_announced_by_then():
    data = bundled().through(date(2008, 10, 1))
    before = compute_nowcast(SERI, replace(data, as_of=date(2008, 11, 30)))
    after = compute_nowcast(SERI, replace(data, as_of=date(2008, 12, 1)))
    counts = [n.components[0].record.true_signals for n in (before, after)]
    assert counts == [12, 13]


def test_the_same_data_give_the_same_reading_on_a_later_day():
    # The false signals of 2024 are too recent to be judged by the end of these data.
    data = bundled().through(date(2024, 12, 1))
    early, late = (replace(data, as_of=day) for day in (date(2025, 1, 31), date(2026, 12, 31)))
    assert compute_nowcast(SERI, early).value == compute_nowcast(SERI, late).value


def test_the_implied_turning_points_are_the_papers_at_its_lags(nowcast):
    # Table 5's lags, 1.4 and 1.6 months on average, and section 3.3.3's dates.
    spells = [("1970-01", "1971-02"), ("1974-02", "1975-06"), ("1980-04", "1980-09")]
    spells += [("1981-10", "1983-01"), ("1990-09", "1991-06")]
    periods = nowcast.periods
    states = np.any(
        [(periods >= np.datetime64(a)) & (periods < np.datetime64(b)) for a, b in spells], 0
    )
    paper = replace(nowcast, in_recession=states)
    assert paper.turning_point("start", date(2001, 3, 1)) == date(2001, 1, 1)
    assert paper.turning_point("end", date(2002, 1, 1)) == date(2001, 11, 1)


def test_the_outlook_follows_the_chain_and_the_band_holds_the_value():
    alone = with_components(
        Component(series="IPMANSICS", false_signal_risk=0, missed_signal_risk=0)
    )
    nowcast = compute_nowcast(alone, bundled().through(date(2008, 4, 1)))
    transition, now = nowcast.components[0].fit.transition, nowcast.value
    expected = [([now, 1 - now] @ np.linalg.matrix_power(transition, h))[0] for h in range(1, 7)]
    np.testing.assert_allclose(nowcast.model.months_ahead(), expected)
    lower, upper = nowcast.band()
    assert 0 < lower < now < upper < 1


@pytest.mark.parametrize(
    ("model", "parameter"),
    [
        ({"regimes": 3}, "mean_2"),
        ({"variance": "switching"}, "sigma_1"),
        ({"errors": "student"}, "degrees"),
        ({"order": 1, "form": "mean"}, "ar"),
        ({"covariate": {"series": "T10YFFM", "span": 0, "lag": 6}}, "slope"),
    ],
)
def test_each_model_option_can_be_chosen_for_a_component(model, parameter):
    component = Component(series="CMRMTSPLx", model=Model(**model))
    nowcast = compute_nowcast(with_components(component), bundled())
    assert any(parameter in name for name in nowcast.components[0].fit.estimates)
    assert nowcast.values[nowcast.periods == np.datetime64("2008-11")] > 0.5
