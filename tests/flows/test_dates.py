import pandas as pd

from tests.tasks.index.samples import shipped

NBER = shipped("seri").chronology.listed().recessions[4:]
COMPONENTS = '[training]\nstart = "1965-01"\n[[components]]\nseries = "IPMANSICS"\n'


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
