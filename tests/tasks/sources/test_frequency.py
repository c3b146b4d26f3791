import numpy as np
import pandas as pd
import pytest

from tests.tasks.sources.reading import cells, read_vintages


def dated(frequency, start="2024-01-10", end="2024-05-20"):
    days = pd.date_range(start, end, freq=frequency, name="date")
    return pd.Series(np.arange(len(days)) ** 1.5, days, name="X")


def by_pandas(series, rule, months):
    monthly = series.resample("MS").agg(rule)
    return {"X": {month: pytest.approx(monthly[f"{month}-01"]) for month in months}}


@pytest.mark.parametrize("frequency", ["D", "B", "W-SAT", "2W-WED"])
@pytest.mark.parametrize("rule", ["mean", "sum", "last"])
def test_complete_months_agree_with_pandas_resample(read, capsys, frequency, rule):
    series = dated(frequency, "2024-01-20", "2024-05-10")
    expected = by_pandas(series, rule, ["2024-02", "2024-03", "2024-04"])
    assert read(series.to_csv(), aggregate=rule) == expected
    assert f"takes their {rule}" in capsys.readouterr().err


@pytest.mark.parametrize("frequency", ["D", "W-SAT"])
def test_a_missing_day_or_week_leaves_its_month_out(read, frequency):
    series = dated(frequency).drop(pd.Timestamp("2024-03-30"))
    assert read(series.to_csv()) == by_pandas(series, "mean", ["2024-02", "2024-04"])


def test_working_days_may_skip_a_holiday_but_not_a_fortnight(read):
    series = dated("B")
    series["2024-03-29":"2024-04-01"] = series["2024-02-05":"2024-02-16"] = np.nan
    assert read(series.to_csv(na_rep=".")) == by_pandas(series, "mean", ["2024-03", "2024-04"])


def test_a_month_is_known_once_its_last_week_is(save):
    weeks = [("06", "01-11"), ("13", "01-18"), ("20", "01-25"), ("27", "02-01"), ("27", "02-08")]
    rows = [f"2024-01-{day},2024-{known},{n}" for n, (day, known) in enumerate(weeks)]
    vintages = read_vintages(save("\n".join(["date,vintage,X", *rows])))
    assert [cells(v)["X"].get("2024-01") for v in vintages] == [None, None, None, 1.5, 1.75]


def test_no_complete_month_is_an_error(refusal):
    assert "no complete month" in refusal(dated("D", end="2024-01-25").to_csv())


def test_a_quarterly_column_among_monthly_ones_is_quarterly(save):
    frame = dated("MS", "2020-01-01", "2022-12-01").to_frame()
    frame["GDP"] = frame["X"][2::3]
    found = {v.series_ids: v.frequency for v in read_vintages(save(frame.to_csv()))}
    assert found == {("X",): "monthly", ("GDP",): "quarterly"}


def test_the_flag_overrules_the_spacing_but_not_the_dates(save, refusal):
    path = save(dated("QS", "2023-01-01").to_csv())
    assert read_vintages(path, frequency="monthly")[0].frequency == "monthly"
    assert "cannot become monthly" in refusal("date,X\n2024Q1,1\n", frequency="monthly")
    assert "can only become monthly" in refusal(dated("D").to_csv(), frequency="annual")


@pytest.mark.parametrize("sunday", ["2024-02-11", "2024-03-31"])
def test_working_days_may_have_a_stray_weekend(read, sunday):
    series = dated("B", "2024-02-01", "2024-03-31")
    series[pd.Timestamp(sunday)] = 7
    assert read(series.to_csv()) == by_pandas(series, "mean", ["2024-02", "2024-03"])


def test_half_years_are_named_in_a_warning(read, capsys):
    read(dated("6MS", "2020-01-01").to_csv())
    assert "half-years" in capsys.readouterr().err
