"""One small table, as people save it."""

import gzip
import lzma

import pytest

CLEAN = "date,Chômage,B\n2023-11,4.1,1500\n2023-12,4.25,\n2024-01,3.9,1620\n"
CELLS = {
    "Chômage": {"2023-11": 4.1, "2023-12": 4.25, "2024-01": 3.9},
    "B": {"2023-11": 1500, "2024-01": 1620},
}
HEADER, *ROWS = CLEAN.splitlines()
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
VARIANTS = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "decomposed accent": CLEAN.replace("ô", "o\u0302"),
    "a stray byte": CLEAN.encode() + b"\xa9 INSEE\n",
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no final newline": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "semicolons and commas": GERMAN,
    "sep line": f"sep=;\n{GERMAN}",
    "spaces after commas": CLEAN.replace(",", ", "),
    "aligned": CLEAN.replace(",\n", ",NA\n").replace(",", "   "),
    "quoted": '"' + CLEAN.replace(",", '","').replace("\n", '"\n"')[:-1],
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "offset": "".join(f",{line}\n" for line in ["", HEADER, *ROWS]),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n"),
    "titles": f"Labour market; 2024\nDate:,2024-02-05\nPages,2\n\n{CLEAN}",
    "titles and no date heading": f"Labour market\nSource:,INSEE\n{CLEAN.removeprefix('date')}",
    "units row": "\n".join([HEADER, ",Percent,Thousands", *ROWS]),
    "rows of metadata": "\n".join(
        ["Title,Chômage,B", "idBank,0105,0106", "Unit,%,1000", "Next release,5 March 2024,", *ROWS]
    ),
    "notes": f"{CLEAN}\nSource: INSEE, 2024\nData retrieved February 5, 2024\n1) provisional\n",
    "total": f"{CLEAN}Total,12.25,3120\n",
    "repeated header": "\n".join([HEADER, ROWS[0], HEADER, *ROWS[1:]]),
    "newest first": "\n".join([HEADER, *ROWS[::-1]]),
    "repeated row": CLEAN + ROWS[0],
    "row numbers": "\n".join([f",{HEADER}", *(f"{n},{row}" for n, row in enumerate(ROWS))]),
    "comment column": "\n".join([f"{HEADER},comment", *(f"{row},see p. 2" for row in ROWS)]),
    "gzip": gzip.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_each_variant_gives_the_values_of_the_clean_file(read, variant):
    assert read(VARIANTS[variant]) == CELLS


def test_a_guessed_code_page_is_reported_and_can_be_stated(read, capsys):
    content = "date,Bezrobocie ł\n2024-01,5.4\n".encode("cp1250")
    read(content)
    assert "--encoding" in capsys.readouterr().err
    assert list(read(content, encoding="cp1250")) == ["Bezrobocie ł"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "data.csv is empty"),
        ("\ufeff\n , ,\n", "data.csv is empty"),
        (b"<stata_dta><header>", "is a Stata file"),
        (b"r\x02\x01\0\x02\0" + bytes(99), "is a Stata file"),
        (b"$FL2@(#) IBM SPSS", "is an SPSS file"),
        (gzip.compress(b"X\n\0\0\0\3"), "is an R data file"),
        ("%PDF-1.7", "is a PDF"),
        ("date,X\n", "no column of dates"),
        ("X\n1.5\n2.5\n", "no column of dates"),
        ("X,Y\n1120,3\n1160,4\n1210,5\n", "no column of dates"),
        ("date,X\n2024-01,\n", "no values"),
        ("date,X\n2024-01,high\n", "no column of numbers"),
        ("<!DOCTYPE html><html>", "a web page"),
        ('{"count": 1}', "JSON"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + b"\x01" * 99, "is not text"),
        (gzip.compress(CLEAN.encode())[:-9], "cut short"),
        ("date,X\n2024-01,4,1\n", "line 2 has '1' in column C, which has no heading"),
        ("2024-01,4.1,7\n2024-02,4.2,8\n", "no heading"),
        ('date,X,note\n2024-01,1,"a\n2024-02,2,b\n2024-03,3,c\n', "line 2: a quote is not closed"),
        ("date,X\n2024-01,1\n\ndate,Y\n2024-02,2\n", "line 4 breaks the table in two"),
        ("date X Y\n2024-01 1 2\n2024-02   3\n", "line 3 has 2 cells"),
        ("date,X\n2024-01,1\n2024-02,2\n2024-01,3\n", "line 2 and line 4 give X two values"),
        ("date,X\n2024-01-01,1\n2024-01-31,2\n2024-02-29,3\n", "line 2 and line 3 give X two"),
        ("date,X,X\n2024-01,1,2\n", "give X two values"),
    ],
)
def test_a_file_that_cannot_be_read_safely_is_refused(refusal, content, cause):
    assert cause in refusal(content)


def test_a_wrong_encoding_is_refused(refusal):
    assert "--encoding klingon is unknown" in refusal(CLEAN, encoding="klingon")
    assert "not valid ascii" in refusal(CLEAN, encoding="ascii")


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("date,X,Y\n2024-01,1,2\n2024-02,3", "line 3 is shorter"),
        ("date,X\nLatest,2\n2024-01,1\n", "line 2 has a number but no date"),
        ("date,X,Y\n2024-01,1,up\n", "column 'Y' is text"),
        ("series,date,value,upper\nX,2024-01,1,2\n", "upper is left out"),
        ("date,X,Y\n2024-01,1,\n", "no values for Y"),
        ("date,X\n2023,9\n2024-01,1\n", "line 2: X has a value for a whole year"),
    ],
)
def test_whatever_is_left_out_is_reported(read, capsys, content, warning):
    assert read(content)["X"]["2024-01"] == 1
    assert warning in capsys.readouterr().err
