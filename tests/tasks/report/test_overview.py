"""The overview's rows, shared warnings and small charts."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from tasks.findings import Finding
from tasks.reading.notices import gather_notices, name_indexes
from tasks.reading.summary import Summary, by_worry, read_summaries
from tasks.report.strips import HeatMap, Sparkline
from tests.tasks.report.pages import DESK
from warehouse.connection import Warehouse
from warehouse.reader import open_reader


@pytest.fixture
def summaries(desk_home):
    with open_reader(desk_home) as warehouse:
        return {summary.name: summary for summary in read_summaries(warehouse, DESK)}


def test_a_recession_comes_first_whatever_its_probability(summaries):
    assert list(summaries) == ["falling", "toy", "broken"]
    falling, toy = summaries["falling"].brief, summaries["toy"].brief
    assert by_worry(replace(falling, value=0.3)) < by_worry(replace(toy, value=0.6))
    assert by_worry(replace(toy, value=0.6)) < by_worry(replace(toy, value=0)) < by_worry(None)
    assert toy.change == toy.history[-1] - toy.history[-2]


def test_gdp_is_that_known_on_the_day_of_the_reading(summaries):
    gdp = summaries["falling"].brief.gdp
    assert (gdp.quarter, gdp.growth) == ("2007Q1", pytest.approx((0.01, -0.02)))
    assert gdp.stand_in is None and summaries["toy"].brief.gdp is None


def test_more_indexes_take_no_more_queries(desk_home, monkeypatch):
    def queries(names):
        asked.clear()
        read_summaries(warehouse, names)
        return len(asked)

    asked, rows = [], Warehouse.rows
    monkeypatch.setattr(Warehouse, "rows", lambda *query: asked.append(query) or rows(*query))
    with open_reader(desk_home) as warehouse:
        assert queries(DESK) == queries(["falling"]) > 0


def told(findings_of, names="abcde"):
    summaries = [Summary(name, name, None, tuple(findings_of(name))) for name in names]
    return [
        ["".join(each.name for each in indexes) for indexes in notice.texts.values()]
        for notice in gather_notices(summaries)
    ]


def test_a_shared_finding_stands_once_whatever_its_words():
    assert told(lambda name: [Finding("stale", name, "note", "Old.")]) == [["abcde"]]
    assert told(lambda name: [Finding("doubtful_load", "load 3", "warning", name)]) == [[*"abcde"]]
    assert told(lambda name: [Finding("outlier", f"{name}.GDP", "note", "Odd.")], "ab") == [["ab"]]

    def outage(name):
        return [Finding("unfetched", f"{name}.GDP", "serious", name, cause=str(name == "e"))]

    def shock(name):
        return [Finding("outlier", f"{name}.GDP", "warning", name)]

    assert told(outage) == [[*"abcd"], ["e"]]
    assert (told(shock), told(shock, "ab")) == ([[*"abcde"]], [["a"], ["b"]])


def test_a_grave_finding_never_hides_behind_another():
    assert len(told(lambda name: [Finding("unconfirmed", "recession", "serious", name)])) == 5
    assert len(told(lambda name: [Finding("failed_run", f"cause {name}", "serious", name)])) == 5
    lost = told(lambda name: [Finding("left_out", "X", "serious" if name == "e" else "note", name)])
    assert lost == [[*"eabcd"]]


@pytest.mark.parametrize(
    ("names", "words"), [("aab", "a, b"), ("abcd", "All but e"), ("abcde", "All 5 indexes")]
)
def test_many_indexes_are_not_listed(names, words):
    assert name_indexes([*names], [*"abcde"]) == words


def test_the_strips_put_each_month_in_its_place(summaries):
    def spans(path):
        return [tuple(map(int, span)) for span in re.findall(r"M(\d+),0v100H(\d+)", path)]

    history, dated = np.array([0.05, np.nan, 0.3, 0.8]), np.array([False, False, False, True])
    early = replace(summaries["toy"].brief, period=date(2000, 2, 1), history=history, dated=dated)
    late = replace(early, period=date(2001, 1, 1))
    heat = HeatMap.of([late, early])
    assert (heat.months, heat.years) == (15, {2000: 2 / 15, 2001: 14 / 15})
    assert list(map(spans, heat.shades(early))) == [
        [(0, 1), (2, 4)],
        *([[(2, 4)]] * 2),
        *([[(3, 4)]] * 2),
    ]
    assert spans(heat.dated(late)) == [(14, 15)]
    assert Sparkline.of(late).line == "M57,95M59,70 60,20"
