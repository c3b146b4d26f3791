"""Every method takes in a series the same way, whatever holds it and however it is dated."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

from cliots_engine import (
    EngineError,
    adf,
    assess_stationarity,
    detect_outliers,
    diagnose_trend,
    fit_arfima,
    fit_switching,
    forecast,
    gph,
    kpss,
)
from cliots_engine._labels import continued
from cliots_engine._sample import checked
from cliots_engine._timeline import timeline
from cliots_engine.unitroot import dickey_fuller_strategy

pytestmark = pytest.mark.filterwarnings("error")

N = 96
NOISE = np.random.default_rng(0).normal(size=N)
MONTHS = pd.date_range("2010-01-01", periods=N + 12, freq="MS", name="when")
QUARTERS = pd.period_range("1990Q1", periods=N + 12, freq="Q")
YEARS = pd.Index(np.arange(1900, 1912 + N))
SALES = 100 + 50 * (MONTHS.month[:N] == 12) + NOISE
LABELS = {
    "timestamps": (MONTHS, 12),
    "zoned": (MONTHS.tz_localize("Europe/Paris"), 12),
    "periods": (MONTHS.to_period(), 12),
    "dates": (pd.Index(MONTHS.date), 12),
    "ends of months": (pd.Index((MONTHS + pd.offsets.MonthEnd()).date), 12),
    "ISO days": (MONTHS.strftime("%Y-%m-%d"), 12),
    "ISO months": (MONTHS.strftime("%Y-%m"), 12),
    "2010M01": (MONTHS.strftime("%YM%m"), 12),
    "Jan 2010": (MONTHS.strftime("%b %Y"), 12),
    "201001": (MONTHS.strftime("%Y%m").astype(int), 12),
    "quarters": (QUARTERS, 4),
    "1990-Q1": (QUARTERS.strftime("%Y-Q%q"), 4),
    "fractions": (pd.Index(1990 + np.arange(N + 12) / 4), 4),
    "years": (YEARS, 1),
    "years as text": (YEARS.astype(str), 1),
    "early years": ((YEARS - 1300).rename("Year"), 1),
    "weeks": (pd.date_range("2020-01-05", periods=N + 12, freq="W"), None),
}
UNBROKEN = (adf, kpss, diagnose_trend, dickey_fuller_strategy, gph, fit_arfima)
WITH_GAPS = (assess_stationarity, detect_outliers, forecast, fit_switching)
taken = partial(checked, method="this", minimum=2, gaps=True)


@pytest.mark.parametrize("kind", LABELS)
def test_the_calendar_is_read_completed_and_continued_in_the_callers_labels(kind):
    index, year = LABELS[kind]
    line = timeline(taken(pd.Series(NOISE, index[:N]).drop(index[[1, 40, 41]])))
    assert line.periods_per_year == year
    assert np.flatnonzero(np.isnan(line.values)).tolist() == [1, 40, 41]
    assert line.labels().tolist() == index[:N].tolist()
    assert continued(line.labels(), 12).tolist() == index[N:].tolist()


@pytest.mark.parametrize("kind", LABELS)
def test_every_method_refuses_time_that_runs_backwards(kind):
    for method in (*UNBROKEN, *WITH_GAPS):
        with pytest.raises(EngineError, match="Sort it by date"):
            method(pd.Series(NOISE, LABELS[kind][0][:N][::-1]))


@pytest.mark.parametrize("kind", LABELS)
def test_a_method_that_needs_every_period_refuses_an_absent_row(kind):
    index = LABELS[kind][0][:N]
    for method in UNBROKEN:
        with pytest.raises(EngineError, match="skips dates after"):
            method(pd.Series(NOISE, index).drop(index[40]))


@pytest.mark.parametrize("kind", ["dates", "ISO days"])
def test_december_is_forecast_whatever_the_type_of_the_dates(kind):
    index = LABELS[kind][0]
    y = pd.Series(SALES, index[:N])
    result = forecast(y)
    assert result.forecast.loc[index[-1], "value"] == pytest.approx(150, abs=2)
    assert result.history.index.equals(y.index)
    assert detect_outliers(y).corrected.index.equals(y.index)


def test_dates_with_a_time_and_an_offset_keep_their_own_month():
    text = MONTHS[:N].tz_localize("Europe/Paris").map(pd.Timestamp.isoformat)
    line = timeline(taken(pd.Series(NOISE, text)))
    assert (line.periods_per_year, len(line.values)) == (12, N)


@pytest.mark.parametrize("method", [assess_stationarity, diagnose_trend, dickey_fuller_strategy])
def test_the_strategies_read_the_seasons_from_the_dates(method):
    y = pd.Series(SALES, MONTHS[:N])
    assert method(y).model == method(SALES, 12).model
    assert method(y).model.seasonality == "deterministic"
    assert method(y.iloc[:36]).model == method(SALES[:36]).model


def test_an_assessment_fills_an_absent_row_and_says_so():
    y = pd.Series(NOISE, MONTHS[:N]).drop(MONTHS[40])
    assert "value at 2013-05-01 was filled" in assess_stationarity(y, breaks=False).verdict


def test_a_masked_value_is_missing():
    masked = np.ma.masked_equal(np.array([3, -999, 4, 8]), -999)
    np.testing.assert_array_equal(taken(masked).values, [3, np.nan, 4, 8])


def test_one_column_is_a_series():
    frame = pd.DataFrame({"sales": NOISE}, MONTHS[:N])
    assert adf(frame) == adf(frame.to_numpy()) == adf(NOISE)
    pd.testing.assert_series_equal(detect_outliers(frame).corrected, frame["sales"])


def test_row_numbers_and_weekends_are_not_a_calendar():
    reversed_rows = pd.Series(NOISE, pd.RangeIndex(N)[::-1])
    trading_days = pd.Series(NOISE, pd.bdate_range("2020-01-01", periods=N + 1).delete(30))
    assert adf(reversed_rows) == adf(trading_days) == adf(NOISE)
    assert continued(reversed_rows.index, 2).tolist() == [1, 2]
