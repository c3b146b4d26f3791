import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.sources.files.cells.numbers import number


def table(*values, delimiter=";"):
    rows = [("date", "X"), *((f"2024-{n:02}", f'"{v}"') for n, v in enumerate(values, 1))]
    return "".join(delimiter.join(row) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *((cell, 1234.5) for cell in ("1234,5", "1.234,5", "1,234.5", "1 234,5", "1'234.5")),
        *((cell, 1234.5) for cell in ("1\u202f234,50", "1.2345E+03", "$1,234.50", "+1234.5")),
        *((cell, 4.1) for cell in ("4.1%", "4,1 %", "4.1(P)", "4.1 p", "4.1*", "\uff14.\uff11")),
        *((cell, -0.5) for cell in ("\N{MINUS SIGN}0,5", "(0.5)", "-.5", "0.5-", "-0,500")),
        ("1.234.567", 1234567),
    ],
)
def test_spellings_of_a_number(read, cell, value):
    assert read(table(cell)) == {"X": {"2024-01": value}}


@pytest.mark.parametrize("mark", ["", ".", ":", "NA", "n/a", "#N/A", "..", "-", "NaN", "NULL"])
def test_marks_of_a_missing_value(read, mark):
    assert read(table(1, mark, 3)) == {"X": {"2024-01": 1, "2024-03": 3}}


@pytest.mark.parametrize(
    "cell",
    ["4.l", "inf", "1e999", "#DIV/0!", "1.2.3", "12 34", "4.1k", "<5", "1_000", "4.1²", "3-4"],
)
def test_what_is_no_number_is_refused_with_its_line(refusal, cell):
    assert f"line 3: {cell!r} in X is not a number" in refusal(table("1.5", cell))


@pytest.mark.parametrize(
    ("cell", "point", "comma"), [("1.234", 1.234, 1234), ("1,234", 1234, 1.234)]
)
def test_three_digits_after_a_mark_need_the_flag_or_other_evidence(
    read, refusal, cell, point, comma
):
    assert "--decimal" in refusal(table(cell))
    assert read(table(cell), decimal="point")["X"]["2024-01"] == point
    assert read(table(cell), decimal="comma")["X"]["2024-01"] == comma
    assert read(table(cell, "0,5"))["X"]["2024-01"] == comma
    assert read(f"date;X;Y\n2024-01;{cell};0.5\n")["X"]["2024-01"] == point


def test_commas_between_cells_imply_a_decimal_point(read, capsys):
    assert read(table("248.743", delimiter=","))["X"]["2024-01"] == 248.743
    assert not capsys.readouterr().err
    assert read(table("158,858", delimiter=","))["X"]["2024-01"] == 158858
    assert "is read as 158858" in capsys.readouterr().err


def test_two_decimal_marks_in_one_series_are_refused(refusal):
    message = refusal(table("4.1", "4,2"))
    assert "line 2: '4.1'" in message
    assert "line 3: '4,2'" in message


def test_a_code_for_missing_draws_a_warning(read, capsys):
    assert read(table("315.7", "-99.99"))["X"]["2024-02"] == -99.99
    assert "stands for a missing one" in capsys.readouterr().err


@given(st.floats(-1e12, 1e12), st.integers(0, 6))
def test_grouped_numbers_read_back_in_both_conventions(value, digits):
    english = f"{value:,.{digits}f}"
    german = english.translate(str.maketrans(",.", ".,"))
    assert number(english, "point") == number(german, "comma") == float(f"{value:.{digits}f}")
