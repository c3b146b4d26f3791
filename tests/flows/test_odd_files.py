"""Files whose series the reader once named otherwise, and files that need options."""

import pytest

from tasks.settings import Settings
from tasks.sources import ReadOptions
from tasks.sources.lookup import find_series
from tests.tasks.sources.test_kinds import MONTHS, down, lines
from tests.tasks.sources.test_typed_files import workbook

FIRST_VALUES = "SELECT series_id, min(value) AS first FROM observations GROUP BY ALL"


@pytest.fixture
def book(tmp_path):
    sheets = {
        name: [["date", "Mining"], *down(first)] for name, first in (("Output", 100), ("Sales", 90))
    }
    (path := tmp_path / "book.xlsx").write_bytes(workbook(**sheets))
    return path


def stored(cliots):
    return {row["series_id"]: row["first"] for row in cliots.query(FIRST_VALUES)}


def first_value(cliots, name):
    return find_series(name, cliots.home, Settings(), ReadOptions()).series.iloc[0]


def test_one_sheet_after_another_overwrites_nothing(cliots, book):
    for flags in (["--sheet", "Output"], ["--sheet", "Sales"], []):
        cliots.ok("ingest", book, *flags)
        assert first_value(cliots, "Mining") == 100
    assert stored(cliots) == {"Output.Mining": 100, "Sales.Mining": 90}


@pytest.mark.parametrize("flags", [[], ["--sheet", "Sales"]])
def test_a_series_stored_under_its_former_name_gets_no_twin(cliots, book, flags):
    cliots.ok("ingest", book, "--sheet", "Output", "--name", "Mining")
    for each in (flags, ["--sheet", "Output"], []):
        cliots.ok("ingest", book, *each)
    assert stored(cliots) == {"Mining": 100, "Sales.Mining": 90}
    assert first_value(cliots, "Output.Mining") == 100


def test_nor_does_a_sheet_that_is_nearly_the_same_take_that_name(cliots, tmp_path):
    sheets = {name: [["date", "X"], *down(v)] for name, v in (("SA", 1000), ("NSA", 1001))}
    (path := tmp_path / "book.xlsx").write_bytes(workbook(**sheets))
    for flags in (["--sheet", "SA", "--name", "X"], ["--sheet", "SA"], ["--sheet", "NSA"]):
        cliots.ok("ingest", path, *flags)
    assert stored(cliots) == {"X": 1000, "NSA.X": 1001}


def test_the_flags_reach_the_reader(cliots, tmp_path):
    rows = ([f"m{month[5:]}y21", value] for month, value in down(5))
    (path := tmp_path / "odd.csv").write_text(lines([1, 2], ["when", "X"], *rows, ["m01y22", -9]))
    flags = ["--layout", "wide", "--cells", "A2:B", "--date-format", "m%my%y", "--missing", "-9"]
    assert f"{len(MONTHS)} values added" in cliots.ok("ingest", path, *flags, "--missing", "x").out
