import numpy as np
import pandas as pd
import pytest

from cliots_engine.cycle import sahm_indicator
from tests.flows.snapshot_files import write_vintage
from warehouse.reader import open_reader
from warehouse.snapshots import read_snapshots, vintage_dates

MONTHS = ["2007-11", "2008-02", "2008-08", "2009-02", "2010-02"]
REPLAY = "SELECT as_of, period, value, state FROM backtests ORDER BY as_of"


def test_the_real_time_record(cliots, archive_home):
    card = cliots.copy_from(archive_home)("backtest", "--json").json()
    assert (card["mode"], card["vintages"], card["skipped"]) == ("real-time", 320, [])
    assert [(s["kind"], s["turning_point"], s["false"]) for s in card["signals"]] == [
        (kind, f"{month}-01", False)
        for kind, month in zip(
            ["start", "end"] * 3,
            ["2001-03", "2001-11", "2007-12", "2009-06", "2020-02", "2020-04"],
            strict=True,
        )
    ]
    assert card["mean_lag_days"]["start"] <= 105
    assert card["mean_lag_days"]["end"] <= 175
    assert card["qps"] <= 0.040

    paper, sahm, nber = card["peers"]
    assert [s["as_of"][:4] for s in paper["signals"] if s["false"]] == ["2002", "2002"]
    assert round(sahm["mean_lag_days"]["start"]) == 122
    assert [s["as_of"][:4] for s in sahm["signals"] if s["false"]] == ["2024", "2024"]
    assert [round(lag) for lag in nber["mean_lag_days"].values()] == [225, 495]
    assert cliots.query("FROM nowcasts") == cliots.query("FROM alerts") == []

    cliots.run("--as-of", "2008-05-31")
    (published,) = cliots.query("SELECT as_of, period, value, state FROM nowcasts")
    assert published in cliots.query(REPLAY)


def test_the_sahm_rule_agrees_with_the_published_real_time_series(archive_home, reference_data):
    published = pd.read_csv(reference_data / "benchmarks/SAHMREALTIME.csv", index_col=0).iloc[:, 0]
    with open_reader(archive_home) as warehouse:
        snapshots = list(
            read_snapshots(warehouse, ["UNRATE"], vintage_dates(warehouse, ["UNRATE"]))
        )
    ours = pd.Series(
        {f"{s.periods[-1]}-01": sahm_indicator(s.levels["UNRATE"])[-1] for s in snapshots}
    )
    gaps = (ours - published).dropna().abs()
    assert len(gaps) > 310
    assert gaps[gaps > 0.001].round(2).to_dict() == {"2021-03-01": 0.04}
    assert ((ours >= 0.5) == (published[ours.index] >= 0.5)).all()


def test_changing_a_later_vintage_changes_no_earlier_result(cliots, tmp_path):
    def distort(frame):
        frame *= np.exp(np.random.default_rng(0).normal(0, 0.002, frame.shape))

    cliots.ok("ingest", *(write_vintage(tmp_path, month) for month in MONTHS))
    cliots.ok("backtest")
    original = cliots.query(REPLAY)
    for kept in (1, 3):
        cliots.home = tmp_path / f"kept-{kept}"
        edits = [None] * kept + [distort] * (len(MONTHS) - kept)
        cliots.ok("ingest", *map(write_vintage, [tmp_path] * 5, MONTHS[::-1], edits[::-1]))
        cliots.ok("backtest")
        changed = cliots.query(REPLAY)
        assert changed[:kept] == original[:kept]
        assert changed[kept]["value"] != original[kept]["value"]

    cliots.run("--as-of", "2008-08-31")
    assert cliots.query("SELECT as_of, period, value, state FROM nowcasts") == [original[2]]


def test_one_vintage_is_cut_by_publication_delay_and_labelled(cliots, tmp_path):
    window = ("--from", "2008-03", "--to", "2008-07")
    text = cliots.ok("backtest", *window).out
    assert "pseudo-real-time replay of 5 vintages" in text
    assert "bundled snapshot" in text
    replayed = cliots.query(REPLAY)[2]

    def delay(frame):
        frame.loc["2008-04-01", ["HWI", "CMRMTSPLx"]] = np.nan

    cliots.home = tmp_path / "by-hand"
    cliots.run("--source", write_vintage(tmp_path, "2008-05", delay))
    assert cliots.query("SELECT as_of, period, value, state FROM nowcasts") == [replayed]


def test_a_vintage_without_a_nowcast_is_reported_and_not_scored(cliots, tmp_path):
    cliots.ok("ingest", *(write_vintage(tmp_path, month) for month in ["1970-01", *MONTHS]))
    result = cliots("backtest", "--json")
    assert result.json()["vintages"] == 5
    assert "So few vintages say little" in result.err
    assert "As of 1970-01-31: UNRATE has 60 months" in result.err


@pytest.mark.parametrize(
    "window", [("--from", "2030-01"), ("--from", "2009-01", "--to", "2008-01")]
)
def test_an_empty_window_is_explained(cliots, bundled_home, window):
    result = cliots.copy_from(bundled_home)("backtest", *window)
    assert result.code == 1
    assert "No vintage lies between --from and --to" in result.err
