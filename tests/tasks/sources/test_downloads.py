"""The agencies' own files, each against a plain reading of it with pandas."""

import pandas as pd
import pytest

from tests.tasks.sources.reading import cells, read_vintages


@pytest.fixture
def formats(reference_data):
    return reference_data / "formats"


def frame_cells(frame):
    frame = frame.set_axis(pd.to_datetime(frame.index).strftime("%Y-%m"))
    return {name: column.dropna().to_dict() for name, column in frame.items()}


def plain(path):
    return pd.read_csv(path, index_col=0, na_values=".", parse_dates=True)


@pytest.mark.parametrize(
    ("name", "frequency"),
    # The second holds quarters, whatever its name says.
    [("fred_UNRATE_old_DATE.csv", "monthly"), ("fredgraph_old_DATE_annual.csv", "quarterly")],
)
def test_fred_csv(formats, name, frequency):
    [vintage] = read_vintages(formats / name)
    assert (vintage.frequency, vintage.whole) == (frequency, False)
    assert cells(vintage) == frame_cells(plain(formats / name))


@pytest.mark.parametrize(
    ("name", "sheet", "titles"), [("fred_UNRATE.xlsx", "Monthly", 0), ("fred_UNRATE.xls", 0, 10)]
)
def test_fred_workbooks(formats, name, sheet, titles):
    frame = pd.read_excel(formats / name, sheet, skiprows=titles, index_col=0, engine="calamine")
    assert cells(*read_vintages(formats / name)) == frame_cells(frame)


def test_fred_weekly_claims_become_means_of_complete_months(formats):
    path = formats / "fredgraph_new_observation_date_weekly.csv"
    # The file ends on 21 June 2025, a week short of that month.
    expected = frame_cells(plain(path).resample("MS").mean().loc[:"2025-05"])
    assert cells(*read_vintages(path)) == {name: pytest.approx(v) for name, v in expected.items()}


def test_alfred_changes_keep_their_vintages_and_do_not_pass_for_levels(formats, capsys):
    path = formats / "alfredgraph_PAYEMS_CHG.csv"
    found = {
        f"{name}_{vintage.vintage_date:%Y%m%d}": values
        for vintage in read_vintages(path, wanted=["PAYEMS"])
        for name, values in cells(vintage).items()
    }
    assert found == frame_cells(plain(path))
    assert "PAYEMS_CHG holds changes" in capsys.readouterr().err


def test_bls(formats):
    [path] = formats.glob("bls_*.xlsx")
    with pytest.warns(UserWarning, match="no default style"):
        frame = pd.read_excel(path, skiprows=11, index_col=0, engine="openpyxl").iloc[:, :12]
    expected = {
        f"{year}-{month:02}": value
        for year, row in frame.iterrows()
        for month, value in enumerate(row, 1)
    }
    assert cells(*read_vintages(path)) == {"CUSR0000SA0": expected}


def test_eurostat_tsv(formats):
    path = formats / "estat_irt_lt_mcby_m.tsv"
    frame = pd.read_csv(path, sep="\t", index_col=0, dtype=str).T.rename(index=str.strip)
    frame = frame.map(lambda cell: float(cell.split()[0].replace(":", "nan")))
    assert cells(*read_vintages(path)) == frame_cells(
        frame.rename(columns=lambda n: n.replace(",", "."))
    )


@pytest.mark.parametrize(
    ("name", "dataflow", "first", "count"),
    [
        ("estat_une_rt_m_sdmx.csv", "UNE_RT_M", "freq", 8),
        ("oecd_sdmx_USA_unemployment.csv", "DF_IALFS_UNE_M", "REF_AREA", 1),
    ],
)
def test_sdmx(formats, name, dataflow, first, count):
    frame = pd.read_csv(formats / name)
    dimensions = list(frame.loc[:, first:"TIME_PERIOD"])[:-1]
    wide = frame.pivot(index="TIME_PERIOD", columns=dimensions, values="OBS_VALUE")
    expected = frame_cells(wide.set_axis([".".join([dataflow, *key]) for key in wide], axis=1))
    assert len(expected) == count
    assert cells(*read_vintages(formats / name)) == expected
