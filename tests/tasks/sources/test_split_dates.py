"""Years that stand apart from their months."""

import pytest

from tasks.errors import TaskError
from tests.tasks.sources.reading import cells, read_vintages

NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]


@pytest.fixture
def read(tmp_path):
    def read_lines(*lines):
        (tmp_path / "x.csv").write_text("\n".join(lines))
        return cells(*read_vintages(tmp_path / "x.csv"))

    return read_lines


def rows(months, years=(2021, 2022)):
    return [f"{year},{month},{100 + n}" for year in years for n, month in enumerate(months)]


@pytest.mark.parametrize(
    "lines",
    [
        ["Year,Month,IIP", "2022,Nov,1", ",Dec,2", ",Jan,3", ",Feb,4"],
        ["Fiscal year,Month,IIP", *rows(NAMES[3:] + NAMES[:3])],
        ["Year,Month,IIP", *rows(NAMES[6:] + NAMES[:6])[::-1]],
        ["Year,Quarter,GDP", *rows(["Jun", "Sep", "Dec", "Mar"])],
    ],
)
def test_months_that_run_past_december_under_one_year_are_refused(read, lines):
    with pytest.raises(TaskError, match="run on past December"):
        read(*lines)


def test_series_that_each_start_the_year_again_are_no_fiscal_year(read):
    lines = [
        f"{s},{row}" for s, first in (("A", 3), ("B", 0)) for row in rows(NAMES[first:], [2022])
    ]
    assert [len(months) for months in read("series,year,month,value", *lines).values()] == [9, 12]


def test_twelve_roman_numerals_are_months(read):
    (series,) = read("Rok,Miesiac,Indeks", *rows(ROMAN)).values()
    assert (len(series), series["2021-04"], series["2022-12"]) == (24, 103, 111)


def test_twelve_labels_that_may_be_months_draw_a_warning(read, capsys):
    read("Rok,Miesiac,Indeks", *rows([f"miesiac_{letter}" for letter in "abcdefghijkl"]))
    assert "If they are months" in capsys.readouterr().err


def test_spanish_and_dutch_headings_and_months(read):
    lines = [f"Total,2022MM{month:02},{month}" for month in range(1, 7)]
    (series,) = read("Sector,Periodo,Valor", *lines).values()
    assert series["2022-06"] == 6
