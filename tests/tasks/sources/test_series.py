import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from tasks.errors import TaskError
from tasks.settings import Settings
from tasks.sources import read_series
from tests.tasks.sources.servers import fred_md_file


def read(path, column=None):
    return read_series(str(path), Settings(), column=column)


def test_every_classic_series_agrees_with_pandas(reference_data):
    paths = set((reference_data / "series").glob("*.csv"))
    # One has series with no dates, and the other is daily.
    paths = {path for path in paths if path.stem not in ("m3_sample", "london_air_quality")}
    assert len(paths) >= 12
    for path in paths:
        frame = pd.read_csv(path, index_col=0)
        for name in frame.columns[[0, -1]]:
            series, annual = read(path, name), frame.index.name == "year"
            assert (series.name, series.index.freqstr) == (name, "YS-JAN" if annual else "MS")
            periods = series.index.year if annual else series.index.strftime("%Y-%m")
            assert series.set_axis(periods).dropna().to_dict() == frame[name].dropna().to_dict()


def test_the_calendar_is_full_from_the_first_value_to_the_last(save):
    series = read(save("date,X\n2023Q4,\n2024Q1,1\n2024Q3,3\n2040Q1,\n"))
    assert series.index.equals(pd.date_range("2024-01", periods=3, freq="QS"))
    np.testing.assert_array_equal(series, [1, np.nan, 3])


def test_the_newest_vintage_is_read(save, tmp_path):
    alfred = save("date,X_20240301,X_20240201\n2023-12,.,1\n2024-01,3,2\n")
    assert read(alfred).tolist() == [1, 3]
    save(fred_md_file("2023-11", [(1, 1), (2, 2)]), "folder/2024-01.csv")
    save(fred_md_file("2023-12", [(3, 3), (4, 4)]), "folder/2024-02.csv")
    assert read(tmp_path / "folder", "HWI").tolist() == [3, 4]
    assert read("bundled", "unrate")["2020-04-01"] == 14.8


def test_several_series_need_a_column_or_enough_of_its_parts(save):
    path = save("date,M.SA.DE,M.SA.FR,M.NSA.FR\n2024-01,1,2,3\n")
    with pytest.raises(TaskError, match=r"has 3 series.*--column among: M.SA.DE, M.SA.FR, M.NSA"):
        read(path)
    with pytest.raises(TaskError, match="has 2 series"):
        read(path, "FR")
    with pytest.raises(TaskError, match="has no series IT"):
        read(path, "IT")
    assert (read(path, "de").name, read(path, "FR.SA").name) == ("M.SA.DE", "M.SA.FR")


@pytest.mark.parametrize(
    "content",
    [
        "1120.5\n\n963\n1210\n",
        "Flow of the Nile\nflow\n1120.5\nNA\n963\n1210\n",
        "flow\n1120,5\n.\n963\n1210,0\n",
        "t,flow\n1,1120.5\n2,\n3,963\n4,1210\n",
    ],
)
def test_numbers_without_dates_are_counted_from_zero(save, content):
    series = read(save(content))
    assert isinstance(series.index, pd.RangeIndex)
    np.testing.assert_array_equal(series, [1120.5, np.nan, 963, 1210])


@pytest.mark.parametrize("content", ["x\n1\ntwo\n3\n", "a,1\nb,2\n", "x\nNA\n", "1,5\n2,7\n9,1\n"])
def test_undated_files_with_anything_else_are_refused(save, content):
    with pytest.raises(TaskError):
        read(save(content))


def test_importing_the_sources_loads_no_client_or_reader():
    heavy = "{'fredapi', 'httpx', 'python_calamine', 'duckdb'}"
    code = f"import sys, tasks.sources; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
