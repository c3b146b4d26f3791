"""Any economy by its name, from a loopback server that follows the OECD's rules."""

import re

import numpy as np
import pandas as pd
import pytest

from benchmarks.oecd import KEYS, open_oecd, panel_series
from tasks.economies import ECONOMIES
from tasks.index.catalogue import load_definition
from tests.tasks.index.samples import bundled
from tests.tasks.sources.servers import FileServer
from warehouse import clock

STAND_INS = {"ip": "INDPRO", "unemployment": "UNRATE", "employment": "PAYEMS", "long_rate": "GS10"}
PAGE = "<!DOCTYPE html><html><body>Just a moment...</body></html>"


def economy(area):
    """Some US series from 1985 to 2019, moved on by whole years to be recent, under a code."""
    months = pd.PeriodIndex(bundled().periods.astype(str), freq="M")
    kept = (months.year >= 1985) & (months.year < 2020)
    months = months[kept] + 12 * (clock.today().year - 2020) + clock.today().month - 1
    levels = {name: pd.Series(bundled().levels[s][kept], months) for name, s in STAND_INS.items()}
    series = {name: x.set_axis(x.index.astype(str)).to_dict() for name, x in levels.items()}
    gdp = 100 * levels["ip"].groupby(months.asfreq("Q")).mean().pct_change()[1:-1]
    series["gdp"] = gdp.set_axis(gdp.index.strftime("%Y-Q%q")).to_dict()
    return {f"{area}.{KEYS[name]}": values for name, values in series.items()}


@pytest.fixture
def oecd(monkeypatch):
    with open_oecd(economy("GBR") | economy("CAN")) as service:
        monkeypatch.setenv("CLIOTS_OECD_URL", service.url)
        yield service


@pytest.fixture
def pauses(monkeypatch):
    monkeypatch.setattr("tasks.sources.http.sleep", (taken := []).append)
    return taken


def test_an_economy_runs_by_its_code_and_what_the_oecd_lacks_is_absent(cliots, oecd, webhook):
    result = cliots.run("--index", "uk")
    assert result.out.startswith("United Kingdom (united-kingdom), ")
    assert "Warning" not in result.err and not webhook.received
    assert len(oecd.requests) == 2
    reading = cliots("status", "--json", "--index", "GBR").json()
    statuses = {row["component"]: row["status"] for row in reading["components"]}
    assert (statuses["Retail sales"], statuses["Employment"]) == ("absent", "current")
    assert re.search(r"found [2-4] of its [3-5] recessions since \d{4}", reading["track_record"])
    page = (cliots.home / "reports/united-kingdom.html").read_text()
    assert reading["track_record"] in page and "not been tried against the live service" in page

    stored = cliots.query("FROM observations WHERE series_id = 'OECD_GBR_GDP' ORDER BY period")
    growth = 100 * pd.Series([row["value"] for row in stored]).pct_change()[1:]
    np.testing.assert_allclose(growth, list(oecd.series[f"GBR.{KEYS['gdp']}"].values())[1:])
    cliots.ok("backtest", "--index", "gb", "--from", f"{clock.today().year - 1}-06")
    assert "Nothing has changed" in cliots.run("--index", "united-kingdom").err
    assert len(oecd.requests) == 4


def test_gdp_that_stops_in_a_fall_leaves_no_recession_open(cliots, oecd):
    growth = oecd.series[key := f"GBR.{KEYS['gdp']}"]
    worst = min(growth, key=growth.get)
    oecd.series[key] = {quarter: x for quarter, x in growth.items() if quarter <= worst}
    assert "OECD_GBR_GDP has stopped, so no recession after" in cliots.run("--index", "uk").err
    dated = cliots.query("FROM seri WHERE reference_state = 'recession'")
    assert 0 < max(int(row["period"][:4]) for row in dated) < int(worst[:4]) - 2
    # A dip before GDP stops is the false one. Nobody has dated the slump, so it is not counted.
    assert "1 false signal" in cliots("status", "--json", "--index", "uk").json()["track_record"]


def test_a_backtest_judges_no_month_before_gdp_begins(cliots, oecd):
    growth, year = oecd.series[key := f"GBR.{KEYS['gdp']}"], clock.today().year - 12
    oecd.series[key] = {quarter: x for quarter, x in growth.items() if quarter > f"{year}-Q1"}
    card = cliots("backtest", "--index", "uk", "--to", f"{year}-12", "--json").json()
    assert card["from"].startswith(str(year))


def test_without_gdp_no_signal_is_called_false(cliots, oecd):
    del oecd.series[f"GBR.{KEYS['gdp']}"]
    assert "list the recessions under `[chronology]`" in cliots.run("--index", "uk").err
    record = cliots("status", "--json", "--index", "uk").json()["track_record"]
    assert record == "Its recessions could not be dated, so it is untested."


