"""Workbooks and Parquet."""

import io
import zipfile
from datetime import date, datetime

import duckdb
import openpyxl
import pytest

from tests.tasks.sources.test_files import zipped

CELLS = {"X": {"2024-01": 4.1, "2024-03": 1.234}}
ROWS = [["date", "X"], [date(2024, 1, 1), 4.1], [datetime(2024, 2, 1), "#N/A"], [45352, 1.234]]


def workbook(far_cell=None, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "hidden" else "visible"
        for row in rows:
            sheet.append(row)
    if far_cell:
        book.active[far_cell] = 1
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


@pytest.fixture
def parquet(tmp_path):
    def parquet(query):
        with duckdb.connect() as connection:
            connection.sql(query).write_parquet(str(tmp_path / "made.parquet"))
        return (tmp_path / "made.parquet").read_bytes()

    return parquet


def test_a_workbook_is_read_past_its_notes_and_hidden_sheets(read):
    hidden = [["date", "X"], ["2024-01", 9]]
    assert read(workbook(notes=[["About these data"]], data=ROWS, hidden=hidden)) == CELLS


def test_sheets_that_disagree_name_their_series(read, refusal):
    content = workbook(Levels=ROWS, Growth=[["date", "X"], ["2024-01", 0.2]])
    assert read(content) == {"Levels.X": CELLS["X"], "Growth.X": {"2024-01": 0.2}}
    assert read(content, sheet="levels") == {"Levels.X": CELLS["X"]}
    assert read(content, sheet="levels", name="X") == CELLS
    assert "Levels, Growth" in refusal(content, sheet="Other")


def test_a_sheet_of_numbers_that_is_left_out_is_reported(read, capsys):
    assert read(workbook(data=ROWS, other=[["a", 1], ["b", 2], ["c", 3]])) == CELLS
    assert "sheet other has no column of dates" in capsys.readouterr().err


def test_a_far_cell_is_refused_before_the_sheet_is_unpacked(refusal):
    assert "cells or more" in refusal(workbook("XFD1048576", data=ROWS))


def test_cut_files_are_refused(refusal, parquet):
    for content in (workbook(data=ROWS)[:2000], b"\xd0\xcf\x11\xe0junk", parquet("SELECT 1")[:-9]):
        assert "damaged" in refusal(content)


@pytest.mark.parametrize("date_type", ["DATE", "TIMESTAMP", "VARCHAR"])
@pytest.mark.parametrize("value_type", ["FLOAT", "DOUBLE", "DECIMAL(9, 3)"])
def test_parquet_of_any_types(read, parquet, date_type, value_type):
    rows = "VALUES ('2024-01-01', 4.1), ('2024-02-01', NULL), ('2024-03-01', 1.234)"
    columns = f"x::{value_type} AS X, d::{date_type} AS __index_level_0__"
    assert read(parquet(f"SELECT {columns} FROM ({rows}) AS t(d, x)")) == CELLS


def test_a_parquet_column_name_stays_out_of_sql(read, parquet):
    content = parquet(
        """SELECT DATE '2024-01-01' AS date, 1 AS "a""; DROP--", 'nan'::DOUBLE AS b"""
    )
    assert read(content) == {'a"; DROP--': {"2024-01": 1}}


@pytest.mark.parametrize(
    "faulty",
    [
        [["date", "Y"], ["2024-01", 1], ["2024-0x", 2]],
        [["date", "Y"], ["2024-01", 1], ["2024-02", "1O"]],
        [["date", "Y"], ["2024-01", 1], ["2024-01", 2]],
    ],
)
def test_a_faulty_sheet_is_reported_and_does_not_block_the_rest(read, refusal, capsys, faulty):
    assert read(workbook(bad=faulty, data=ROWS)) == CELLS
    assert "sheet bad, row" in capsys.readouterr().err
    assert "sheet bad, row" in refusal(workbook(bad=faulty))


def test_a_damaged_sheet_does_not_block_the_rest(read, capsys):
    with zipfile.ZipFile(io.BytesIO(workbook(bad=ROWS, data=ROWS))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/worksheets/sheet2.xml"] = parts["xl/worksheets/sheet2.xml"][:-150]
    assert read(zipped(parts)) == CELLS
    assert "sheet bad is damaged" in capsys.readouterr().err


def test_a_nameless_sheet_is_no_second_series_in_silence(read, capsys):
    assert read(workbook(data=ROWS, copy=ROWS[1:])) == CELLS
    assert "sheet copy repeats" in capsys.readouterr().err
    assert len(read(workbook(named=ROWS, other=[["date", "value"], ["2024-01", 7]]))) == 2
    assert "sheet other names no series" in capsys.readouterr().err


def test_a_table_of_contents_is_no_series(read):
    contents = [
        ["Item", "Series Start", "Series End", "No. Obs."],
        ["Jobs", date(2001, 1, 1), date(2024, 3, 1), 279],
        ["Pay", date(2002, 1, 1), date(2024, 3, 1), 267],
    ]
    assert read(workbook(contents=contents, data=ROWS)) == CELLS


def test_an_empty_workbook_says_so(refusal):
    assert "is empty" in refusal(workbook())
