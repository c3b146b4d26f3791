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


def plain_tsv(path):
    frame = pd.read_csv(path, sep="\t", index_col=0, dtype=str).T.rename(index=str.strip)
    return frame.map(lambda cell: float(cell.split()[0].replace(":", "nan")))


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
    expected = frame_cells(plain_tsv(path).rename(columns=lambda name: name.replace(",", ".")))
    assert cells(*read_vintages(path)) == expected


@pytest.mark.parametrize(
    ("name", "dataflow", "first", "count"),
    [
        ("estat_une_rt_m_sdmx.csv", "UNE_RT_M", "freq", 8),
        ("estat_sdmx21_nama_10_gdp.csv", "NAMA_10_GDP", "freq", 2),
        ("estat_sdmx3_nama_10_gdp.csv", "NAMA_10_GDP", "freq", 1),
        ("oecd_sdmx_USA_unemployment.csv", "DF_IALFS_UNE_M", "REF_AREA", 1),
    ],
)
def test_sdmx(formats, name, dataflow, first, count):
    frame = pd.read_csv(formats / name, dtype={"TIME_PERIOD": str})
    dimensions = list(frame.loc[:, first:"TIME_PERIOD"])[:-1]
    wide = frame.pivot(index="TIME_PERIOD", columns=dimensions, values="OBS_VALUE")
    expected = frame_cells(wide.set_axis([".".join([dataflow, *key]) for key in wide], axis=1))
    assert len(expected) == count
    assert cells(*read_vintages(formats / name)) == expected


def only(found):
    [values] = found.values()
    return values


def by_day(path):
    vintages = read_vintages(path)
    assert all(vintage.whole for vintage in vintages)
    assert len({vintage.series_ids for vintage in vintages}) == 1
    return {str(vintage.vintage_date): only(cells(vintage)) for vintage in vintages}


@pytest.mark.parametrize(
    ("name", "days"),
    [
        ("rtdsm_ipmMvMd.xlsx", pd.date_range("1962-11-30", periods=761, freq="ME")),
        ("rtdsm_rucQvMd.xlsx", pd.date_range("1965-11-30", periods=234, freq="3ME")),
    ],
)
def test_philadelphia_fed(formats, name, days):
    frame = pd.read_excel(formats / name, index_col=0, engine="calamine")
    frame = frame.set_axis(frame.index.str.replace(":", "-")).set_axis(days.astype(str), axis=1)
    assert by_day(formats / name) == frame_cells(frame)


def test_eurostat_vintages(formats):
    path = formats / "estat_ei_is_m_vtg_EA_cut.tsv"
    assert by_day(path) == frame_cells(plain_tsv(path).rename(columns=lambda n: n.split(",")[1]))
    path = formats / "estat_ei_na_q_vtg_filtered_en.csv.gz"
    frame = pd.read_csv(path).pivot(index="TIME_PERIOD", columns="revdate", values="OBS_VALUE")
    assert by_day(path) == frame_cells(
        frame.set_axis(pd.PeriodIndex(frame.index, freq="Q").start_time)
    )


def test_abs(formats):
    path = formats / "abs_6202021.xlsx"
    frame = pd.read_excel(path, "Data1", skiprows=9, index_col=0, engine="calamine")
    assert cells(*read_vintages(path)) == frame_cells(frame.to_period("Q").to_timestamp())


def test_census(formats):
    path = formats / "census_privtime.xls"
    frame = pd.read_excel(path, skiprows=3, nrows=319, index_col=0, engine="calamine")
    frame = frame.filter(regex="^(?!Date)").rename(columns=lambda name: " ".join(name.split()))
    frame.index = pd.to_datetime(frame.index.str[:6], format="%b-%y")
    assert cells(*read_vintages(path)) == frame_cells(frame)


def test_bea(formats):
    frame = pd.read_csv(formats / "bea_Table.csv", skiprows=5, nrows=8, header=None)
    frame = frame.iloc[:, 2:].set_axis(frame[0].astype(str) + "." + frame[1].str.strip()).T
    frame.index = pd.date_range("2001-01", periods=len(frame), freq="MS")
    assert cells(*read_vintages(formats / "bea_Table.csv")) == frame_cells(frame)


def test_barnichon(formats):
    frame = pd.read_csv(formats / "barnichon_hwi.csv", skiprows=7, index_col=0)
    frame.index = pd.date_range("1951-01", periods=len(frame), freq="MS")
    assert cells(*read_vintages(formats / "barnichon_hwi.csv")) == frame_cells(frame)


def test_genesis_table(formats):
    path = formats / "genesis_61111-0002.csv"
    rows = {"skiprows": [0, 1, 2, 3, 4, 6], "nrows": 372, "na_values": [".", "...", "-"]}
    frame = pd.read_csv(path, sep=";", encoding="cp1252", index_col=[0, 1], **rows)
    frame.index = [f"{month} {year}" for year, month in frame.index]
    frame.index = pd.to_datetime(frame.index, format="%B %Y")
    assert cells(*read_vintages(path)) == frame_cells(frame)


def test_genesis_flat_file_gives_its_index_but_not_two_changes_with_one_label(formats, capsys):
    path = formats / "genesis_flat.zip"
    frame = pd.read_csv(path, sep=";", decimal=",", na_values=[".", "...", "-"])
    frame.index = frame["time"].astype(str) + "-" + frame["1_variable_attribute_code"].str[-2:]
    expected = frame_cells(frame.loc[frame["value_unit"] == "2020=100", ["value"]])
    assert only(cells(*read_vintages(path))) == only(expected)
    assert "no column tells them apart" in capsys.readouterr().err


def by_code(path):
    [vintage] = read_vintages(path)
    return {code: cells(vintage)[name] for code, name in vintage.aliases.items()}


def test_statistics_canada(formats):
    path = formats / "statcan_1410028701.csv"
    frame = pd.read_csv(path).pivot(index="REF_DATE", columns="VECTOR", values="VALUE")
    assert by_code(path) == frame_cells(frame)


def test_ons(formats):
    frame = pd.read_csv(formats / "ons_lf62.csv", header=1, index_col=0).filter(
        regex=r"^\d+ \w{3}$", axis=0
    )
    frame.index = pd.to_datetime(frame.index, format="%Y %b")
    assert by_code(formats / "ons_lf62.csv") == frame_cells(frame.astype(float))


def test_ecb_data_portal(formats):
    frame = pd.read_csv(formats / "ecb_data_portal.csv", index_col=1, dtype={1: str}).iloc[:, 1:]
    frame = frame.rename(index=str, columns=lambda name: name.rpartition("(")[2][:-1])
    assert by_code(formats / "ecb_data_portal.csv") == frame_cells(frame)
