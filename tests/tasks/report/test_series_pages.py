"""The pages of a diagnosis and of a forecast, and what all pages share."""

import errno
import shutil

import numpy as np
import pandas as pd
import pytest
from scipy.stats import lognorm
from statsmodels.datasets import nile

from tasks.diagnostics.diagnosis import Method, diagnose_series
from tasks.diagnostics.verdict import verdict_by_topic
from tasks.errors import TaskError
from tasks.report.diagnosis import write_diagnosis_page
from tasks.report.forecast import write_forecast_page
from tasks.sources.lookup import Found
from tests.tasks.report.pages import Page, points


def diagnosed_page(series, folder):
    diagnosis = diagnose_series(Found(series.rename("y"), "y.csv"), Method(), breaks=False)
    return Page(write_diagnosis_page(diagnosis, folder / "page.html"))


def test_diagnosis_gives_the_verdict_and_both_forms_of_the_series(diagnosis, tmp_path):
    page = Page(write_diagnosis_page(diagnosis, tmp_path / "page.html"))
    assert all(text in page.text["answer"] for text in verdict_by_topic(diagnosis).values())
    corrected, given, *marks = page.charts["series"][0]["data"]
    assert given["y"] == diagnosis.series.tolist()
    assert corrected["y"] == diagnosis.search.corrected.tolist()
    assert sum(len(mark["x"]) for mark in marks) == len(diagnosis.search.outliers) > 0
    assert len(page.charts["cycles"][0]["data"]) == 2


@pytest.mark.parametrize(("dated", "length"), [(True, 2), (False, 8)])
def test_periodogram_peaks_at_the_length_of_a_cycle(tmp_path, dated, length):
    noise = np.random.default_rng(0).normal(size=160)
    index = pd.date_range("1980", periods=160, freq="QS") if dated else None
    page = diagnosed_page(pd.Series(np.sin(np.arange(160) * np.pi / 4) + noise, index), tmp_path)
    power = points(page.charts["dependence"][-1]["data"][0])
    assert max(power, key=power.get) == pytest.approx(length, rel=0.02)
    assert ("cycles" in page.charts) == dated


def test_partial_autocorrelations_stand_beside_the_correlogram(tmp_path):
    """R 4.5.3: pacf(Nile)."""
    page = diagnosed_page(nile.load_pandas().data["volume"], tmp_path)
    partial = page.charts["dependence"][1]["data"][0]["y"]
    assert partial[:4] == pytest.approx([0.4984082, 0.1811710, 0.1108970, 0.0061756], abs=1e-7)
    assert ["2", "0.385", "0.181"] in page.rows["evidence"]


def test_a_series_with_too_many_gaps_keeps_the_charts_that_it_can_have(tmp_path):
    series = pd.Series(np.random.default_rng(0).normal(size=120))
    series.iloc[5:115:6] = np.nan
    page = diagnosed_page(series, tmp_path)
    assert "Not drawn. y lacks 19 of its 120 values" in page.text["dependence"]
    assert page.charts["series"][0]["data"][0]["y"].count(None) == 19


def test_fan_opens_from_the_last_value_to_each_interval(quarterly_forecast, tmp_path):
    page = Page(write_forecast_page(quarterly_forecast, "y.csv", tmp_path / "page.html"))
    end = quarterly_forecast.forecast.iloc[-1]
    edges = page.charts["fan"][0]["data"][:6]
    expected = lognorm(end["standard_error"], scale=end["value"])
    assert [edge["y"][-1] for edge in edges] == pytest.approx(
        expected.ppf([0.05, 0.95, 0.1, 0.9, 0.25, 0.75])
    )
    assert {edge["y"][0] for edge in edges} == {quarterly_forecast.history.iloc[-1]}
    label, *figures = page.rows["model"][-1]
    assert label == "2009Q4"
    assert list(map(float, figures)) == pytest.approx(end[["value", "lower", "upper"]], abs=0.005)


@pytest.mark.parametrize(
    ("source", "has_notice", "credits_fred_md"),
    [
        ("FRED, vintage 2026-09-04", True, False),
        ("fred:UNRATE", True, False),
        ("FRED-MD, vintage 2026-08-31; FRED, vintage 2026-08-07", True, True),
        ("bundled snapshot of FRED-MD, vintage 2026-08-31", False, True),
        ("fred.csv", False, False),
    ],
)
def test_footer_credits_the_source(
    quarterly_forecast, tmp_path, source, has_notice, credits_fred_md
):
    footer = Page(write_forecast_page(quarterly_forecast, source, tmp_path / "p.html")).text[
        "footer"
    ]
    assert source in footer
    assert ("not endorsed or certified by the Federal Reserve" in footer) == has_notice
    assert ("McCracken" in footer) == credits_fred_md


def test_a_full_disk_leaves_the_old_page_whole(quarterly_forecast, tmp_path, monkeypatch):
    def fill_disk(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "page.html"
    path.write_text("old")
    monkeypatch.setattr(shutil, "copyfileobj", fill_disk)
    with pytest.raises(TaskError, match="No space left on device"):
        write_forecast_page(quarterly_forecast, "y.csv", path)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")
