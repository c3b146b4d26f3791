"""The joint method, and what both methods do with awkward components."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from tasks.errors import TaskError
from tasks.index.confirmation import _measure, _repaired, find_suspects
from tasks.index.definition import Component, Definition, Model
from tasks.index.nowcast import compute_nowcast
from tasks.index.prepare.growth import take_growth
from tasks.index.state import Day, next_state
from tasks.run.findings import about_index
from tests.tasks.index.samples import blanked, bundled, edited, shipped

US, SERI = shipped("us"), shipped("seri")
LEVELS = bundled().levels
SEASONS = np.exp(0.03 * np.resize([-2, -1, 0, 1, 0, 2, -2, 1, 1, 1, 0, -1], len(bundled().periods)))


def changed(definition, position, **keys):
    components = list(definition.components)
    components[position] = components[position].model_copy(update=keys)
    return definition.model_copy(update={"components": tuple(components)})


def state_of(definition, data):
    nowcast = compute_nowcast(definition, data)
    suspects = find_suspects(nowcast, data)
    return next_state(definition, None, Day.of(nowcast, suspects)), suspects


def find_cautions(nowcast):
    return [finding.text for finding in about_index(nowcast)]


def at(month):
    return int(np.flatnonzero(bundled().periods == np.datetime64(month))[0])


def test_the_second_opinion_of_each_us_index_is_the_other():
    assert US.by_other_method().fingerprint == SERI.model_copy(update={"name": "us"}).fingerprint
    assert SERI.by_other_method().rule == US.rule
    assert (US.rule.entry, US.rule.exit, US.rule.late_entry) == (0.8, 0.1, 0.9)


def test_contributions_add_up_and_a_missing_value_is_no_evidence():
    nowcast = compute_nowcast(US, bundled())
    details = nowcast.model.details()
    (curve,) = nowcast.model.leading_details().values()
    np.testing.assert_allclose(
        sum(d.contributions for d in (*details, curve)), nowcast.values, atol=1e-12
    )
    assert [d.evidence[-1] == 0 for d in details] == [False, False, True, False, True, False]
    assert nowcast.model.estimated_by.startswith("the known months: 85 months of recession")


@pytest.mark.parametrize(
    ("levels", "status"),
    [
        (blanked(bundled(), "USCONS", stop="2025-06"), "unfit"),
        (blanked(bundled(), "USCONS", stop="2022-01"), None),
        (blanked(bundled(), "USCONS", "2026-01"), "stale"),
        (LEVELS["USCONS"] * 0 + 7, "unfit"),
        (np.where(np.arange(len(SEASONS)) == 500, 0, LEVELS["USCONS"]), "unfit"),
        (LEVELS["USCONS"] * SEASONS, "unfit"),
        (1 / LEVELS["USCONS"], None),
        (np.exp(np.random.default_rng(0).normal(size=len(SEASONS)).cumsum() / 100), None),
    ],
    ids=["short", "no recession", "stale", "constant", "zero", "seasons", "wrong sign", "noise"],
)
def test_a_poor_component_never_stops_the_joint_method(levels, status):
    nowcast = compute_nowcast(US, edited(bundled(), USCONS=levels))
    assert [out.status for out in nowcast.left_out] == ([status] if status else [])
    assert nowcast.values[nowcast.periods == np.datetime64("2008-10")] > 0.95
    assert nowcast.value < 0.05


def test_an_index_whose_signs_are_all_wrong_gets_a_warning():
    upside_down = US.model_copy(update={"components": (Component(series="UNRATE"),)})
    nowcast = compute_nowcast(upside_down, bundled())
    assert "rise in the recessions" in next(nowcast.model.findings()).text
    assert nowcast.values[nowcast.periods == np.datetime64("2009-01")] > 0.8


@pytest.mark.parametrize(("adaptive", "way"), [(True, "a prior"), (False, "EM")])
def test_with_too_few_known_recession_months_it_says_so(adaptive, way):
    table = US.model_dump() | {
        "chronology": {"recessions": [{"peak": "2020-02", "trough": "2020-04"}]},
        "training": {"start": "1965-01", "adaptive": adaptive},
    }
    nowcast = compute_nowcast(Definition.model_validate(table), bundled())
    assert nowcast.model.estimated_by.startswith(f"{way}, as only 2 months of recession")
    assert nowcast.in_recession[nowcast.periods == np.datetime64("2008-10")]
    assert 0.05 < nowcast.in_recession.mean() < 0.2


def test_a_turning_point_changes_nothing_until_it_is_announced():
    data, table = bundled().through(date(2008, 10, 1)), US.model_dump()
    table["chronology"]["recessions"] = table["chronology"]["recessions"][:-2]
    for day, is_same in ((date(2008, 11, 30), True), (date(2008, 12, 1), False)):
        listed, unlisted = (
            compute_nowcast(d, replace(data, as_of=day)).values
            for d in (US, Definition.model_validate(table))
        )
        assert np.array_equal(listed, unlisted) == is_same


def test_an_optional_component_with_a_zero_leaves_seri():
    zero = np.where(np.arange(len(SEASONS)) == 700, 0, LEVELS["HWI"])
    (out,) = compute_nowcast(SERI, edited(bundled(), HWI=zero)).left_out
    assert out.reason.startswith("HWI is 0 in 2017-05")


@pytest.mark.parametrize("definition", [US, SERI], ids=["joint", "seri"])
def test_a_difference_or_a_level_can_stand_for_log_growth(definition):
    expected = compute_nowcast(definition, bundled()).values
    logs = np.log(LEVELS["IPMANSICS"]) - 4
    span = definition.by.adapt(definition.components[1]).span
    growth = np.append([np.nan] * span, logs[span:] - logs[:-span])
    for transform, values in (("difference", logs), ("level", growth)):
        index = changed(definition, 1, transform=transform)
        found = compute_nowcast(index, edited(bundled(), IPMANSICS=values)).values
        np.testing.assert_allclose(found, expected, atol=1e-6)


def test_seasons_are_refused_by_name_and_adjust_removes_them():
    data = edited(bundled(), IPMANSICS=LEVELS["IPMANSICS"] * SEASONS)
    with pytest.raises(TaskError, match=r"IPMANSICS is not seasonally adjusted.*`adjust = true`"):
        compute_nowcast(SERI, data)
    for definition in (SERI, US):
        adjusted = compute_nowcast(changed(definition, 1, adjust=True), data)
        assert not adjusted.left_out
        assert (
            adjusted.in_recession == compute_nowcast(definition, bundled()).in_recession
        ).mean() > 0.98
    assert compute_nowcast(changed(SERI, 1, span=12, optional=True), data).value < 0.5


def test_no_series_that_its_publisher_adjusted_is_taken_for_seasonal():
    from tasks.index.prepare.seasons import require_no_seasons

    assert [require_no_seasons(name, np.diff(x)) for name, x in LEVELS.items()] == [None] * 117


def test_adjusting_keeps_gaps():
    growth = take_growth(Component(series="UNRATE", adjust=True, span=1), bundled(), None)
    assert np.flatnonzero(np.isnan(growth.values)).tolist() == [0, at("2025-10"), at("2025-11")]


def test_a_month_with_only_the_early_series_keeps_the_state_of_seri():
    data = bundled().through(date(2020, 4, 1))
    calm = {name: LEVELS[name][: at("2020-02") + 1] for name in SERI.series_ids if name in LEVELS}

    def with_march(*names):
        months = {n: np.append(x, x[-1] * (0.8 if n in names else np.nan)) for n, x in calm.items()}
        for name in {"UNRATE", "CLAIMSx"} & set(names):
            months[name][-1] *= 3
        return compute_nowcast(SERI, replace(data, periods=data.periods[:-1], levels=months))

    early = with_march("UNRATE", "IPMANSICS", "CLAIMSx")
    assert (early.value > 0.5, early.is_provisional, early.state) == (True, True, "expansion")
    most = with_march("UNRATE", "IPMANSICS", "CLAIMSx", "USCONS")
    assert (most.is_provisional, most.state) == (False, "recession")


def test_an_index_that_leads_its_chronology_implies_no_peak_after_its_signal():
    nowcast = compute_nowcast(SERI, bundled())
    leading = replace(
        nowcast, in_recession=np.roll(nowcast.in_recession, -8) | nowcast.in_recession
    )
    assert leading.turning_point("start", date(2025, 11, 1)) == date(2025, 10, 1)


@pytest.mark.parametrize("definition", [US, SERI], ids=["joint", "seri"])
@pytest.mark.parametrize("month", [date(2020, 3, 1), date(2020, 4, 1), date(2008, 10, 1)], ids=str)
def test_a_fall_of_all_components_together_draws_no_doubt(definition, month):
    data = bundled().through(month)
    state, _ = state_of(definition, data)
    assert state.in_recession and not state.is_unconfirmed


@pytest.mark.parametrize(
    ("keys", "same"),
    [({}, True), ({"method": "seri"}, True), ({"method": "joint"}, False)],
)
def test_the_hash_of_a_definition_is_that_of_the_first_release(keys, same):
    table = {"name": "mine", "chronology": "nber", "components": [{"series": "A", "source": "x"}]}
    released = "1ed8a80e33b4559bbb7a35981ace3bc7457b7391883b39eeec94dde90635755d"
    assert (Definition.model_validate(table | keys).fingerprint == released) == same


def test_a_quarter_is_its_middle_month_and_a_rule_takes_its_methods_defaults():
    definition = Definition.model_validate(
        {
            "name": "mine",
            "method": "joint",
            "rule": {"entry": 0.8},
            "chronology": {"recessions": [{"peak": "2008Q1", "trough": "2009-Q2"}]},
            "components": [{"series": "A"}],
        }
    )
    (recession,) = definition.chronology.recessions
    assert (recession.peak, recession.trough) == (date(2008, 2, 1), date(2009, 5, 1))
    assert (definition.rule.entry, definition.rule.exit) == (0.8, 0.1)


@pytest.mark.parametrize("definition", [US, SERI], ids=["joint", "seri"])
def test_a_spread_can_be_a_component_as_it_is(definition):
    spread = Component(series="TB3SMFFM", transform="level")
    index = definition.model_copy(update={"components": (*definition.components, spread)})
    nowcast = compute_nowcast(index, bundled())
    assert not nowcast.left_out
    assert nowcast.model.details()[-1].filtered[nowcast.periods == np.datetime64("1974-08")] > 0.9


def between(first, last, adaptive=True, **signs):
    """A joint index of these series, on the data of some months as known soon after."""
    table = US.model_dump() | {"components": [{"series": s, "sign": v} for s, v in signs.items()]}
    table["training"]["adaptive"] = adaptive
    levels = {name: blanked(bundled(), name, stop=first) for name in signs}
    data = edited(bundled(), **levels).through(last)
    return compute_nowcast(
        Definition.model_validate(table), replace(data, as_of=last + timedelta(50))
    )


@pytest.mark.parametrize("name", ["seri", "seri-2002", "us"])
def test_a_shipped_index_draws_no_caution(name):
    assert find_cautions(compute_nowcast(shipped(name), bundled())) == []


@pytest.mark.parametrize(
    ("first", "signs", "words"),
    [
        ("2010-01", {"INDPRO": 1, "PAYEMS": 1, "UNRATE": -1}, "the model guesses"),
        ("2010-01", {"INDPRO": 1, "PAYEMS": 1, "UNRATE": 1}, "UNRATE moves against the others"),
        ("1965-01", {"INDPRO": 1, "UNRATE": 1, "CLAIMSx": 1}, "UNRATE rises in recessions"),
        ("1965-01", {"IPFUELS": 1}, "misses 14 of the 14 known turning points"),
    ],
)
def test_an_index_that_cannot_be_trusted_says_why(first, signs, words):
    assert words in " ".join(find_cautions(between(first, date(2020, 4, 1), **signs)))


def test_dates_that_take_slowdowns_for_recessions_draw_a_caution():
    table = US.model_dump() | {"chronology": {"dated_from": "INDPRO"}}
    cautions = find_cautions(compute_nowcast(Definition.model_validate(table), bundled()))
    assert "will call slowdowns too" in cautions[-1]


@pytest.mark.parametrize("month", [8, 10, 12])
@pytest.mark.parametrize("more", [{"adaptive": False}, {"CMRMTSPLx": 1}], ids=["EM", "prior"])
def test_2020_is_found_when_it_is_the_only_recession_and_has_no_trough_yet(month, more):
    nowcast = between("2010-01", date(2020, month, 1), INDPRO=1, PAYEMS=1, UNRATE=-1, **more)
    assert nowcast.in_recession[nowcast.periods == np.datetime64("2020-04")]
    assert nowcast.state == "expansion"
    assert nowcast.turning_point("end", nowcast.since) == date(2020, 4, 1)


def test_a_covariate_that_is_missing_is_no_concern_of_the_joint_method():
    index = changed(US, 0, model=Model(covariate={"series": "NOWHERE"}))
    assert compute_nowcast(index, bundled()).value == compute_nowcast(US, bundled()).value


def test_two_wrong_values_do_not_vouch_for_each_other():
    data = bundled().through(date(2024, 7, 1))
    last = data.periods == data.periods[-1]
    slipped = {name: np.where(last, 0.1, 1) * data.levels[name] for name in ("IPMANSICS", "USCONS")}
    data = edited(data, **slipped, HWI=None, CMRMTSPLx=None)
    state, suspects = state_of(US, data)
    assert state.in_recession and state.is_unconfirmed
    assert "(IPMANSICS)" in suspects.reason and "(USCONS)" in suspects.reason


@pytest.mark.parametrize("factor", [0.1, 0, -1])
def test_one_wrong_month_is_mended_without_erasing_the_fall_around_it(factor):
    data = bundled().through(date(2009, 1, 1))
    true = data.levels["IPMANSICS"]
    wrong = np.where(data.periods == np.datetime64("2008-12"), factor, 1) * true
    [production] = [c for c in US.components if c.series == "IPMANSICS"]
    one = _measure("IPMANSICS", production, edited(data, IPMANSICS=wrong))
    mended = _repaired(one, np.abs(one.scores) > 50)
    assert mended[-1] == pytest.approx(true[-1])
    assert mended[-2] == pytest.approx(np.sqrt(true[-3] * true[-1]))
