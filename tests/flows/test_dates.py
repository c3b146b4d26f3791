import tomllib

import pandas as pd
import pytest
from statsmodels.datasets import macrodata

from tasks.index.definition import Reference
from tests.tasks.index.samples import shipped
from tests.tasks.report.pages import Page

NBER = shipped("seri").chronology.listed().recessions[4:]
COMPONENTS = '[training]\nstart = "1965-01"\n[[components]]\nseries = "IPMANSICS"\n'


@pytest.fixture
def gdp(tmp_path):
    quarters = pd.period_range("1959Q1", "2009Q3", freq="Q", name="date")
    macrodata.load_pandas().data["realgdp"].set_axis(quarters).to_csv(tmp_path / "gdp.csv")
    return tmp_path / "gdp.csv"


def months_apart(text, day):
    return abs((pd.Period(text, "M") - pd.Period(day, "M")).n)


def test_smoothed_probabilities_date_every_recession_near_the_nbers(cliots, bundled_home):
    cycles = cliots.copy_from(bundled_home)("dates", "--json").json()["cycles"]
    for recession in NBER:
        assert min(months_apart(c["trough"], recession.trough) for c in cycles) <= 3
    assert "dated by smoothed probabilities" in cliots.ok("dates").out


def test_a_series_gets_its_points_a_to_d(cliots):
    cycles = cliots("dates", "payems", "--json").json()["cycles"]
    (crisis,) = [c for c in cycles if c["trough"] == "2010-02-01"]
    assert crisis["growth_peak"] <= crisis["peak"] < crisis["trough"] <= crisis["growth_trough"]
    assert months_apart(crisis["peak"], "2008-01") <= 1


def test_a_user_without_a_chronology_can_score_against_dated_turns(cliots, tmp_path):
    pasted, live = tmp_path / "pasted.toml", tmp_path / "live.toml"
    pasted.write_text(cliots.ok("dates", "INDPRO", "--toml").out + COMPONENTS)
    live.write_text('chronology = { dated_from = "INDPRO" }\n' + COMPONENTS)
    window = ("--from", "2007-06", "--to", "2008-12", "--json")
    cards = [cliots("backtest", "--index", path, *window).json() for path in (pasted, live)]
    for card in cards:
        assert card["peers"] == []
        assert card["signals"][0]["turning_point"] == "2007-12-01"
    assert "live, July 2026" in cliots.run("--index", live).out


@pytest.mark.parametrize(
    ("options", "slowdowns"),
    [((), 13), (("--filter", "baxter-king"), 9), (("--filter", "BK", "--least-depth", "0"), 11)],
)
def test_the_filter_and_the_least_depth_set_the_slowdowns(cliots, gdp, options, slowdowns):
    peaks = [c["growth_peak"] for c in cliots("dates", gdp, *options, "--json").json()["cycles"]]
    assert sum("1965" < peak < "2001" for peak in peaks if peak) == slowdowns


def test_the_page_marks_each_point_of_the_table(cliots, gdp, tmp_path):
    text = cliots.ok("dates", gdp, "--filter", "bk", "--output", tmp_path / "dates.html").out
    page, row = Page(tmp_path / "dates.html"), ["1973Q2", "1973Q4", "1975Q1", "1975Q2"]
    assert row in page.rows["cycles"] and row in map(str.split, text.splitlines())
    assert "Baxter-King trend, with a least depth of 0.5%" in text
    marks = {m["text"]: m["x"] for chart in page.charts["points"] for m in chart["data"][1:]}
    quarters = [str(pd.Period(month, "Q")) for letter in "ABCD" for month in marks[letter]]
    assert sorted(quarters) == sorted(q for row in page.rows["cycles"][1:] for q in row if q)
    assert "1973-04" in marks["A"] and "1975-01" in marks["C"]


def test_quarters_print_as_quarters_and_load_as_their_middle_months(cliots, gdp):
    printed = cliots.ok("dates", gdp, "--toml").out
    assert '{ peak = "1973Q4", trough = "1975Q1" }' in printed
    recessions = Reference(**tomllib.loads(printed)["chronology"]).listed().recessions
    assert (str(recessions[2].peak), str(recessions[2].trough)) == ("1973-11-01", "1975-02-01")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(("INDPRO", "--filter", "cf"), "or baxter-king"), (("--filter", "bk"), "are for a series")],
)
def test_a_filter_that_cannot_apply_is_refused(cliots, arguments, cause):
    result = cliots("dates", *arguments)
    assert result.code and cause in result.err