def test_every_economy_is_a_valid_index_with_series_of_its_own(tmp_path):
    indexes = [load_definition(economy.code, tmp_path) for economy in ECONOMIES]
    assert [index.name for index in indexes] == [economy.name for economy in ECONOMIES]
    assert len({name for index in indexes for name in index.series_ids}) == 13 * len(ECONOMIES)
    us = load_definition("united-states", tmp_path).chronology
    assert us.recessions == load_definition("us", tmp_path).chronology.recessions and us.dated_from


def test_indexes_lists_them_and_prints_one_to_edit(cliots, oecd):
    assert "Did you mean united-kingdom?" in cliots("run", "--index", "united-kindom").err
    text = cliots.ok("indexes", "uk").out
    (folder := cliots.home / "indexes").mkdir(parents=True)
    (folder / "uk.toml").write_text(text.replace('title = "United Kingdom"', 'title = "Mine"'))
    (folder / "other.toml").write_text(text.replace("/GBR.", "/CAN."))
    listed = cliots.ok("indexes").out
    assert all(words in listed for words in ("seri-2002", "Mine", "OECD, NZL"))
    assert load_definition("uk", cliots.home).title == "Mine"
    said = cliots("run", "--no-prefect", "--index", "other").err
    assert "other would overwrite OECD_GBR_PRODUCTION" in said and not oecd.requests


def test_one_outage_is_one_alert_and_one_economy_stops_no_other(
    cliots, oecd, webhook, pauses, monkeypatch
):
    monkeypatch.setenv("CLIOTS_WATCH", "uk,japan,canada")
    result = cliots("run", "--no-prefect")
    assert (result.code, len(oecd.requests)) == (1, 2)
    assert "1 of 3 indexes failed. japan: " in result.err and "canada  " in result.out
    monkeypatch.setenv("CLIOTS_WATCH", "uk,canada")
    webhook.received.clear()

    oecd.requests.clear()
    oecd.refusals = {"M": (429, "")}
    result = cliots("run", "--no-prefect")
    assert "2 of 2 indexes failed. united-kingdom, canada: The OECD refused" in result.err
    assert len(oecd.requests) == 4 and sum(pauses) > 60
    for refusals in [{"M": (403, PAGE)}, {}, {"Q": (500, "")}, {"Q": (500, "")}, {}]:
        oecd.refusals = refusals
        cliots("run", "--no-prefect")
    assert webhook.titles == [
        "The run of united-kingdom failed",
        "The run of united-kingdom failed",
        "The run of united-kingdom works again",
        "united-kingdom cannot fetch OECD_GBR_GDP",
        "united-kingdom can fetch OECD_GBR_GDP again",
    ]
    assert "A firewall answered" in webhook.received[1]["message"]


def test_a_bad_key_gets_the_publishers_own_words(cliots, oecd):
    said = cliots("ingest", "oecd:OECD.SDD.STES,DSD_KEI@DF_KEI,4.0/GBR.M.PRVM").err
    assert "422: Not enough key values in query, expecting 7 got 3" in said


def test_a_refused_series_is_held_back_until_it_is_forced(cliots, oecd):
    cliots.run("--index", "uk")
    jobs = oecd.series[f"GBR.{KEYS['employment']}"]
    jobs |= {month: 1000 * jobs[month] for month in list(jobs)[-60:]}
    for _ in range(2):
        said = cliots.run("--index", "uk").err
        assert "OECD_GBR_EMPLOYMENT was not fetched. It was refused" in said
    cliots.ok("ingest", "--force", "--index", "united-kingdom")
    assert "It was refused" not in cliots.run("--index", "uk").err


def test_a_source_is_fetched_once_for_all_indexes(toy, cliots, monkeypatch):
    (toy.home / "indexes/twin.toml").write_text((toy.home / "indexes/toy.toml").read_text())
    monkeypatch.setenv("CLIOTS_WATCH", "toy,twin")
    with FileServer({"2007-04.csv": toy.vintage("+++").read_bytes()}) as site:
        cliots.run("--source", f"{site.url}/2007-04.csv")
    assert len(site.requests) == 1


def test_fifteen_economies_take_two_requests_and_find_2020(cliots, reference_data, monkeypatch):
    series = panel_series(reference_data)
    areas = sorted({key[:3] for key in series})
    monkeypatch.setenv("CLIOTS_WATCH", ",".join(areas))
    with open_oecd(series) as service:
        monkeypatch.setenv("CLIOTS_OECD_URL", service.url)
        cliots.run()
        assert sum(bool(r["state"]) for r in cliots("status", "--json").json()) == 15
        found = []
        for area in areas:
            window = ("--from", "2019-06", "--to", "2021-03")
            card = cliots("backtest", "--index", area, *window, "--json").json()
            found += [recession["signalled"] for recession in card["recessions"]]
    assert len(service.requests) == 2
    assert len(found) >= 13 and all(found)
